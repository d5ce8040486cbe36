/** Models that a sweep might hold beside a given one. */

import { Instance } from "../../shared/instance.js";
import type { Model, NetworkField } from "../../shared/schema/model.js";
import type { BenchRequest } from "../instances.js";
import { type Dice, several } from "./dice.js";

/** Changes one or two fields, in either direction. It names every field, so that a new one cannot be forgotten. */
export function neighbourOf({ data, model }: BenchRequest, { pick, whole, chance, random }: Dice): Model {
  const instance = new Instance(data);
  const point = (): number => whole(0, instance.pointCount - 1);
  const site = (): number => whole(0, instance.siteCount - 1);
  const count = (own: number | null | undefined): number => Math.max(0, (own ?? 2) + pick([-1, 1, 2]));
  const scaled = (own: number): number => own * pick([0.5, 0.8, 1.25, 2]);
  const distance = (): number => instance.distance(point(), site()) ?? 1;
  const changes: { [Field in Exclude<keyof Model, NetworkField>]-?: () => Model[Field] } = {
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
  };
  const fields = several(whole(1, 2), () => pick(Object.keys(changes) as (keyof typeof changes)[]));
  const changed: Model = {
    ...model,
    ...Object.fromEntries(fields.map((field) => [field, chance(0.25) ? null : changes[field]()])),
  };
  return changed.goal === "coverage" ? { ...changed, outlierPenalty: null } : changed;
}
