/** Models that a sweep might hold beside a given one. */

import { Instance } from "../../shared/instance.js";
import { type Model, NETWORK_NAMES } from "../../shared/schema/model.js";
import type { BenchRequest } from "../instances.js";
import { type Dice, several } from "./dice.js";

/**
 * Changes one or two fields, in either direction, and those of network design only with `network`. It names every field,
 * so that a new one cannot be forgotten.
 */
export function neighbourOf(
  { data, model }: BenchRequest,
  { pick, whole, chance, random }: Dice,
  network: boolean = false,
): Model {
  const instance = new Instance(data);
  const point = (): number => whole(0, instance.pointCount - 1);
  const site = (): number => whole(0, instance.siteCount - 1);
  const count = (own: number | null | undefined): number => Math.max(0, (own ?? 2) + pick([-1, 1, 2]));
  const scaled = (own: number): number => own * pick([0.5, 0.8, 1.25, 2]);
  const distance = (): number => instance.distance(point(), site()) ?? 1;
  const limits = (own: Model["capacities"], times: number): Record<string, number> =>
    Object.fromEntries(
      instance.kinds
        .filter(() => chance(0.8))
        .map((kind) => [kind, scaled(own?.[kind] || times * instance.demand(point(), kind))]),
    );
  const edited = <Item>(own: Item[] | null | undefined, make: () => Item): Item[] =>
    own?.length && chance(0.5) ? own.toSpliced(whole(0, own.length - 1), 1) : [...(own ?? []), make()];
  const changes: { [Field in keyof Model]-?: () => Model[Field] } = {
    maxCenters: (): number => count(model.maxCenters),
    minCenters: (): number => count(model.minCenters),
    maxOutliers: (): number => count(model.maxOutliers),
    capacity: (): number => scaled(model.capacity || 3 * instance.demand(point())),
    minLoad: (): number => scaled(model.minLoad || instance.demand(point())),
    openingCost: (): number => scaled(model.openingCost || distance()),
    outlierPenalty: (): number => scaled(model.outlierPenalty || distance()),
    maxDistance: (): number => scaled(model.maxDistance || distance()),
    minCoverage: random,
    requiredSites: (): number[] => several(whole(1, 2), site),
    goal: (): Model["goal"] => pick(["cost", "coverage", "centers", "radius"] as const),
    splitDemand: (): boolean => !model.splitDemand && !data.neighbours,
    contiguous: (): boolean => !model.contiguous && Boolean(data.neighbours),
    capacities: (): Model["capacities"] => limits(model.capacities, 3),
    minLoads: (): Model["minLoads"] => limits(model.minLoads, 1),
    groups: (): Model["groups"] =>
      model.groups?.length && chance(0.5)
        ? model.groups.map(({ sites, min = 0, max }) =>
            pick([
              { sites, min, max },
              { sites, max: count(max) },
              { sites, min: count(min) },
              { sites: [...new Set(edited(sites, site)).add(sites[0])], min, max },
            ]),
          )
        : edited(model.groups, () => ({ sites: [...new Set(several(3, site))], ...pick([{ min: 1 }, { max: 1 }]) })),
    excludedSites: (): number[] => edited(model.excludedSites, site),
    fixedAssignments: (): Model["fixedAssignments"] => [
      ...new Map(edited(model.fixedAssignments, (): [number, number] => [point(), site()])),
    ],
    budget: (): number => scaled(model.budget || 2 * (model.openingCost || instance.openingCost(site()))),
    rate: (): number => scaled(model.rate || 1),
    minCharge: (): number => scaled(model.minCharge || distance()),
    circuity: (): number => scaled(model.circuity ?? 1),
    moveCost: (): number => scaled(model.moveCost || distance()),
    volumeScale: (): number => scaled(model.volumeScale ?? 1),
  };
  const older = (Object.keys(changes) as (keyof Model)[]).filter(
    (field) => !NETWORK_NAMES.some((own) => own === field),
  );
  const fields = several(whole(1, 2), () => pick(network && chance(0.7) ? NETWORK_NAMES : older));
  const changed: Model = {
    ...model,
    ...Object.fromEntries(fields.map((field) => [field, chance(0.25) ? null : changes[field]()])),
  };
  return changed.goal === "coverage" ? { ...changed, outlierPenalty: null } : changed;
}
