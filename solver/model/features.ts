/** The rules that a request can use, and the test of whether a problem uses each. */
import type { PointObject, SiteObject } from "../../shared/schema/data.js";
import type { ModelSettings } from "../../shared/schema/model.js";
import { allEqual, sum } from "../support/arrays.js";
import { type LoadKind, maxLoad, type Problem } from "./problem.js";

type Field = `model.${keyof ModelSettings}` | `point.${keyof PointObject}` | `site.${keyof SiteObject}`;

const isPositive = (value: number): boolean => value > 0;
const isUnequal = (values: Float64Array): boolean => !allEqual(values);

function limitsLoad({ capacity, demand }: LoadKind): boolean {
  if (allEqual(capacity, Infinity)) return false;
  const total = sum(demand);
  return capacity.some((own) => maxLoad(own) < total);
}

/** The compiler refuses a new field until it stands here. `null` marks a field that adds no rule of its own. */
export const FEATURES = {
  "model.maxCenters": ({ maxCenters, siteCount }: Problem): boolean => maxCenters < siteCount,
  "model.minCenters": ({ minCenters }: Problem): boolean => minCenters > 0,
  "model.maxOutliers": ({ maxOutliers, pointCount }: Problem): boolean => maxOutliers < pointCount,
  "model.minCoverage": ({ maxOutlierWeight }: Problem): boolean => maxOutlierWeight < Infinity,
  "model.maxDistance": ({ maxDistance }: Problem): boolean => maxDistance < Infinity,
  "model.outlierPenalty": ({ outlierCost }: Problem): boolean => !allEqual(outlierCost, 0),
  "point.demand": ({ demand }: Problem): boolean => isUnequal(demand),
  "point.weight": ({ outlierWeight }: Problem): boolean => isUnequal(outlierWeight),
  "site.capacity": (problem: Problem): boolean => limitsLoad(problem),
  "site.minLoad": ({ minLoad }: Problem): boolean => !allEqual(minLoad, 0),
  "site.openingCost": ({ openingCost }: Problem): boolean => !allEqual(openingCost, 0),
  "site.required": ({ required }: Problem): boolean => required.includes(1),
  "point.split": ({ maySplit }: Problem): boolean => maySplit !== null,
  "site.capacities": ({ furtherLoads }: Problem): boolean => furtherLoads.some(limitsLoad),
  "site.minLoads": ({ furtherLoads }: Problem): boolean => furtherLoads.some(({ minLoad }) => minLoad.some(isPositive)),
  "model.groups": ({ groups }: Problem): boolean => groups.length > 0,
  "model.excludedSites": ({ excluded }: Problem): boolean => excluded.length > 0,
  "model.budget": ({ budget }: Problem): boolean => budget !== null,
  "site.closingCost": ({ closingCost }: Problem): boolean => closingCost !== null,
  "model.minCharge": ({ costs }: Problem): boolean => (costs.tariff?.minCharge ?? 0) > 0,
  "model.moveCost": ({ costs }: Problem): boolean => (costs.tariff?.moveCost ?? 0) > 0,
  "site.unitCost": ({ costs }: Problem): boolean => costs.tariff?.unitCost.some(isPositive) ?? false,
  "model.contiguous": ({ adjacency }: Problem): boolean => adjacency !== null,
  // These matter only through `capacities`, `minLoads` and `moveCost`.
  "point.demands": null,
  "point.currentSite": null,
  // These only rescale.
  "model.rate": null,
  "model.circuity": null,
  "model.volumeScale": null,
  // costs/fixed.ts turns it into required sites.
  "model.fixedAssignments": null,
  // These set a field of the points or the sites.
  "model.splitDemand": null,
  "model.capacities": null,
  "model.minLoads": null,
  "model.capacity": null,
  "model.minLoad": null,
  "model.openingCost": null,
  "model.requiredSites": null,
  // Each goal is solved as problems of the goal `cost`, with other costs.
  "model.goal": null,
  // These name a place, or give its distances.
  "point.id": null,
  "point.coords": null,
  "point.lat": null,
  "point.lon": null,
  "site.id": null,
  "site.coords": null,
  "site.lat": null,
  "site.lon": null,
} satisfies Record<Field, ((problem: Problem) => boolean) | null>;

type NameOf<Key> = Key extends `${string}.${infer Name}` ? Name : never;
export type Feature = { [Key in Field]: (typeof FEATURES)[Key] extends null ? never : NameOf<Key> }[Field];

const names: Record<string, Feature> = {};

export function featuresOf(problem: Problem): Feature[] {
  const used: Feature[] = [];
  for (const field in FEATURES) {
    if (!FEATURES[field as Field]?.(problem)) continue;
    // A string that is made anew would have to be hashed at each look-up.
    names[field] ??= field.slice(field.indexOf(".") + 1) as Feature;
    used.push(names[field]);
  }
  return used;
}
