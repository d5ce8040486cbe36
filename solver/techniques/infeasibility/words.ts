/** The wording that the causes of infeasibility and the advice share. */
import type { PlacedProblem } from "../../costs/placed.js";

export interface Cause {
  /** A sentence without its full stop. */
  text: string;
  /** Changes to the data that bear on it. The advice finds the changes to the settings. */
  hints: string[];
  points?: number[];
  /** Its figures are demands, which `volumeScale` has multiplied. */
  isOfDemand?: boolean;
}

const MOST_NAMED = 5;

export const figure = (value: number): string => String(Number(value.toPrecision(12)));
export const counted = (count: number, noun: string): string => `${count} ${noun}${count === 1 ? "" : "s"}`;

export function listed(items: string[], joint: "and" | "or"): string {
  return items.length < 2 ? items.join("") : `${items.slice(0, -1).join(", ")} ${joint} ${items.at(-1)}`;
}

/** The first few places by id, or by index if they have none. */
export function named(places: number[], idOf?: (place: number) => string | number | undefined): string {
  const first = places.slice(0, MOST_NAMED);
  const ids = first.map((place) => idOf?.(place));
  const names = ids.includes(undefined) ? `index ${first.join(", ")}` : ids.map((id) => JSON.stringify(id)).join(", ");
  return `(${names}${places.length > MOST_NAMED ? ", …" : ""})`;
}

/** One place within a sentence. */
export function nameOf(noun: "point" | "site", place: number, { origin }: PlacedProblem): string {
  const id = noun === "point" ? origin?.pointId(place) : origin?.siteId(place);
  return id === undefined ? `the ${noun} (index ${place})` : JSON.stringify(String(id));
}

export const capitalized = (text: string): string => text[0].toUpperCase() + text.slice(1);

/** What may be left out. */
export function outlierBudget({ maxOutliers, pointCount, origin }: PlacedProblem): string {
  const { minCoverage, maxOutliers: given = null } = origin?.model ?? {};
  const count = minCoverage ? Math.min(given ?? Infinity, pointCount) : maxOutliers;
  const byCount =
    count === 0 ? "no point may be an outlier" : count === 1 ? "1 may be an outlier" : `${count} may be outliers`;
  if (!minCoverage || count === 0) return byCount;
  const byWeight = `${figure(100 * minCoverage)}% of the weight must be served`;
  return count < pointCount ? `${byCount} while ${byWeight}` : byWeight;
}
