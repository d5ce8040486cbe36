/** Decides whether what was proven for one model holds for another on the same data. */
import { isDeepStrictEqual } from "node:util";
import { type ModelSettings, NETWORK_NAMES, type NetworkField } from "../../../shared/schema/model.js";

type Field = keyof ModelSettings;
/** Whether a field of the model `loose` asks no more than that of `tight`. */
type Rule = (loose: ModelSettings, tight: ModelSettings) => boolean;

function upperLimit(field: "maxCenters" | "capacity" | "maxOutliers" | "maxDistance"): Rule {
  return (loose, tight) => (loose[field] ?? Infinity) >= (tight[field] ?? Infinity);
}

function noHigher(field: "minCenters" | "minLoad" | "minCoverage" | "openingCost" | "outlierPenalty"): Rule {
  return (loose, tight) => (loose[field] ?? 0) <= (tight[field] ?? 0);
}

/** Under the other goals a price only breaks ties. */
function price(field: "openingCost" | "outlierPenalty"): Rule {
  return (loose, tight) => (tight.goal ?? "cost") !== "cost" || noHigher(field)(loose, tight);
}

/** A site's own capacity, minimum load and opening cost are data, so they are the same in both problems. */
const CONSTRAINTS = {
  ...(Object.fromEntries(
    NETWORK_NAMES.map((name): [string, Rule] => [name, (loose, tight) => isDeepStrictEqual(loose[name], tight[name])]),
  ) as Record<NetworkField, Rule>),
  maxCenters: upperLimit("maxCenters"),
  capacity: upperLimit("capacity"),
  maxOutliers: upperLimit("maxOutliers"),
  maxDistance: upperLimit("maxDistance"),
  minCenters: noHigher("minCenters"),
  minLoad: noHigher("minLoad"),
  minCoverage: noHigher("minCoverage"),
  requiredSites: (loose: ModelSettings, tight: ModelSettings): boolean =>
    !loose.requiredSites ||
    new Set(tight.requiredSites).size === new Set([...(tight.requiredSites ?? []), ...loose.requiredSites]).size,
};

/** The compiler refuses a new field of the model until it has a rule here or above. */
const OBJECTIVE: Record<Exclude<Field, keyof typeof CONSTRAINTS>, Rule> = {
  goal: (loose: ModelSettings, tight: ModelSettings): boolean => (loose.goal ?? "cost") === (tight.goal ?? "cost"),
  openingCost: price("openingCost"),
  outlierPenalty: price("outlierPenalty"),
};

/** A newer worker may have stored a field that has no rule here. */
function isKnown(model: ModelSettings): boolean {
  return Object.keys(model).every((field) => Object.hasOwn(CONSTRAINTS, field) || Object.hasOwn(OBJECTIVE, field));
}

/** Whether every solution of `tight` is one of `loose`. If `loose` is then infeasible, so is `tight`. */
export function admitsAll(loose: ModelSettings, tight: ModelSettings): boolean {
  return Object.values(CONSTRAINTS).every((rule) => rule(loose, tight)) && isKnown(loose) && isKnown(tight);
}

/** Whether, besides, none of them has a higher objective in `loose`. A bound of `loose` then holds for `tight`. */
export function isRelaxation(loose: ModelSettings, tight: ModelSettings): boolean {
  return Object.values(OBJECTIVE).every((rule) => rule(loose, tight)) && admitsAll(loose, tight);
}
