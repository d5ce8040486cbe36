/**
 * Prices a solution under another model, from its profile alone. This only chooses which solution to load: the checker
 * has the last word. So it may be too hopeful, but it must never be too strict.
 */
import { forEachPart } from "../../../shared/allocation.js";
import { Instance } from "../../../shared/instance.js";
import type { Profile } from "../../../shared/reuse.js";
import { type ModelSettings, resolveModel } from "../../../shared/schema/model.js";
import type { Center, Result } from "../../../shared/schema/result.js";
import { CAPACITY_TOLERANCE, OUTLIER, RADIUS_TOLERANCE, type Task } from "../../../shared/task.js";
import { indexesWhere } from "../../support/arrays.js";

/**
 * The places of a profile's figures, which are without `volumeScale` and `circuity`. Lower is better in each, so the least
 * of each figure over several solutions describes one that is at least as good as them all.
 */
const GREATEST_LOAD = 0;
const MINUS_LEAST_LOAD = 1;
const CENTERS = 2;
const MINUS_CENTERS = 3;
/** The centers that pay the model's opening cost. */
const PRICED_CENTERS = 4;
/** Weight times distance. Format 2 ends at `RADIUS`, and has the sites' own opening costs in here too. */
const DISTANCE = 5;
const OUTLIERS = 6;
const OUTLIER_WEIGHT = 7;
const RADIUS = 8;
const OWN_OPENING_COST = 9;
const HANDLING = 10;
const MOVED_WEIGHT = 11;
/** It is 1 if the solution divides a point that only `splitDemand` lets it divide. */
const NEEDS_SPLITTING = 12;
/** The range of `volumeScale` that the sites' own limits allow. */
const LEAST_SCALE = 13;
const MINUS_GREATEST_SCALE = 14;
/** From here on, each further demand has the first two figures again. */
const FURTHER_LOADS = 15;

/** A profile of format 2 gets the most hopeful value of each figure that it lacks. */
export function withAllFigures<Own extends Profile>(profile: Own): Own {
  if (profile.figures.length >= FURTHER_LOADS) return profile;
  const figures = Array.from({ length: FURTHER_LOADS }, (_, at) => profile.figures[at] ?? 0);
  return { ...profile, figures: figures.with(MINUS_GREATEST_SCALE, -Number.MAX_VALUE) };
}

/** Whether a solution of this model may be worth keeping although another has a better profile. */
export function escapesProfiles({ minCharge, fixedAssignments, groups, contiguous }: ModelSettings): boolean {
  return Boolean(contiguous || minCharge || fixedAssignments?.length || groups?.some(({ min }) => min));
}

/** `demand` and each further one, with the place of its first figure. */
function kindsIn(instance: Instance): [kind: string | undefined, at: number][] {
  return [[undefined, 0], ...instance.kinds.map((kind, at): [string, number] => [kind, FURTHER_LOADS + 2 * at])];
}

/** Sums that are taken in another order differ by less than this share. */
export const SUM_ERROR = 1e-12;

const SLACK = 1 + 2 * CAPACITY_TOLERANCE;

/** One solution, or the best case of several. */
export interface Outline {
  figures: number[];
  /** False if the site surely serves no point. */
  mayUse(site: number): boolean;
  /** It is one solution, and `mayUse` is exact. */
  isSingle: boolean;
}

/** `own` has no limits but those of single sites. */
function addLoads(figures: number[], own: Instance, used: Center[], scale: number): void {
  let [leastScale, greatestScale] = [0, Number.MAX_VALUE];
  for (const [kind, at] of kindsIn(own)) {
    let [greatest, least] = [0, Number.MAX_VALUE];
    for (const center of used) {
      const load = (kind === undefined ? center.load : (center.loads?.[kind] ?? 0)) / scale;
      const [capacity, minLoad] = [own.capacity(center.site, kind), own.minLoad(center.site, kind)];
      if (capacity < 0) greatest = Math.max(greatest, load);
      else if (load > 0) greatestScale = Math.min(greatestScale, capacity / load);
      if (minLoad < 0) least = Math.min(least, load);
      else if (load > 0) leastScale = Math.max(leastScale, minLoad / load);
    }
    [figures[at + GREATEST_LOAD], figures[at + MINUS_LEAST_LOAD]] = [greatest, -least];
  }
  [figures[LEAST_SCALE], figures[MINUS_GREATEST_SCALE]] = [leastScale, -greatestScale];
}

/** `result` must have a solution. */
export function profileOf({ data, model }: Pick<Task, "data" | "model">, result: Result): Profile {
  const { centers, assignment, splits, summary } = result;
  const { volumeScale = 1, circuity = 1 } = model;
  const unset = Object.fromEntries(new Instance(data).kinds.map((kind) => [kind, -1]));
  // Under this model, a value below 0 shows that the site has none of its own.
  const own = new Instance(data, {
    ...resolveModel(),
    capacity: -1,
    minLoad: -1,
    openingCost: -1,
    capacities: unset,
    minLoads: unset,
    moveCost: 1,
  });
  const used = (centers ?? []).filter(({ size }) => size > 0);
  const figures = new Array<number>(FURTHER_LOADS).fill(0);
  addLoads(figures, own, used, volumeScale);
  figures[CENTERS] = used.length;
  figures[MINUS_CENTERS] = -used.length;
  figures[PRICED_CENTERS] = used.filter(({ site }) => own.openingCost(site) < 0).length;
  figures[OWN_OPENING_COST] = used.reduce((sum, { site }) => sum + Math.max(0, own.openingCost(site)), 0);
  figures[DISTANCE] = ((summary?.meanDistance ?? 0) * (summary?.servedWeight ?? 0)) / (volumeScale * circuity);
  figures[RADIUS] = (summary?.maxDistance ?? 0) / circuity;
  figures[NEEDS_SPLITTING] = Number(splits?.some(({ point }) => !own.maySplit(point)) ?? false);
  forEachPart({ assignment: assignment?.map((site) => site ?? OUTLIER) ?? [], splits }, (point, site, share) => {
    const weight = share * own.weight(point);
    if (site === OUTLIER) {
      figures[OUTLIERS] += share;
      figures[OUTLIER_WEIGHT] += weight;
    } else {
      figures[HANDLING] += weight * own.unitCost(site);
      figures[MOVED_WEIGHT] += weight * own.moveCost(point, site);
    }
  });
  return { sites: used.map(({ site }) => site), figures };
}

