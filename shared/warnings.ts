/** A result's warnings: the reader's guesses, settings that cannot do what they seem to, and the solver's faults. */
import type { Instance } from "./instance.js";
import { describeIslands } from "./islands.js";
import { budgetBinds, idleNetworkSettings, leftOutOfCertificate } from "./network-warnings.js";
import type { Warning } from "./schema/result.js";
import type { Task } from "./task.js";
import { someSiteHas } from "./words/money.js";
import { inWords, shortName } from "./words/names.js";
import { counted, formatNumber } from "./words/numbers.js";

/** Every result of a sweep stores the reader's warnings, so their size is bounded. */
const MOST_GUESSES = 20;
const LONGEST_GUESS = 2000;

/** What the warnings need to know of a search. */
export interface SearchEnd {
  error?: string;
  /** Whether the `indexOrder` cut was used. */
  isRestricted: boolean;
  /** Whether the search ran to its end and found no solution. */
  provedNone: boolean;
}

function some(count: number, holds: (index: number) => boolean): boolean {
  for (let index = 0; index < count; index++) if (holds(index)) return true;
  return false;
}

function sum(count: number, termAt: (index: number) => number): number {
  let total = 0;
  for (let index = 0; index < count; index++) total += termAt(index);
  return total;
}

/** Whether a site has a least load of any demand. */
function needsLoad(instance: Instance, site: number): boolean {
  return instance.minLoad(site) > 0 || instance.kinds.some((kind) => instance.minLoad(site, kind) > 0);
}

function hasMinLoad(instance: Instance): boolean {
  return some(instance.siteCount, (site) => needsLoad(instance, site));
}

/** Whether the constraints let every point be left out, with no site that must serve some to save its closing cost. */
function mayServeNobody(instance: Instance): boolean {
  const { maxOutliers, minCoverage, minCenters, fixedAssignments, groups = [], goal = "cost" } = instance.model;
  if (maxOutliers !== null || minCoverage || fixedAssignments?.length) return false;
  const wanted = new Set(groups.flatMap(({ sites, min }) => (min ? sites : [])));
  const staysOpen = (site: number): boolean =>
    Boolean(minCenters) ||
    instance.isRequired(site) ||
    wanted.has(site) ||
    (goal === "cost" && instance.closingCost(site) > 0);
  return !some(instance.siteCount, (site) => needsLoad(instance, site) && staysOpen(site));
}

/** Whether a rule of network design says which sites open, or whom they serve. */
function restrictsSites(instance: Instance): boolean {
  const { groups, excludedSites, fixedAssignments } = instance.model;
  return Boolean(groups?.length || excludedSites?.length || fixedAssignments?.length) || budgetBinds(instance);
}

/** Whether any one center can serve every point. */
function oneCenterServesAll({ data, model }: Task, instance: Instance): boolean {
  if (model.maxDistance !== null || model.maxCenters === 0 || hasMinLoad(instance)) return false;
  const isLimited = (kind?: string): boolean =>
    some(instance.siteCount, (site) => instance.capacity(site, kind) < Infinity);
  if (restrictsSites(instance) || [undefined, ...instance.kinds].some(isLimited)) return false;
  if (data.pairs) return data.pairs.length === instance.pointCount * instance.siteCount;
  return !data.costs?.some((row) => row.includes(null));
}

/** Why the goal is met with no real choice, and what to change. */
function trivialGoal(task: Task, instance: Instance): string | null {
  const { goal = "cost", maxCenters, maxOutliers } = task.model;
  if (goal === "cost") return null;
  if (goal === "coverage" && maxOutliers === 0) {
    return "With maxOutliers 0, no weight can be left out. Raise maxOutliers or remove it.";
  }
  if (goal !== "coverage" && mayServeNobody(instance)) {
    return "Outliers have no limit, so leaving every point out meets it. Set minCoverage or maxOutliers.";
  }
  if (goal !== "radius" && oneCenterServesAll(task, instance)) {
    return "Nothing limits what a center serves, so any one center meets it. Set maxDistance or capacity.";
  }
  const eachServesItself =
    instance.sitesArePoints && instance.metric !== null && !hasMinLoad(instance) && !restrictsSites(instance);
  return goal !== "centers" && maxCenters === null && eachServesItself
    ? "Centers have no limit, so every point can be its own center. Set maxCenters."
    : null;
}

