/** The user's own names and units for what a result counts. It runs in a browser too. */
import { Instance } from "../instance.js";
import type { Data, Reading } from "../schema/data.js";
import type { ModelSettings } from "../schema/model.js";
import type { Result, Terms } from "../schema/result.js";
import { formatDistance, formatNumber } from "./numbers.js";

/** A result with as much of its question as is at hand. A job is one, and so is `{ ...job, data }`. */
export interface Answer {
  result: Result | null;
  model?: ModelSettings;
  data?: Data | null;
  /** A job and a dataset give this without the data. */
  reading?: Reading;
}

const LONGEST_NAME = 60;

export function readingOf({ reading, data }: Pick<Answer, "reading" | "data">): Reading {
  return reading ?? data?.source?.reading ?? {};
}

/** A header may be long, or span lines. */
export function shortName(name: string | undefined): string | null {
  const letters = [...(name ?? "").replace(/[\s\p{Cc}]+/gu, " ").trim()];
  return letters.length > LONGEST_NAME ? `${letters.slice(0, LONGEST_NAME).join("")}…` : letters.join("") || null;
}

/** Whether weights say anything that counts of points do not. */
export function isWeighted({ summary, centers, assignment }: Result): boolean {
  if (!summary) return false;
  if (assignment && summary.totalWeight !== assignment.length) return true;
  return (centers ?? []).some(({ size, weight }) => size !== weight);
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
  const { result, data } = answer;
  if (result?.terms) return result.terms;
  const { used = {}, distanceUnit } = readingOf(answer);
  const hasWeights = (result && isWeighted(result)) || varies(data, "weight");
  const hasDemands = result?.centers?.some(({ size, load }) => size !== load) || varies(data, "demand");
  const weight = shortName(used.weight) ?? (hasWeights ? "weight" : null);
  const unit = result?.summary?.unit ?? (data && new Instance(data).unit) ?? shortName(distanceUnit);
  const column = shortName(used.distance);
  const distance = column ?? (data?.metric === "sqeuclidean" ? "squared distance" : "distance");
  return {
    weight,
    demand: shortName(used.demand) ?? (hasDemands ? "demand" : null),
    distance,
    unit,
    costUnit: weight ? `${weight} × ${unit ?? distance}` : (unit ?? column),
    ...(hasMadeUpIds(answer, "sites") && { madeUpSiteIds: true }),
  };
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

/** A word of help for the cost, which would otherwise read as money. */
export function costHelp(terms: Terms, result: Result | null): string {
  const { weight, distance, unit } = terms;
  const each = `${weight ? `${weight} times its ` : ""}${distance}${unit ? ` in ${unit}` : ""}`;
  const extras = [result?.cost?.opening && "opening costs", result?.cost?.outliers && "penalties for outliers"];
  const plus = extras.filter(Boolean).join(" and ");
  return `The cost is the sum of each served point's ${each}${plus && `, plus ${plus}`}.`;
}
