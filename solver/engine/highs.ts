/** The one place that loads HiGHS, and what every run of it needs. */

import highsLoader, { type Highs, type Model } from "highs";
import type { Meter } from "../support/meter.js";

export type { Highs, Model as HighsModel, ModelData } from "highs";

// Under `nodenext` the package's types describe a CommonJS namespace, but the import is the loader itself.
const load = highsLoader as unknown as () => Promise<Highs>;

let loading: Promise<Highs> | undefined;

export function loadHighs(): Promise<Highs> {
  loading ??= load();
  return loading;
}

type Callbacks = Parameters<Model["run"]>[0];

/** The callback that passes on HiGHS's log, a line at a time. It needs `output_flag`. */
export function logTo(highs: Highs, onLine?: (line: string) => void): Callbacks {
  return {
    [highs.constants.callbackType.logging]: ({ message }): undefined => {
      for (const line of message.split("\n")) if (line.trim()) onLine?.(line.trimEnd());
    },
  };
}

/** HiGHS refuses a `time_limit` that is negative or infinite. */
export function timeLimitOf(seconds: number): number {
  return Math.min(Math.max(0, seconds), Number.MAX_VALUE);
}

/** What HiGHS's effort counts for, by the entries of its matrix. Branch-and-cut does far more beside its LPs. */
const WORK = {
  lp: { run: 80_000, perEntry: 15, perIteration: 3000, perIterationAndEntry: 0.7 },
  mip: { run: 4_000_000, perEntry: 1000, perIteration: 30_000, perIterationAndEntry: 1 },
};

/** Counts the start of a run, and returns a function that takes the run's simplex iterations so far. */
export function countRun(meter: Meter, kind: keyof typeof WORK, entries: number): (iterations: unknown) => void {
  const { run, perEntry, perIteration, perIterationAndEntry } = WORK[kind];
  let counted = 0;
  meter.work += run + perEntry * entries;
  return (iterations) => {
    const added = Math.max(0, Number(iterations) - counted);
    counted += added;
    meter.simplexIterations += added;
    meter.work += added * (perIteration + perIterationAndEntry * entries);
  };
}
