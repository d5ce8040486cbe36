import type { Context } from "../context.js";
import { PairListBuilder } from "../dual/pair-lists.js";
import type { Relaxation } from "../dual/relaxation.js";
import type { SmoothSites } from "../dual/smooth-sites.js";
import type { Zone } from "./draw.js";

/** A zone has fewer centers than the fractional solution's rounded count, as many, or more. */
export const CASES = 3;

/** One case of one zone. */
export interface ZoneCase {
  zone: Zone;
  /** Which copy of the multipliers its points have. */
  copy: number;
  least: number;
  most: number;
  builder: PairListBuilder;
  /** Set for each round. */
  smooth?: SmoothSites;
  relaxation?: Relaxation;
  /** In the order of `zone.sites`: from the last pricing, and before the first only good for ranking. */
  gains: Float64Array;
}

export function casesOf({ problem }: Context, zone: Zone, penalties: Float64Array | undefined): ZoneCase[] {
  const rounded = Math.round(zone.mass);
  const required = zone.sites.filter((site) => problem.required[site]).length;
  const ranges = [
    [0, rounded - 1],
    [rounded, rounded],
    [rounded + 1, Infinity],
  ];
  return ranges
    .map(([least, most], copy) => ({
      zone,
      copy,
      least: Math.max(least, required),
      most: Math.min(most, zone.sites.length, problem.maxCenters),
      gains: Float64Array.from(zone.sites, (site) => -(penalties?.[site] ?? 0)),
      builder: new PairListBuilder(),
    }))
    .filter(({ least, most }) => least <= most);
}

/** All variables in one vector: the copies of the multipliers, then the toll on a center and that on an outlier. */
export class Copies {
  constructor(
    readonly values: Float64Array,
    readonly pointCount: number,
  ) {}

  copy(index: number): Float64Array {
    return this.values.subarray(index * this.pointCount, (index + 1) * this.pointCount);
  }

  get tolls(): Float64Array {
    return this.values.subarray(CASES * this.pointCount);
  }

  /** Each point's highest multiplier over its zone's cases, which is what the sites of other zones see. */
  highest(zones: ZoneCase[][]): Float64Array {
    const highest = new Float64Array(this.pointCount);
    for (const { zone, copy } of zones.flat()) {
      const own = this.copy(copy);
      for (const point of zone.points) highest[point] = Math.max(highest[point], own[point]);
    }
    return highest;
  }

  /** The multipliers as the sites of a case see them. */
  viewFrom({ zone, copy }: ZoneCase, highest: Float64Array): Float64Array {
    const [view, own] = [highest.slice(), this.copy(copy)];
    for (const point of zone.points) view[point] = own[point];
    return view;
  }
}
