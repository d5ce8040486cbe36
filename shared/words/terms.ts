/** The user's own names and units for what a result counts. It runs in a browser too. */
import { Instance } from "../instance.js";
import type { Data, Reading } from "../schema/data.js";
import type { ModelSettings } from "../schema/model.js";
import type { Center, Result, Terms } from "../schema/result.js";
import { COST_NAMES, pricedKinds } from "./money.js";
import { inWords, namesToKeep, shortName } from "./names.js";
import { formatDistance, formatNumber, roundedCount } from "./numbers.js";

/** A result with as much of its question as is at hand. A job is one, and so is `{ ...job, data }`. */
export interface Answer {
  result: Result | null;
  model?: ModelSettings;
  data?: Data | null;
  /** A job and a dataset give this without the data. */
  reading?: Reading;
}

/** The settings that multiply a figure, so that two results mean different things if they differ in one. */
const FACTORS = ["volumeScale", "rate", "circuity"] as const;

export function readingOf({ reading, data }: Pick<Answer, "reading" | "data">): Reading {
  return reading ?? data?.source?.reading ?? {};
}

/** Whether weights say anything that counts of points do not. */
export function isWeighted({ summary, centers, assignment, terms }: Result): boolean {
  if (!summary || terms?.weight === null) return false;
  if (assignment && summary.totalWeight !== assignment.length) return true;
  return (centers ?? []).some(({ size, weight }) => size !== weight);
}

/** How many points are left out, with a part of one in proportion. `null` if the result does not list them. */
export function leftOutCount({ outliers, splits = [], assignment }: Result): number | null {
  if (!outliers) return null;
  const whole = outliers.length - splits.filter(({ point }) => assignment?.[point] === null).length;
  const parts = splits.map(({ shares }) => shares.find(({ site }) => site === null)?.share ?? 0);
  return roundedCount(parts.reduce((sum, part) => sum + part, whole));
}

/** How many points are served, in the same way. The centers' sizes count a divided point more than once. */
export function servedCount(result: Result): number {
  const { assignment, splits, centers } = result;
  if (assignment && splits?.length) return assignment.length - (leftOutCount(result) ?? 0);
  return centers?.reduce((sum, { size }) => sum + size, 0) ?? 0;
}

/** The centers that serve nobody, where a closing cost or a group may be why they are open. */
export function idleCenters({ result, model }: Answer): Center[] {
  const mayIdle = result?.terms?.costKinds?.includes("closing") || model?.groups?.length;
  return (mayIdle && result?.centers?.filter(({ size }) => size === 0)) || [];
}

function varies(data: Answer["data"], field: "weight" | "demand"): boolean {
  return data?.points?.some((point) => !Array.isArray(point) && (point[field] ?? 1) !== 1) ?? false;
}

/** Whether the reader made the ids of these places, so that another file may give the same place another id. */
export function hasMadeUpIds(answer: Answer, places: "points" | "sites"): boolean {
  const { data, result } = answer;
  if (!data && places === "sites" && result?.terms) return result.terms.madeUpSiteIds ?? false;
  const named = places === "sites" && data && new Instance(data).sitesArePoints ? "points" : places;
  return readingOf(answer).madeUpIds?.includes(named) ?? false;
}

/** The unit of the distances in a result or a batch's row. */
export function unitOf(figures: Pick<Result, "terms" | "summary"> | null | undefined): string | null {
  return figures?.terms?.unit ?? figures?.summary?.unit ?? null;
}

/** The result's own terms, or failing that what the rest of the answer tells. */
export function termsOf(answer: Answer): Terms {
  const { result, data, model } = answer;
  if (result?.terms) return result.terms;
  const { used = {}, distanceUnit } = readingOf(answer);
  const hasWeights = data ? varies(data, "weight") : result && isWeighted(result);
  const hasDemands = data ? varies(data, "demand") : result?.centers?.some(({ size, load }) => size !== load);
  const weight = shortName(used.weight) ?? (hasWeights ? "weight" : null);
  const unit = result?.summary?.unit ?? (data && new Instance(data).unit) ?? shortName(distanceUnit);
  const column = shortName(used.distance);
  const distance = column ?? (data?.metric === "sqeuclidean" ? "squared distance" : "distance");
  const costKinds = pricedKinds(data, model);
  const factors = FACTORS.filter((name) => (model?.[name] ?? 1) !== 1);
  return {
    weight,
    demand: shortName(used.demand) ?? (hasDemands ? "demand" : null),
    distance,
    unit,
    costUnit: costKinds ? null : weight ? `${weight} × ${unit ?? distance}` : (unit ?? column),
    ...(hasMadeUpIds(answer, "sites") && { madeUpSiteIds: true }),
    ...(costKinds && { costKinds }),
    ...Object.fromEntries(factors.map((name) => [name, model?.[name]])),
    ...(data && model && namesToKeep(data, model)),
  };
}

/** Says of each factor in which two plans differ what it is in each. `sides` names the plans. */
export function factorNotes(a: Terms, b: Terms, sides: [string, string]): string[] {
  const words = {
    volumeScale: ["Volumes are multiplied by", "the volume"],
    rate: ["The rate is", "the rate"],
    circuity: ["Distances are multiplied by", "that factor"],
  };
  return FACTORS.filter((name) => a[name] !== b[name]).map((name) => {
    const [lead, cause] = words[name];
    return `${lead} ${a[name] ?? 1} in ${sides[0]} and ${b[name] ?? 1} in ${sides[1]}, so the costs differ by ${cause} as well as by the plan.`;
  });
}

/** A cost with its unit: "1,200 Population × km". */
export function formatCost(cost: number | null | undefined, terms: Terms | undefined): string {
  return typeof cost === "number" && terms?.costUnit ? `${formatNumber(cost)} ${terms.costUnit}` : formatNumber(cost);
}

/** "Population", "the weight" or "the points": what a share is a share of. */
export function wholeOf({ weight }: Terms): string {
  return weight === null ? "the points" : weight === "weight" ? "the weight" : weight;
}

/** A distance within a sentence: "300 km", "a distance of 3" or "300 in drive_time". */
export function distanceInWords(value: number, { distance, unit }: Terms): string {
  const text = formatDistance(value, unit);
  if (unit) return text;
  return /^(squared )?distance$/.test(distance) ? `a ${distance} of ${text}` : `${text} in ${distance}`;
}

/** A word of help for the cost, which says whether it is money. */
export function costHelp(terms: Terms, result: Result | null): string {
  const { weight, distance, unit, costKinds, rate, volumeScale, circuity } = terms;
  const each = `${weight ? `${weight} times its ` : ""}${distance}${unit ? ` in ${unit}` : ""}`;
  const scaled = [
    volumeScale && ` Volumes are multiplied by ${formatNumber(volumeScale)}.`,
    circuity && ` Distances are multiplied by ${formatNumber(circuity)}.`,
  ]
    .filter(Boolean)
    .join("");
  if (costKinds) {
    const kinds = inWords(costKinds.map((kind) => COST_NAMES[kind].toLowerCase()));
    const price = `is priced on each served point's ${each}, at a rate of ${formatNumber(rate ?? 1)}`;
    return `The cost is money for ${kinds}. Transport ${price}.${scaled}`;
  }
  const extras = [result?.cost?.opening && "opening costs", result?.cost?.outliers && "penalties for outliers"];
  const plus = extras.filter(Boolean).join(" and ");
  return `The cost is the sum of each served point's ${each}${plus && `, plus ${plus}`}.${scaled}`;
}
