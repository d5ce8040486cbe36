/** What every reader of roads gives: straight segments between numbered vertices. */
import { InputError } from "../../../shared/errors.js";
import { describeLimit, type Limits } from "../../../shared/limits.js";
import type { Travel } from "../../../shared/schema/file.js";
import type { Takes } from "../choices.js";
import type { Remarks } from "../report.js";
import { NumberList } from "./lists.js";

export const KM_IN_A_MILE = 1.609344;

/** In km/h, along a road as it is drawn and against that. 0 closes the direction. */
export type Speeds = [forward: number, backward: number];

/** Segment `s` has the ends `2s` and `2s + 1`, so the other end of `end` is `end ^ 1`. */
export class Segments {
  /** Two for each vertex: longitude and latitude, or x and y. */
  readonly positions = new NumberList();
  /** The vertex at each end. */
  readonly ends = new NumberList();
  /** The speed of travel that starts at each end. */
  readonly speeds = new NumberList();
  /** For each segment, 1 if a place may join the network there. */
  readonly hasEntry = new NumberList();

  addVertex(x: number, y: number): number {
    this.positions.push(x);
    this.positions.push(y);
    return this.positions.length / 2 - 1;
  }

  add(from: number, to: number, speeds: Speeds, hasEntry: boolean): void {
    if (from === to) return;
    this.ends.push(from);
    this.ends.push(to);
    this.speeds.push(speeds[0]);
    this.speeds.push(speeds[1]);
    this.hasEntry.push(Number(hasEntry));
  }
}

export interface Streets extends Remarks {
  segments: Segments;
  isPlanar: boolean;
  /** The `crs` member of planar roads. */
  crs?: Record<string, unknown>;
  /** If not, a speed only says whether its direction is open. */
  hasSpeeds: boolean;
  /** The speed between a place and its road. The default is that of the road. */
  approachSpeed?: number;
  /** Absent for a file of lines. */
  travel?: Travel;
  /** The choices that the file can take. */
  takes?: Partial<Takes>;
}

const SMALLER_EXTRACT = "Cut out the area that you need, or give a routing engine's table with --costs.";

/** A vertex counts once for each road that has it. */
export function checkVertexCount(vertices: number, limits: Limits): void {
  if (vertices <= limits.matrixCells) return;
  const limit = describeLimit(limits, "matrixCells");
  throw new InputError(`The roads have too many vertices; ${limit}. ${SMALLER_EXTRACT}`, [], 413);
}

export function tooLarge(limits: Limits): InputError {
  const limit = describeLimit(limits, "bodyBytes");
  return new InputError(`The roads have too many bytes, packed or unpacked; ${limit}. ${SMALLER_EXTRACT}`, [], 413);
}
