/**
 * Prices a solution under another model, from its profile alone. This only chooses which solution to load: the checker
 * has the last word. So it may be too hopeful, but it must never be too strict.
 */
import { Instance } from "../../../shared/instance.js";
import type { Profile } from "../../../shared/reuse.js";
import type { Data } from "../../../shared/schema/data.js";
import { resolveModel } from "../../../shared/schema/model.js";
import type { Result } from "../../../shared/schema/result.js";
import { CAPACITY_TOLERANCE, RADIUS_TOLERANCE } from "../../../shared/task.js";
import { indexesWhere } from "../../support/arrays.js";

/**
 * The places of a profile's figures. Lower is better in each, so the least of each figure over several solutions
 * describes one that is at least as good as them all.
 */
const GREATEST_LOAD = 0;
const MINUS_LEAST_LOAD = 1;
const CENTERS = 2;
const MINUS_CENTERS = 3;
/** The centers that pay the model's opening cost. */
const PRICED_CENTERS = 4;
/** The cost that no setting changes: the distances, and the sites' own opening costs. */
const FIXED_COST = 5;
const OUTLIERS = 6;
const OUTLIER_WEIGHT = 7;
const RADIUS = 8;

/** Sums that are taken in another order differ by less than this share. */
export const SUM_ERROR = 1e-12;

/** One solution, or the best case of several. */
export interface Outline {
  figures: number[];
  /** False if the site surely serves no point. */
  mayUse(site: number): boolean;
  /** It is one solution, and `mayUse` is exact. */
  isSingle: boolean;
}

/** `result` must have a solution. A site's own capacity and minimum load hold in every job, so the loads leave them out. */
export function profileOf(data: Data, { centers, outliers, cost, summary }: Result): Profile {
  // Under this model, a value below 0 shows that the site has none of its own.
  const own = new Instance(data, { ...resolveModel(), capacity: -1, minLoad: -1, openingCost: -1 });
  const used = (centers ?? []).filter(({ size }) => size > 0);
  const figures: number[] = [];
  figures[GREATEST_LOAD] = used.reduce(
    (most, { site, load }) => (own.capacity(site) < 0 ? Math.max(most, load) : most),
    0,
  );
  figures[MINUS_LEAST_LOAD] = -used.reduce(
    (least, { site, load }) => (own.minLoad(site) < 0 ? Math.min(least, load) : least),
    Number.MAX_VALUE,
  );
  figures[CENTERS] = used.length;
  figures[MINUS_CENTERS] = -used.length;
  figures[PRICED_CENTERS] = used.filter(({ site }) => own.openingCost(site) < 0).length;
  figures[FIXED_COST] = used.reduce((sum, { site }) => sum + Math.max(0, own.openingCost(site)), cost?.assignment ?? 0);
  figures[OUTLIERS] = outliers?.length ?? 0;
  figures[OUTLIER_WEIGHT] = (outliers ?? []).reduce((sum, point) => sum + own.weight(point), 0);
  figures[RADIUS] = summary?.maxDistance ?? 0;
  return { sites: used.map(({ site }) => site), figures };
}

/** The objective of outlines under one model. */
export class Appraiser {
  private readonly required: number[];
  /** The sites that may open with no point to make up `minCenters`, the cheapest first. */
  private readonly spare: number[];
  private readonly mostOutlierWeight: number = Infinity;

  constructor(private readonly instance: Instance) {
    const { siteCount, pointCount, model } = instance;
    this.required = indexesWhere(siteCount, (site) => instance.isRequired(site));
    this.spare = indexesWhere(
      model.minCenters ? siteCount : 0,
      (site) => !instance.isRequired(site) && instance.minLoad(site) === 0,
    ).sort((a, b) => instance.openingCost(a) - instance.openingCost(b));
    if (!model.minCoverage) return;
    let total = 0;
    for (let point = 0; point < pointCount; point++) total += instance.weight(point);
    this.mostOutlierWeight = total * (1 - model.minCoverage + 2 * CAPACITY_TOLERANCE);
  }

  /** No solution of the outline has a lower objective. It is `Infinity` if none is feasible. */
  leastObjective(outline: Outline): number {
    const { figures } = outline;
    const idle = this.keepsLimits(figures) && this.idleCenters(outline);
    if (!idle) return Infinity;
    const { goal = "cost", openingCost, outlierPenalty, maxCenters, minCenters = 0 } = this.instance.model;
    const centers = Math.max(figures[CENTERS] + idle.count, minCenters);
    if (centers > (maxCenters ?? Infinity)) return Infinity;
    const opening = openingCost * figures[PRICED_CENTERS] + idle.cost;
    const cost = figures[FIXED_COST] + opening + (outlierPenalty ?? 0) * figures[OUTLIER_WEIGHT];
    return { cost, coverage: figures[OUTLIER_WEIGHT], centers, radius: figures[RADIUS] }[goal];
  }

  private keepsLimits(figures: number[]): boolean {
    const { capacity, minLoad = 0, maxOutliers, maxDistance } = this.instance.model;
    const slack = 1 + 2 * CAPACITY_TOLERANCE;
    return (
      figures[GREATEST_LOAD] <= (capacity ?? Infinity) * slack &&
      -figures[MINUS_LEAST_LOAD] * slack >= minLoad &&
      figures[OUTLIERS] <= (maxOutliers ?? Infinity) &&
      figures[OUTLIER_WEIGHT] <= this.mostOutlierWeight &&
      figures[RADIUS] <= (maxDistance ?? Infinity) * (1 + 2 * RADIUS_TOLERANCE)
    );
  }

  /** The centers that must open although they serve no point, or `null` if they cannot. */
  private idleCenters(outline: Outline): { count: number; cost: number } | null {
    const { instance, required, spare } = this;
    const idle = { count: 0, cost: 0 };
    for (const site of required) {
      if (outline.mayUse(site)) continue;
      if (instance.minLoad(site) > 0) return null;
      idle.count++;
      idle.cost += instance.openingCost(site);
    }
    const mostOpen = -outline.figures[MINUS_CENTERS] + (outline.isSingle ? idle.count : required.length);
    let missing = (instance.model.minCenters ?? 0) - mostOpen;
    for (let at = 0; missing > 0 && at < spare.length; at++) {
      if (outline.isSingle && outline.mayUse(spare[at])) continue;
      missing--;
      idle.cost += instance.openingCost(spare[at]);
    }
    return missing > 0 ? null : idle;
  }
}
