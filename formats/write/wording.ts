/** The words for a result that the terminal, the files and the dashboard share. */

import type { Instance } from "../../shared/instance.js";
import type { Goal, ModelSettings } from "../../shared/schema/model.js";
import type { Center, Result, Terms } from "../../shared/schema/result.js";
import { territoriesOf } from "../../shared/validate/territories.js";
import { STOPS, withinAskedGap } from "../../shared/words/proof.js";
import { formatCost } from "../../shared/words/terms.js";
import { counted, formatDistance, formatNumber, formatSeconds } from "./numbers.js";

const OBJECTIVE_NAMES: Record<Goal, string> = {
  cost: "Cost",
  coverage: "Weight left out",
  centers: "Centers",
  radius: "Greatest distance",
};

/** What `objective`, `bound` and `gap` are about, as a heading. */
export function objectiveName(goal: Goal = "cost"): string {
  return OBJECTIVE_NAMES[goal];
}

/** An objective or a bound. Only a distance has a unit. */
export function formatObjective(value: number | null | undefined, goal?: Goal, unit?: string | null): string {
  return goal === "radius" ? formatDistance(value, unit) : formatNumber(value);
}

/** An objective or a bound with its unit. */
export function objectiveInTerms(value: number | null | undefined, goal: Goal = "cost", terms?: Terms): string {
  return goal === "cost" ? formatCost(value, terms) : formatObjective(value, goal, terms?.unit);
}

/** The heading of a column of objectives: "Cost (Population × km)", "Population left out". */
export function objectiveHeading(goal: Goal = "cost", terms?: Partial<Terms>): string {
  if (goal === "coverage" && terms?.weight && terms.weight !== "weight") return `${terms.weight} left out`;
  return withUnit(objectiveName(goal), goal === "cost" ? terms?.costUnit : goal === "radius" ? terms?.unit : null);
}

/** How the search ended, and when. It follows the result's sentence. `reason` is the result's, made readable. */
export function headline(result: Result, reason: string | null = result.reason): string {
  const time = formatSeconds(result.stats.seconds);
  switch (result.outcome) {
    case "optimal":
      return withinAskedGap(result) ? `The search reached that gap in ${time}.` : `Optimal, proven in ${time}.`;
    case "feasible":
      return `Best solution found when ${STOPS[result.stoppedBy]}, after ${time}.`;
    case "infeasible":
      return `Infeasible: ${reason}`;
    case "unknown":
      return `No solution had been found after ${time}.`;
  }
}

/** The heading of a column of distances. */
export function withUnit(heading: string, unit: string | null | undefined): string {
  return unit ? `${heading} (${unit})` : heading;
}

/** The rules besides `maxCenters` and `minLoad` that can keep a site from opening. */
function otherLimits({ budget, groups, minLoads }: ModelSettings): string[] {
  const limits = [
    budget !== undefined && "the budget",
    groups?.some(({ max }) => max !== undefined) && "the limit of a group",
    Object.values(minLoads ?? {}).some(Boolean) && "minLoads",
  ];
  return limits.filter((limit) => typeof limit === "string");
}

function whyFewer({ outcome, summary, cost, costDetail }: Result, model: ModelSettings): string {
  if (outcome !== "optimal") return "The search had found no better plan with more when it stopped.";
  if (model.goal === "coverage" && summary?.servedShare === 1) return "That serves all the weight.";
  const limits = otherLimits(model);
  if (limits.length > 0) return `More would do no better, or would break ${limits.join(" or ")}.`;
  if (model.goal === "coverage") return "More would serve no more weight.";
  if (model.goal === "radius") return "More would not shorten the greatest distance.";
  const paysToOpen = model.openingCost > 0 || Boolean((costDetail ?? cost)?.opening);
  return paysToOpen ? "More would not save what they cost to open." : "More would not lower the cost.";
}

/** Says why fewer centers are open than `maxCenters` allows. `null` if all are, or if few centers are the goal. */
export function fewerCentersNote(result: Result, model: ModelSettings, siteCount: number = Infinity): string | null {
  const { maxCenters, goal } = model;
  const open = result.centers?.length;
  if (open === undefined || maxCenters === null || open >= maxCenters || goal === "centers") return null;
  const count = `${counted(open, "center")} ${open === 1 ? "is" : "are"} open, of the ${formatNumber(maxCenters)} allowed.`;
  if (open === siteCount) return `${count} There are no more sites.`;
  if (open === siteCount - new Set(model.excludedSites).size) return `${count} The other sites are excluded.`;
  if (otherLimits(model).length > 0) return `${count} ${whyFewer(result, model)}`;
  const advice = model.minLoad
    ? "Each must also serve minLoad, which may leave too little for another."
    : "To open more all the same, set minCenters.";
  return `${count} ${whyFewer(result, model)} ${advice}`;
}

/** Whether the centers' pieces are counted, as they are if the data has neighbours. */
export function hasPieces(centers: Center[] | null): boolean {
  return centers?.[0]?.pieces !== undefined;
}

/** Says how many districts are in pieces, and what keeps them whole. `null` if none is. */
export function piecesNote({ centers }: Result, instance?: Instance | null): string | null {
  const broken = centers?.filter(({ pieces = 0 }) => pieces > 1).length;
  if (!broken) return null;
  const state = instance?.neighbours ? territoriesOf(instance) : "ready";
  const needs = {
    ready: "",
    otherSites: ", which needs the sites to be the points",
    splits: ", and let no point be divided",
  };
  const count = `${formatNumber(broken)} of ${counted(centers?.length ?? 0, "district")} ${broken === 1 ? "is" : "are"} in pieces.`;
  return `${count} To keep each whole, set model.contiguous${needs[state]}.`;
}
