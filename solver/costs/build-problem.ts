/** Turns a request into a `Problem`, with the costs that its goal stands for. */

import type { Data, PointObject, SiteObject } from "../../shared/schema/data.js";
import type { ModelSettings } from "../../shared/schema/model.js";
import { RADIUS_TOLERANCE } from "../../shared/task.js";
import { leastLoad } from "../model/problem.js";
import { mapped, sortedValues, sum } from "../support/arrays.js";
import { settleFixed } from "./fixed.js";
import { Geometry } from "./geometry.js";
import { ListedPairs } from "./listed-pairs.js";
import { column, fixedSitesOf, networkRulesOf, type Places, tariffOf } from "./network-rules.js";
import { type Distances, matrixOf, PairCosts } from "./pair-costs.js";
import type { PlacedProblem } from "./placed.js";

/** The part of a problem that no setting changes. */
type Fixed = Distances & Pick<PlacedProblem, "pointCount" | "siteCount">;

function idOf(places: Places<PointObject | SiteObject>, index: number): string | number | undefined {
  const place = places?.[index];
  return Array.isArray(place) ? undefined : place?.id;
}

/** The longest allowed distance is this many times `maxDistance`. */
export function reachFactor({ geometry, circuity }: Pick<PlacedProblem, "geometry" | "circuity">): number {
  return geometry || circuity !== 1 ? 1 + RADIUS_TOLERANCE / 2 : 1;
}

/** Where it makes no difference which points are left out, as with equal weights, `minCoverage` only limits their number. */
function outlierLimits(
  weights: Float64Array,
  model: ModelSettings,
  splits: boolean,
): { count: number; weight: number } {
  const count = Math.min(model.maxOutliers ?? Infinity, weights.length);
  if (!model.minCoverage) return { count, weight: Infinity };
  const total = sum(weights);
  // A share would use up any tolerance, so it gets only what rounding needs.
  if (splits) return { count, weight: total * (1 - model.minCoverage + 4 * Number.EPSILON) };
  const sorted = sortedValues(weights);
  // However small the share is, it takes one point that has a weight.
  const weight = total - leastLoad(Math.max(model.minCoverage * total, (sorted.find((own) => own > 0) ?? 0) / 2));
  let fitting = 0;
  for (let used = 0; fitting < count && used + sorted[fitting] <= weight; fitting++) used += sorted[fitting];
  return sum(sorted.subarray(sorted.length - fitting)) <= weight
    ? { count: fitting, weight: Infinity }
    : { count, weight };
}

function withModel(data: Data, distances: Fixed, model: ModelSettings): PlacedProblem {
  const { points, sites } = data;
  const { pointCount, siteCount, geometry, listed } = distances;
  const { goal, rate = 1, circuity = 1, volumeScale = 1 } = model;
  const isCovering = goal === "coverage" || goal === "centers";
  const outlierWeight = column(points, pointCount, (point: PointObject) => point.weight, 1, volumeScale);
  const weight = isCovering
    ? new Float64Array(pointCount)
    : rate * circuity === 1
      ? outlierWeight
      : outlierWeight.map((own) => own * rate * circuity);
  const penalty = isCovering ? Number(goal === "coverage") : (model.outlierPenalty ?? 0);
  const required = new Uint8Array(column(sites, siteCount, (site: SiteObject) => Number(site.required ?? 0), 0));
  for (const site of model.requiredSites ?? []) required[site] = 1;
  const rules = networkRulesOf(data, distances, model, !isCovering);
  const outliers = outlierLimits(outlierWeight, model, rules.maySplit !== null);
  const maxDistance = (model.maxDistance ?? Infinity) / circuity;
  const tariff = isCovering ? null : tariffOf(data, siteCount, model, outlierWeight);
  const sitesArePoints = !sites && pointCount === siteCount;
  const { maySplit, furtherLoads, groups, excluded, budget, closingCost, adjacency } = rules;
  // V8 would make a slow object of one that starts with a spread and then gains so many fields.
  const problem: PlacedProblem = {
    maySplit,
    furtherLoads,
    groups,
    excluded,
    budget,
    closingCost,
    adjacency,
    fixed: null,
    isPartOfNetwork: false,
    pointCount,
    siteCount,
    sitesArePoints,
    demand: column(points, pointCount, (point: PointObject) => point.demand, 1, volumeScale),
    weight,
    outlierCost: mapped(outlierWeight, (value) => value * penalty),
    outlierWeight,
    capacity: column(sites, siteCount, (site: SiteObject) => site.capacity, model.capacity ?? Infinity),
    minLoad: column(sites, siteCount, (site: SiteObject) => site.minLoad, model.minLoad ?? 0),
    openingCost: isCovering
      ? new Float64Array(siteCount).fill(Number(goal === "centers"))
      : column(sites, siteCount, (site: SiteObject) => site.openingCost, model.openingCost),
    required,
    minCenters: model.minCenters ?? 0,
    maxCenters: Math.min(model.maxCenters ?? Infinity, siteCount),
    maxOutliers: outliers.count,
    maxOutlierWeight: outliers.weight,
    maxDistance,
    circuity,
    geometry,
    listed,
    origin: {
      model,
      variant: (changes: Partial<ModelSettings>): PlacedProblem => withModel(data, distances, { ...model, ...changes }),
      pointId: (point: number): string | number | undefined => idOf(points, point),
      siteId: (site: number): string | number | undefined => idOf(sitesArePoints ? points : sites, site),
    },
    costs: new PairCosts(distances, weight, maxDistance * reachFactor({ geometry, circuity }), tariff),
  };
  const fixed = fixedSitesOf(model, pointCount);
  return fixed ? settleFixed(problem, fixed) : problem;
}

export function buildProblem(data: Data, model: ModelSettings): PlacedProblem {
  const { points, sites, costs, pairs } = data;
  const pointCount = (costs ?? points ?? []).length;
  const siteCount = (costs?.[0] ?? sites ?? points ?? []).length;
  const geometry = costs || pairs ? null : Geometry.of(data);
  const listed = pairs ? new ListedPairs(pairs, pointCount, siteCount) : null;
  const matrix = costs ? matrixOf(costs) : null;
  return withModel(data, { pointCount, siteCount, geometry, listed, matrix }, model);
}
