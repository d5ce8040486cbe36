import type { ModelSettings } from "../../shared/schema/model.js";
import type { Problem } from "../model/problem.js";
import { ascending } from "../support/arrays.js";
import type { Geometry } from "./geometry.js";
import type { ListedPairs } from "./listed-pairs.js";
import type { PairCosts } from "./pair-costs.js";

/** The request that a problem was made from. */
export interface Origin {
  readonly model: ModelSettings;
  /** The problem of the same data with some settings changed. */
  variant(changes: Partial<ModelSettings>): PlacedProblem;
  pointId(point: number): string | number | undefined;
  siteId(site: number): string | number | undefined;
}

/** A problem with the source of its distances, from which near pairs can be found quickly. */
export interface PlacedProblem extends Problem {
  /** `null` when distances come from a matrix or from listed pairs. */
  readonly geometry: Geometry | null;
  /** If set, every other pair is forbidden. */
  readonly listed: ListedPairs | null;
  /** In a coarse problem, by cell: the range over which its cost would vary if it lay at one of its points. */
  readonly spreads?: Float64Array;
  readonly origin: Origin | null;
  readonly costs: PairCosts;
  /** With fixed points: the problem in the request's own numbers, before costs/fixed.ts took them out. */
  readonly asked?: PlacedProblem;
}

/** The sites that may have a finite cost for the point, in ascending order. Do not change the array. */
export function sitesOf({ listed, siteCount }: PlacedProblem, point: number): Int32Array {
  return listed?.sitesOf(point) ?? ascending(siteCount);
}

/** The same for the points of a site. */
export function pointsOf({ listed, pointCount }: PlacedProblem, site: number): Int32Array {
  return listed?.pointsOf(site) ?? ascending(pointCount);
}
