/** Reads the fields of network design from a request. A rule that limits nothing is left out. */

import type { Data, PointObject, SiteObject } from "../../shared/schema/data.js";
import type { ModelSettings } from "../../shared/schema/model.js";
import { Adjacency } from "../model/adjacency.js";
import { maxLoad, type NetworkRules } from "../model/problem.js";
import { sum } from "../support/arrays.js";
import type { Tariff } from "./tariff.js";

export type Places<Item> = (number[] | Item)[] | undefined;
type Counts = { pointCount: number; siteCount: number };

/** One field of all places, times `factor`. */
export function column<Item extends PointObject | SiteObject>(
  places: Places<Item>,
  length: number,
  read: (place: Item) => number | undefined,
  fallback: number,
  factor: number = 1,
): Float64Array {
  const values = new Float64Array(length).fill(factor * fallback);
  places?.forEach((place, index) => {
    if (!Array.isArray(place)) values[index] = factor * (read(place) ?? fallback);
  });
  return values;
}

function furtherLoadsOf(
  { points, sites }: Data,
  { pointCount, siteCount }: Counts,
  model: ModelSettings,
): NetworkRules["furtherLoads"] {
  const limits = [model, ...(sites ?? [])].flatMap((own) => (Array.isArray(own) ? [] : [own.capacities, own.minLoads]));
  const names = new Set(limits.flatMap((own) => Object.keys(own ?? {})));
  const kinds = [...names].map((name) => {
    const of = (amounts?: Record<string, number>): number | undefined =>
      amounts && Object.hasOwn(amounts, name) ? amounts[name] : undefined;
    return {
      name,
      demand: column(points, pointCount, (point: PointObject) => of(point.demands), 0, model.volumeScale),
      capacity: column(sites, siteCount, (site: SiteObject) => of(site.capacities), of(model.capacities) ?? Infinity),
      minLoad: column(sites, siteCount, (site: SiteObject) => of(site.minLoads), of(model.minLoads) ?? 0),
    };
  });
  return kinds.filter(({ demand, capacity, minLoad }) => {
    const total = sum(demand);
    return minLoad.some((least) => least > 0) || capacity.some((most) => maxLoad(most) < total);
  });
}

export function networkRulesOf(
  data: Data,
  counts: Counts,
  model: ModelSettings,
  countsMoney: boolean,
): Omit<NetworkRules, "fixed"> {
  const { points, sites } = data;
  const { pointCount, siteCount } = counts;
  const { splitDemand = false, groups = [], budget } = model;
  const splits =
    splitDemand || points?.some((point) => !Array.isArray(point) && point.split)
      ? column(points, pointCount, (point: PointObject) => Number(point.split ?? splitDemand), Number(splitDemand))
      : null;
  const closingCost = countsMoney && sites ? column(sites, siteCount, (site: SiteObject) => site.closingCost, 0) : null;
  const prices =
    budget !== undefined && column(sites, siteCount, (site: SiteObject) => site.openingCost, model.openingCost);
  return {
    maySplit: splits?.includes(1) ? Uint8Array.from(splits) : null,
    furtherLoads: furtherLoadsOf(data, counts, model),
    groups: groups.map(({ sites: own, min = 0, max = Infinity }) => {
      const members = [...new Set(own)];
      return { sites: members, least: min, most: Math.min(max, members.length) };
    }),
    excluded: [...new Set(model.excludedSites)],
    budget: prices && maxLoad(budget) < sum(prices) ? { prices, most: budget } : null,
    closingCost: closingCost?.some((cost) => cost > 0) ? closingCost : null,
    adjacency: model.contiguous ? new Adjacency(pointCount, data.neighbours ?? []) : null,
  };
}

export function tariffOf(
  { points, sites }: Data,
  siteCount: number,
  model: ModelSettings,
  volume: Float64Array,
): Tariff | null {
  const { rate = 1, circuity = 1, minCharge = 0 } = model;
  const unitCost = column(sites, siteCount, (site: SiteObject) => site.unitCost, 0);
  const moveCost = points?.some((point) => !Array.isArray(point) && point.currentSite !== undefined)
    ? (model.moveCost ?? 0)
    : 0;
  if (minCharge === 0 && moveCost === 0 && sum(unitCost) === 0) return null;
  const currentSite = Int32Array.from(column(points, volume.length, (point: PointObject) => point.currentSite, -1));
  return { volume, rate: rate * circuity, minCharge, moveCost, unitCost, currentSite };
}

export function fixedSitesOf({ fixedAssignments = [] }: ModelSettings, pointCount: number): Int32Array | null {
  const fixed = fixedAssignments.length > 0 ? new Int32Array(pointCount).fill(-1) : null;
  for (const [point, site] of fixedAssignments) if (fixed) fixed[point] = site;
  return fixed;
}
