/** The questions that the form offers, and the number fields that they use. */

import { counted, formatNumber } from "../../formats/write/numbers.js";
import { settingName } from "../../formats/write/setting-names.js";
import { type Goal, type Model, NETWORK_FIELDS, type NetworkField } from "../../shared/schema/model.js";
import type { Facts } from "./facts.js";
import { type AmountField, type AmountKey, amountOf } from "./named-amounts.js";
import type { SiteRules } from "./site-rules.js";

export type NumberKey =
  | `model.${Exclude<keyof Model, "goal" | "requiredSites" | "splitDemand" | "contiguous" | keyof SiteRules | AmountField>}`
  | `solver.${"timeLimit" | "gap" | "nodeLimit" | "seed"}`;
export type FieldKey = NumberKey | AmountKey;

interface Question {
  text: string;
  /** The fields without which the question means little. They start with a suggested value. */
  needs: NumberKey[];
  /** The other fields that are shown at once. */
  offers: NumberKey[];
}

export const QUESTIONS: Record<Goal, Question> = {
  cost: {
    text: "Where should the centers go, for the least travel in all?",
    needs: ["model.maxCenters"],
    offers: ["model.capacity", "model.openingCost", "model.outlierPenalty"],
  },
  coverage: {
    text: "How much can a few centers reach within a distance?",
    needs: ["model.maxCenters", "model.maxDistance"],
    offers: ["model.capacity"],
  },
  centers: {
    text: "How many centers put all, or a share, within a distance?",
    needs: ["model.maxDistance"],
    offers: ["model.minCoverage", "model.capacity"],
  },
  radius: {
    text: "How near can a few centers bring the furthest point?",
    needs: ["model.maxCenters"],
    offers: ["model.minCoverage", "model.capacity"],
  },
};

/** The data, and what the rest of the form says. */
export interface Situation extends Facts {
  /** The number in Max centers, or failing that the suggested one. */
  centers: number;
  existing: number;
  /** Whether points may be left out when Max outliers is empty. */
  expectsOutliers: boolean;
  /** Whether the cost is money, and not weight times distance. */
  isPriced: boolean;
}

export interface NumberRule {
  isWhole?: boolean;
  /** What an empty field means. */
  absent(situation: Situation): string;
  unit?(situation: Situation): string | null;
  help(situation: Situation): string;
  /** The first is the one that a question starts with. */
  suggest?(situation: Situation): number[];
}

const USUAL_CENTERS = 5;
const MORE_CENTERS = 2;

export function suggestedCenters(siteCount: number, existing: number): number {
  return Math.min(siteCount, existing > 0 ? existing + MORE_CENTERS : USUAL_CENTERS);
}

/** A round number near `value`, with this many digits. */
function round(value: number, digits: number = 1, how: (value: number) => number = Math.round): number {
  const step = 10 ** (Math.floor(Math.log10(value)) - digits + 1);
  return Number((how(value / step) * step).toPrecision(digits + 1));
}

function loads({ totalDemand, centers, hasDemands }: Situation, factors: number[]): number[] {
  return factors.map((factor) => {
    const how = factor > 1 ? Math.ceil : Math.floor;
    const load = round((factor * totalDemand) / centers, 2, how);
    return hasDemands ? load : how(load);
  });
}

const always = (text: string) => (): string => text;
const distanceUnit = ({ unit }: Situation): string | null => unit;
const demandUnit = ({ hasDemands }: Situation): string => (hasDemands ? "demand" : "points");

/** For a field that every site has. */
export const OVERRIDDEN: NumberRule = {
  absent: always("the sites' own"),
  help: always("Every site has its own, which overrides this."),
};

/** A field's description in the schema, as what it means and what its absence means. */
export function described(name: NetworkField): { help: string; absent: string } {
  const words = (NETWORK_FIELDS[name].description ?? "").replace(/\B[A-Z]/g, (letter) => ` ${letter.toLowerCase()}`);
  const [meaning, absent = ""] = words.split(/\. Default:? /);
  return { help: `${meaning}.`, absent };
}

function describedRule(name: NetworkField, more: Partial<NumberRule> = {}): NumberRule {
  const { help, absent } = described(name);
  return { absent: always(absent), help: always(help), ...more };
}

