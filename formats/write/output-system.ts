/** The coordinate system in which the input was written, and the way back to it. */
import type { Instance } from "../../shared/instance.js";
import type { Data } from "../../shared/schema/data.js";
import { systemOf } from "../read/systems/codes.js";
import { wrapDegrees } from "./layout.js";

export interface OutputSystem {
  /** With neither a code nor a text, it is a plane that has no name. */
  code?: string;
  wkt?: string;
  /** Those of the polygons' coordinates after `move`. */
  decimals: number;
  move(position: readonly number[]): number[];
}

const FINEST = 15;

export async function outputSystem({ source }: Data, { geographic, polygons }: Instance): Promise<OutputSystem> {
  const { system, crs } = source ?? {};
  const asItIs = { decimals: polygons?.decimals ?? FINEST, move: ([x, y]: readonly number[]): number[] => [x, y] };
  if (!geographic) return { ...asItIs, ...(system && !system.converted ? system : { code: systemOf(crs) }) };
  const conversion = system?.converted && (await import("../read/systems/prj.js")).readPrj(system.wkt).conversion;
  if (!conversion) {
    // A polygon that crosses the date line would be torn.
    const move = polygons ? asItIs.move : ([x, y]: readonly number[]): number[] => [wrapDegrees(x), y];
    return { ...asItIs, code: "EPSG:4326", move };
  }
  const { decimals = FINEST } = system;
  // Rounding gives the polygons their own digits again. Whole metres would be too coarse for the centroids.
  const scale = 10 ** Math.max(decimals, 2);
  const move = (position: readonly number[]): number[] =>
    conversion.revert([...position]).map((value) => Math.round(value * scale) / scale);
  return { ...system, decimals, move };
}