/** The objective of outlines under one model. */
export class Appraiser {
  private readonly required: number[];
  /** The sites that may open with no point to make up `minCenters`, the cheapest first. */
  private readonly spare: number[];
  /** The other sites that cost something to close. */
  private readonly closing: number[];
  private readonly fixedSites: number[];
  /** For each kind of demand: the place of its figures, and the model's limits. */
  private readonly limits: { at: number; capacity: number; minLoad: number }[];
  private readonly mostOutlierWeight: number = Infinity;

  constructor(private readonly instance: Instance) {
    const { siteCount, pointCount, model } = instance;
    this.required = indexesWhere(siteCount, (site) => instance.isRequired(site));
    this.spare = indexesWhere(
      model.minCenters ? siteCount : 0,
      (site) => !instance.isRequired(site) && instance.minLoad(site) === 0,
    ).sort((a, b) => this.costToOpen(a) - this.costToOpen(b));
    this.closing = indexesWhere(siteCount, (site) => !instance.isRequired(site) && instance.closingCost(site) > 0);
    this.fixedSites = [...new Set(model.fixedAssignments?.map(([, site]) => site))];
    const plain = new Instance({}, model);
    this.limits = kindsIn(instance).map(([kind, at]) => ({
      at,
      capacity: plain.capacity(0, kind),
      minLoad: plain.minLoad(0, kind),
    }));
    if (!model.minCoverage) return;
    let total = 0;
    for (let point = 0; point < pointCount; point++) total += instance.weight(point);
    this.mostOutlierWeight = total * (1 - model.minCoverage + 2 * CAPACITY_TOLERANCE);
  }

  /** No solution of the outline has a lower objective. It is `Infinity` if none is feasible. */
  leastObjective(outline: Outline): number {
    const { figures } = outline;
    const idle = this.keepsLimits(figures) && this.keepsSiteRules(outline) && this.idleCenters(outline);
    if (!idle) return Infinity;
    const { model } = this.instance;
    const { goal = "cost", minCenters = 0, rate = 1, circuity = 1, volumeScale = 1, moveCost = 0 } = model;
    const centers = Math.max(figures[CENTERS] + idle.count, minCenters);
    const opening = figures[OWN_OPENING_COST] + model.openingCost * figures[PRICED_CENTERS] + idle.cost;
    if (centers > (model.maxCenters ?? Infinity) || opening > (model.budget ?? Infinity) * SLACK) return Infinity;
    const leftOut = volumeScale * figures[OUTLIER_WEIGHT];
    const serving = rate * circuity * figures[DISTANCE] + figures[HANDLING] + moveCost * figures[MOVED_WEIGHT];
    const cost = volumeScale * serving + opening + this.costOfUnused(outline) + (model.outlierPenalty ?? 0) * leftOut;
    return { cost, coverage: leftOut, centers, radius: circuity * figures[RADIUS] }[goal];
  }

  private keepsLimits(figures: number[]): boolean {
    const { maxOutliers, maxDistance, splitDemand, circuity = 1, volumeScale = 1 } = this.instance.model;
    return (
      this.limits.every(
        ({ at, capacity, minLoad }) =>
          volumeScale * figures[at + GREATEST_LOAD] <= capacity * SLACK &&
          -volumeScale * figures[at + MINUS_LEAST_LOAD] * SLACK >= minLoad,
      ) &&
      volumeScale * SLACK >= figures[LEAST_SCALE] &&
      volumeScale <= -figures[MINUS_GREATEST_SCALE] * SLACK &&
      (splitDemand || !figures[NEEDS_SPLITTING]) &&
      figures[OUTLIERS] <= (maxOutliers ?? Infinity) * SLACK &&
      volumeScale * figures[OUTLIER_WEIGHT] <= this.mostOutlierWeight &&
      circuity * figures[RADIUS] <= (maxDistance ?? Infinity) * (1 + 2 * RADIUS_TOLERANCE)
    );
  }

  private keepsSiteRules(outline: Outline): boolean {
    const { excludedSites = [], groups = [] } = this.instance.model;
    const isUsed = (site: number): boolean => outline.mayUse(site);
    if (!this.fixedSites.every(isUsed)) return false;
    if (!outline.isSingle) return true;
    return (
      !excludedSites.some(isUsed) && groups.every(({ sites, max = Infinity }) => sites.filter(isUsed).length <= max)
    );
  }

  /** Each site that serves nobody pays to close or to stay open. */
  private costOfUnused(outline: Outline): number {
    const { instance } = this;
    const least = (site: number): number => Math.min(instance.openingCost(site), instance.closingCost(site));
    return this.closing.reduce((sum, site) => sum + (outline.mayUse(site) ? 0 : least(site)), 0);
  }

  /** What it costs beyond that to open such a site. */
  private costToOpen(site: number): number {
    return Math.max(0, this.instance.openingCost(site) - this.instance.closingCost(site));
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
      idle.cost += this.costToOpen(spare[at]);
    }
    return missing > 0 ? null : idle;
  }
}