export const NUMBER_RULES: Record<NumberKey, NumberRule> = {
  "model.maxCenters": {
    isWhole: true,
    absent: always("no limit"),
    help: ({ existing, centers }) =>
      existing > 0
        ? `This counts the ${counted(existing, "existing site")}${centers >= existing ? `, and leaves ${centers - existing} new` : ""}.`
        : "The most centers that may open.",
    suggest: ({ siteCount, existing }) => [suggestedCenters(siteCount, existing)],
  },
  "model.maxDistance": {
    absent: always("no limit"),
    unit: distanceUnit,
    help: always("No point is served from further away."),
    suggest: ({ usualDistance }) => [1, 0.5, 2].map((factor) => round(factor * usualDistance)),
  },
  "model.minCoverage": {
    absent: ({ expectsOutliers }) => (expectsOutliers ? "no limit" : "100"),
    unit: always("%"),
    help: ({ hasWeights, totalWeight }) =>
      hasWeights
        ? `The share to serve, of a total weight of ${formatNumber(totalWeight)}.`
        : "The share of the points to serve. To count people, choose a Weight column.",
    suggest: () => [90, 95, 99],
  },
  "model.capacity": {
    absent: always("no limit"),
    unit: demandUnit,
    help: ({ totalDemand }) =>
      `The most that one center serves${totalDemand ? `, of ${formatNumber(totalDemand)} in all` : ""}.`,
    suggest: (situation) => loads(situation, [1.1, 1.5]),
  },
  "model.minLoad": {
    absent: always("0"),
    unit: demandUnit,
    help: always("The least that each open center serves."),
    suggest: (situation) => loads(situation, [0.5, 0.9]),
  },
  "model.minCenters": {
    isWhole: true,
    absent: always("0"),
    help: always("Make it equal to Max centers to open exactly that many."),
    suggest: ({ centers }) => [centers],
  },
  "model.openingCost": {
    absent: always("0"),
    help: ({ unit, hasWeights, isPriced }) =>
      isPriced
        ? "Money for each center that opens."
        : `The travel that a center must save, in ${unit ?? "distance"}${hasWeights ? " times weight" : ""}.`,
    suggest: ({ usualDistance, totalWeight, isPriced }) =>
      isPriced ? [] : [round((usualDistance * totalWeight) / 20)],
  },
  "model.outlierPenalty": {
    absent: always("none"),
    unit: ({ unit, isPriced }) => (isPriced ? null : unit),
    help: ({ isPriced }) =>
      isPriced ? "Money for a unit of weight that is left out." : "A distance: a point further than this is left out.",
    suggest: ({ usualDistance, isPriced }) => (isPriced ? [] : [2, 4].map((factor) => round(factor * usualDistance))),
  },
  "model.maxOutliers": {
    isWhole: true,
    absent: ({ expectsOutliers }) => (expectsOutliers ? "no limit" : "0"),
    unit: always("points"),
    help: always("The most points that may be left out, whatever they weigh."),
    suggest: ({ pointCount }) => [0.01, 0.05].map((share) => Math.ceil(round(share * pointCount))),
  },
  "model.rate": describedRule("rate", { unit: ({ unit }) => unit && `per ${unit}` }),
  "model.minCharge": describedRule("minCharge"),
  "model.circuity": describedRule("circuity"),
  "model.moveCost": describedRule("moveCost", {
    help: ({ hasCurrentSites }) => described("moveCost").help + (hasCurrentSites ? "" : " No point has one yet."),
  }),
  "model.budget": describedRule("budget"),
  "model.volumeScale": describedRule("volumeScale"),
  "solver.timeLimit": { absent: always("60"), help: always("The best plan so far is kept when time runs out.") },
  "solver.gap": {
    absent: always("0.01"),
    unit: always("%"),
    help: always("Stops once proven this close to the best."),
  },
  "solver.nodeLimit": {
    isWhole: true,
    absent: always("no limit"),
    help: always("Stops after this many search nodes."),
  },
  "solver.seed": { isWhole: true, absent: always("0"), help: always("Another seed takes another search path.") },
};

/** An amount of a further demand is set like the field of the first demand that it stands beside. */
const BESIDE = { capacities: "model.capacity", minLoads: "model.minLoad" } as const;

export function fieldOf(key: FieldKey): { name: string; rule: NumberRule } {
  const amount = amountOf(key);
  if (!amount) return { name: settingName(key), rule: NUMBER_RULES[key as NumberKey] };
  const [field, kind] = amount;
  const { absent, help, suggest } = NUMBER_RULES[BESIDE[field]];
  const own = (all: Situation): Situation => ({ ...all, hasDemands: true, totalDemand: all.kinds.get(kind) ?? 0 });
  const rule: NumberRule = {
    absent,
    help: (all) => (all.kinds.has(kind) ? help(own(all)) : "No point has this demand."),
    suggest: (all) => suggest?.(own(all)) ?? [],
  };
  return { name: `${settingName(BESIDE[field])} for ${kind}`, rule };
}
