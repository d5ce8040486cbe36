/** Decides whether what was proven for one model holds for another on the same data. */
import type { Data } from "../../../shared/schema/data.js";
import type { Goal, Group, ModelSettings } from "../../../shared/schema/model.js";
import { RADIUS_TOLERANCE } from "../../../shared/task.js";

type Field = keyof ModelSettings;
/** Whether a field of the model `loose` asks no more than that of `tight`. */
type Rule = (loose: ModelSettings, tight: ModelSettings, data: DataFacts) => boolean;

/** What the rules need to know of the data. */
export interface DataFacts {
  /** Some site has a least load of its own. */
  hasMinLoads: boolean;
}

function hasLeastLoad({ minLoad = 0, minLoads = {} }: Pick<ModelSettings, "minLoad" | "minLoads">): boolean {
  return minLoad > 0 || Object.values(minLoads).some((least) => least > 0);
}

export function factsOf({ sites = [] }: Data): DataFacts {
  return { hasMinLoads: sites.some((site) => !Array.isArray(site) && hasLeastLoad(site)) };
}

function upperLimit(field: "maxCenters" | "capacity" | "maxOutliers" | "budget"): Rule {
  return (loose, tight) => (loose[field] ?? Infinity) >= (tight[field] ?? Infinity);
}

type Price = "openingCost" | "outlierPenalty" | "minCharge" | "moveCost" | "rate" | "circuity" | "volumeScale";

function noHigher(field: Price | "minCenters" | "minLoad" | "minCoverage", absent: number = 0): Rule {
  return (loose, tight) => (loose[field] ?? absent) <= (tight[field] ?? absent);
}

/** Under the other goals a price only breaks ties. */
function price(field: Price, absent: number = 0, goals: Goal[] = ["cost"]): Rule {
  return (loose, tight, data) => !goals.includes(tight.goal ?? "cost") || noHigher(field, absent)(loose, tight, data);
}

function subset(field: "requiredSites" | "excludedSites" | "fixedAssignments"): Rule {
  return (loose, tight) => {
    if (!loose[field]) return true;
    const listed = new Set(tight[field]?.map(String));
    return loose[field].every((entry) => listed.has(String(entry)));
  };
}

function byName(field: "capacities" | "minLoads", asksNoMore: (loose: number, tight?: number) => boolean): Rule {
  return (loose, tight) =>
    Object.entries(loose[field] ?? {}).every(([name, limit]) =>
      asksNoMore(limit, Object.hasOwn(tight[field] ?? {}, name) ? tight[field]?.[name] : undefined),
    );
}

/** Each group of `loose` is one of `tight`, with limits that are no narrower. */
function groupsAskNoMore(loose: ModelSettings, tight: ModelSettings): boolean {
  if (!loose.groups) return true;
  const keyOf = ({ sites }: Group): string => Uint32Array.from(sites).sort().join();
  const limits = new Map<string, { min: number; max: number }>();
  for (const group of tight.groups ?? []) {
    const { min = 0, max = Infinity } = limits.get(keyOf(group)) ?? {};
    limits.set(keyOf(group), { min: Math.max(min, group.min ?? 0), max: Math.min(max, group.max ?? Infinity) });
  }
  return loose.groups.every((group) => {
    const { min = 0, max = Infinity } = limits.get(keyOf(group)) ?? {};
    return (group.min ?? 0) <= min && (group.max ?? Infinity) >= max;
  });
}

/** Another circuity rounds the distances in another way, so it must reach further by more than that. */
function reachesAsFar(loose: ModelSettings, tight: ModelSettings): boolean {
  const [own, other] = [loose.circuity ?? 1, tight.circuity ?? 1];
  const [far, near] = [loose.maxDistance ?? Infinity, tight.maxDistance ?? Infinity];
  return own === other ? far >= near : far / own >= (near / other) * (1 + RADIUS_TOLERANCE);
}

/** A site's own limits and costs are data, so they are the same in both problems. */
const CONSTRAINTS = {
  maxCenters: upperLimit("maxCenters"),
  capacity: upperLimit("capacity"),
  maxOutliers: upperLimit("maxOutliers"),
  maxDistance: reachesAsFar,
  minCenters: noHigher("minCenters"),
  minLoad: noHigher("minLoad"),
  minCoverage: noHigher("minCoverage"),
  requiredSites: subset("requiredSites"),
  excludedSites: subset("excludedSites"),
  fixedAssignments: subset("fixedAssignments"),
  capacities: byName("capacities", (loose, tight = Infinity) => loose >= tight),
  minLoads: byName("minLoads", (loose, tight = 0) => loose <= tight),
  groups: groupsAskNoMore,
  splitDemand: (loose: ModelSettings, tight: ModelSettings): boolean => loose.splitDemand || !tight.splitDemand,
  contiguous: (loose: ModelSettings, tight: ModelSettings): boolean => tight.contiguous || !loose.contiguous,
  // Under every goal, the opening costs use up a budget.
  budget: (loose: ModelSettings, tight: ModelSettings, data: DataFacts): boolean =>
    loose.budget === undefined || (upperLimit("budget")(loose, tight, data) && loose.openingCost <= tight.openingCost),
  // Less volume costs less and fits more easily, but may fall short of a least load.
  volumeScale: (loose: ModelSettings, tight: ModelSettings, data: DataFacts): boolean =>
    data.hasMinLoads || hasLeastLoad(loose)
      ? (loose.volumeScale ?? 1) === (tight.volumeScale ?? 1)
      : noHigher("volumeScale", 1)(loose, tight, data),
} satisfies Partial<Record<Field, Rule>>;

/** The compiler refuses a new field of the model until it has a rule here or above. */
const OBJECTIVE: Record<Exclude<Field, keyof typeof CONSTRAINTS>, Rule> = {
  goal: (loose: ModelSettings, tight: ModelSettings): boolean => (loose.goal ?? "cost") === (tight.goal ?? "cost"),
  openingCost: price("openingCost"),
  outlierPenalty: price("outlierPenalty"),
  minCharge: price("minCharge"),
  moveCost: price("moveCost"),
  rate: price("rate", 1),
  circuity: price("circuity", 1, ["cost", "radius"]),
};

/** A newer worker may have stored a field that has no rule here. */
function isKnown(model: ModelSettings): boolean {
  return Object.keys(model).every((field) => Object.hasOwn(CONSTRAINTS, field) || Object.hasOwn(OBJECTIVE, field));
}

/** Whether every solution of `tight` is one of `loose`. If `loose` is then infeasible, so is `tight`. */
export function admitsAll(loose: ModelSettings, tight: ModelSettings, data: DataFacts): boolean {
  return Object.values(CONSTRAINTS).every((rule) => rule(loose, tight, data)) && isKnown(loose) && isKnown(tight);
}

/** Whether, besides, none of them has a higher objective in `loose`. A bound of `loose` then holds for `tight`. */
export function isRelaxation(loose: ModelSettings, tight: ModelSettings, data: DataFacts): boolean {
  return Object.values(OBJECTIVE).every((rule) => rule(loose, tight, data)) && admitsAll(loose, tight, data);
}
