/** What the form needs to know of the data, to give units and to suggest values. */
import { median, range, sum } from "d3";
import type { Instance } from "../../shared/instance.js";
import type { Data, SiteObject } from "../../shared/schema/data.js";
import { pricedKinds } from "../../shared/words/money.js";
import { termsOf } from "../../shared/words/terms.js";
import { AMOUNT_FIELDS } from "./named-amounts.js";

export interface Facts {
  pointCount: number;
  siteCount: number;
  totalDemand: number;
  totalWeight: number;
  hasDemands: boolean;
  hasWeights: boolean;
  /** The total of each further demand, by name. */
  kinds: Map<string, number>;
  hasCurrentSites: boolean;
  /** Whether the sites have costs that can only be money. */
  hasPrices: boolean;
  /** The fields that every site has, so that the model's would have no effect. */
  ofSites: string[];
  unit: string | null;
  /** How far a point usually is from the nearest of a few sites. 0 if that is not known. */
  usualDistance: number;
}

/** Before a file has been read. */
export const NO_FACTS: Facts = {
  pointCount: 0,
  siteCount: Infinity,
  totalDemand: 0,
  totalWeight: 0,
  hasDemands: false,
  hasWeights: false,
  kinds: new Map(),
  hasCurrentSites: false,
  hasPrices: false,
  ofSites: [],
  unit: null,
  usualDistance: 0,
};

const SAMPLED_POINTS = 200;
const SAMPLED_SITES = 12;

export function factsOf(instance: Instance, data: Data): Facts {
  const { pointCount, siteCount } = instance;
  const points = range(pointCount);
  const sample = (count: number, most: number): number[] => range(0, count, Math.ceil(count / most));
  const sites = sample(siteCount, Math.min(SAMPLED_SITES, Math.ceil(siteCount / 2)));
  const distances = sample(pointCount, SAMPLED_POINTS).map((point) =>
    Math.min(...sites.map((site) => instance.distance(point, site) || Infinity)),
  );
  return {
    pointCount,
    siteCount,
    totalDemand: sum(points, (point) => instance.demand(point)),
    totalWeight: sum(points, (point) => instance.weight(point)),
    hasDemands: points.some((point) => instance.demand(point) !== 1),
    hasWeights: points.some((point) => instance.weight(point) !== 1),
    kinds: new Map(instance.kinds.map((kind) => [kind, sum(points, (point) => instance.demand(point, kind))])),
    hasCurrentSites: points.some((point) => instance.currentSite(point) !== null),
    hasPrices: pricedKinds(data) !== undefined,
    ofSites: [
      ...["capacity", "minLoad", "openingCost"].filter((name) => data.sites?.every((site) => name in site)),
      ...AMOUNT_FIELDS.flatMap((field) =>
        instance.kinds
          .filter((kind) => data.sites?.every((site) => Object.hasOwn((site as SiteObject)[field] ?? {}, kind)))
          .map((kind) => `${field}.${kind}`),
      ),
    ],
    unit: termsOf({ result: null, data }).unit,
    usualDistance: median(distances.filter(Number.isFinite)) ?? 0,
  };
}
