/** The one place that loads HiGHS. */
import highsLoader, { type Highs } from "highs";

export type { Highs, Model as HighsModel, ModelData } from "highs";

// Under `nodenext` the package's types describe a CommonJS namespace, but the import is the loader itself.
const load = highsLoader as unknown as () => Promise<Highs>;

let loading: Promise<Highs> | undefined;

export function loadHighs(): Promise<Highs> {
  loading ??= load();
  return loading;
}