function* goalWarnings(task: Task, instance: Instance): Generator<Warning> {
  const { goal = "cost", outlierPenalty } = task.model;
  if (goal === "cost" && !outlierPenalty && mayServeNobody(instance)) {
    yield {
      code: "zero_outlier_penalty",
      message:
        "Outliers cost nothing and have no limit, so leaving every point out is optimal. " +
        "Raise outlierPenalty or set maxOutliers.",
    };
  }
  const why = trivialGoal(task, instance);
  if (why) yield { code: "trivial_goal", message: `The goal ${goal} decides nothing here. ${why}` };
}

/** Says of each setting that another one cancels why it does, and what to change. */
function* idleSettings({ data, model }: Task, instance: Instance): Generator<string> {
  const { outlierPenalty, maxOutliers, minCoverage } = model;
  const { pointCount } = instance;
  if (outlierPenalty && maxOutliers === 0) {
    yield "outlierPenalty has no effect, as maxOutliers is 0. Raise maxOutliers, or remove one of the two.";
  } else if (outlierPenalty && minCoverage === 1) {
    yield "outlierPenalty has no effect, as minCoverage is 1. Lower minCoverage, or remove one of the two.";
  }
  if (minCoverage && minCoverage < 1 && maxOutliers === 0) {
    yield "minCoverage has no effect, as maxOutliers is 0 and every point is served. Raise maxOutliers or remove it.";
  }
  if (maxOutliers && minCoverage === 1 && !some(pointCount, (point) => instance.weight(point) === 0)) {
    yield "maxOutliers has no effect, as minCoverage is 1 and every point is served. Lower minCoverage or remove it.";
  }
  for (const name of ["capacity", "minLoad", "openingCost"] as const) {
    if (model[name] && data.sites?.every((site) => !Array.isArray(site) && site[name] !== undefined)) {
      yield `model.${name} has no effect, as every site has its own ${name}. Remove it, or remove the sites' values.`;
    }
  }
}

/** Demands that nothing limits, capacities that count points where more was meant, and weights that weigh nothing. */
function* idleAmounts({ data, model }: Task, instance: Instance): Generator<string> {
  const { pointCount, siteCount } = instance;
  const used = data.source?.reading?.used ?? {};
  const varies = (field: "demand" | "weight"): boolean =>
    some(pointCount, (point) => instance[field](point) !== instance[field](0));
  const totalWeight = sum(pointCount, (point) => instance.weight(point));
  let leastCapacity = Infinity;
  for (let site = 0; site < siteCount; site++) leastCapacity = Math.min(leastCapacity, instance.capacity(site));

  // Beside weights that were chosen, demands are only there to be reported as loads.
  const isLimited = leastCapacity < Infinity || some(siteCount, (site) => instance.minLoad(site) > 0);
  if (!isLimited && varies("demand") && !varies("weight")) {
    const column = shortName(used.demand);
    const word = column && (/^[\p{L}\p{N}_.-]+$/u.test(column) ? column : JSON.stringify(column));
    const asWeight = column ? `choose it as the weight (--weight ${word})` : "give it as the weight too";
    const weighs = (model.goal ?? "cost") === "cost" || model.goal === "coverage" || model.minCoverage;
    yield `The demand${column ? ` in the column ${JSON.stringify(column)}` : ""} has no effect, as no capacity ` +
      `limits it. ${weighs ? `To make a point count by it, ${asWeight}. ` : ""}To limit it, set capacity.`;
  }
  // A capacity between the number of points and their total weight was meant to limit the weight.
  const { volumeScale = 1 } = model;
  const countsPoints =
    leastCapacity > pointCount * volumeScale && !some(pointCount, (point) => instance.demand(point) !== volumeScale);
  if (countsPoints && leastCapacity < totalWeight) {
    yield "capacity has no effect, as it limits demand, and each point's demand is 1. " +
      "To limit the weight that a center serves, give the weights as demands too.";
  } else if (countsPoints && used.capacity !== undefined && leastCapacity < Infinity) {
    yield `The capacities in the column ${JSON.stringify(shortName(used.capacity))} have no effect, as they count ` +
      `points, and there are only ${formatNumber(pointCount)}. To limit another amount, choose its column as the demand.`;
  }
  if (totalWeight === 0) yield "Distances have no effect on the cost, as every weight is 0. Choose another weight.";
}

