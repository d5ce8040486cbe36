/** Who serves whom: all that a solution consists of. Its costs and loads follow from this and the request. */
import type { Result, Split } from "./schema/result.js";
import { OUTLIER } from "./task.js";

export interface Allocation<Sites extends ArrayLike<number> = Int32Array> {
  /** Each point's site or `OUTLIER`. For a divided point it is that of its largest share. */
  assignment: Sites;
  /** The divided points. */
  splits?: Split[];
  /** Centers that serve nobody. The required sites need not be among them. */
  idle?: number[];
}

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
