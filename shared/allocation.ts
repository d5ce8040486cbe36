/** Reads who serves whom, from an allocation or a result. */
import type { Result } from "./schema/result.js";
import { type Allocation, OUTLIER } from "./task.js";

/** Visits each point that goes whole to one place, with a share of 1, and each share of a divided one, in the points' order. */
export function forEachPart(
  { assignment, splits }: Allocation<ArrayLike<number>>,
  visit: (point: number, site: number, share: number) => void,
): void {
  const divided = splits?.length ? new Map(splits.map(({ point, shares }) => [point, shares])) : null;
  for (let point = 0; point < assignment.length; point++) {
    const shares = divided?.get(point);
    if (!shares) visit(point, assignment[point], 1);
    else for (const { site, share } of shares) visit(point, site ?? OUTLIER, share);
  }
}

export function idleIn({ centers }: Pick<Result, "centers">): number[] {
  return (centers ?? []).filter(({ size, required }) => size === 0 && !required).map(({ site }) => site);
}

/** `null` if the result has no assignment. */
export function allocationOf(result: Pick<Result, "assignment" | "splits" | "centers">): Allocation | null {
  if (!result.assignment) return null;
  const assignment = Int32Array.from(result.assignment, (site) => site ?? OUTLIER);
  return { assignment, splits: result.splits, idle: idleIn(result) };
}