function* tieBreakWarnings({ data, model }: Task, instance: Instance): Generator<Warning> {
  const { goal = "cost", openingCost, outlierPenalty, maxOutliers, minCoverage, rate = 1, minCharge, moveCost } = model;
  if (goal === "cost") return;
  const prices = {
    openingCost: (openingCost || someSiteHas(data, "openingCost")) && !budgetBinds(instance),
    outlierPenalty: maxOutliers === 0 || minCoverage === 1 ? null : outlierPenalty,
    "model.rate": rate !== 1,
    minCharge,
    moveCost: moveCost && some(instance.pointCount, (point) => instance.currentSite(point) !== null),
    unitCost: someSiteHas(data, "unitCost"),
    closingCost: some(instance.siteCount, (site) => instance.closingCost(site) > 0 && !instance.isRequired(site)),
  };
  for (const [name, price] of Object.entries(prices)) {
    if (!price) continue;
    yield {
      code: "only_breaks_ties",
      message:
        `Under the goal ${goal}, ${name} only chooses among plans that meet the goal equally well. ` +
        "To trade it against distance, use the goal cost.",
    };
  }
}

/** A table that was made for one limit lacks the pairs that a wider one allows. */
function* reachWarnings({ data, model }: Task): Generator<Warning> {
  const { reach, distanceUnit } = data.source?.reading ?? {};
  if (reach === undefined || (model.maxDistance ?? Infinity) / (model.circuity ?? 1) <= reach * (1 + 1e-9)) return;
  const end = [formatNumber(reach), shortName(distanceUnit)].filter(Boolean).join(" ");
  yield {
    code: "distances_end_early",
    message:
      `The searches along the roads ended at ${end}, so no pair that is farther apart can be used. ` +
      "Set maxDistance to that, or read the roads again with a wider limit.",
  };
}

function* guesses({ data }: Task): Generator<Warning> {
  const all = data.source?.reading?.warnings ?? [];
  const shown = all.slice(0, MOST_GUESSES).map((text) => {
    const letters = [...text];
    return letters.length > LONGEST_GUESS ? `${letters.slice(0, LONGEST_GUESS).join("")}…` : text;
  });
  if (all.length > shown.length) {
    shown.push(`The data's reading has ${counted(all.length - shown.length, "more warning")}.`);
  }
  for (const message of shown) yield { code: "input_guess", message };
}

/** Says of each thing given that has no effect why it has none. That is known before any search. */
export function idleInputs(task: Task, instance: Instance): string[] {
  return [...idleSettings(task, instance), ...idleAmounts(task, instance), ...idleNetworkSettings(task, instance)];
}

export function warningsFor(task: Task, instance: Instance, search: SearchEnd): Warning[] {
  const warnings: Warning[] = [];
  if (search.error) warnings.push({ code: "solver_error", message: search.error });
  warnings.push(
    ...guesses(task),
    ...reachWarnings(task),
    ...goalWarnings(task, instance),
    ...tieBreakWarnings(task, instance),
  );
  for (const message of idleInputs(task, instance)) warnings.push({ code: "setting_has_no_effect", message });
  const islands = task.model.contiguous && describeIslands(task.data);
  if (islands) {
    const advice =
      "An island needs a center of its own, or is left out. To avoid that, link it to a neighbour in data.neighbours.";
    warnings.push({ code: "islands", message: `${islands} ${advice}` });
  }
  const leftOut = task.solver.certificate ? leftOutOfCertificate(task, instance) : [];
  if (leftOut.length > 0) {
    const message = `The certificate leaves out ${inWords(leftOut)}, so its bound may be far below the result's.`;
    warnings.push({ code: "weak_certificate", message });
  }
  if (search.isRestricted) {
    const effect = search.provedNone
      ? "No solution exists under it, though one may without it."
      : "The answer may be far from optimal, and has no proven bound.";
    warnings.push({
      code: "index_order_restricts_centers",
      message: `The indexOrder cut lets a site open only if every site before it is open. ${effect}`,
    });
  }
  return warnings;
}
