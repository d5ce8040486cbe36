import type { Workspace } from "../../engine/workspace.js";
import { PairListBuilder } from "../../relaxation/pair-lists.js";
import type { LagrangianRelaxation } from "../../relaxation/relaxation.js";
import type { Duals } from "../../relaxation/root.js";
import type { SmoothedSites } from "../../relaxation/smoothed-sites.js";
import type { Zone } from "./draw.js";

/** The cases of a zone: it has fewer centers than the fractional solution's rounded count, as many, or more. */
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
  relaxation?: LagrangianRelaxation;
  /** Outside the ascent, only its lists and its openness may be used. */
  smooth?: SmoothedSites;
  /** In the order of `zone.sites`: the gains from the last pricing. Before that, they only rank the sites. */
  gains: Float64Array;
}

export function casesOf({ problem }: Workspace, zone: Zone, reducedCosts: Float64Array | undefined): ZoneCase[] {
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
      gains: Float64Array.from(zone.sites, (site) => -(reducedCosts?.[site] ?? 0)),
      builder: new PairListBuilder(),
    }))
    .filter(({ least, most }) => least <= most);
}

/** All variables in one vector: the copies of the multipliers, then the two duals. */
export class Copies {
  constructor(
    readonly values: Float64Array,
    readonly pointCount: number,
  ) {}

  copy(index: number): Float64Array {
    return this.values.subarray(index * this.pointCount, (index + 1) * this.pointCount);
  }

  /** A copy of the duals of Σy ≤ k and Σz ≤ q. Assign to it to change them. */
  get duals(): Duals {
    const at = CASES * this.pointCount;
    return { centers: this.values[at], outliers: this.values[at + 1] };
  }

  set duals({ centers, outliers }: Duals) {
    this.values.set([centers, outliers], CASES * this.pointCount);
  }

  /** Each point's highest multiplier over its zone's cases, which is what the sites of other zones see. */
  highest(zones: ZoneCase[][]): Float64Array {
    const highest = new Float64Array(this.pointCount).fill(-Infinity);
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
