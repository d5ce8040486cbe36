/** What a job leaves for later ones, and what a later one takes from that. */
import type { Lesson } from "../../../shared/reuse.js";
import type { ModelSettings } from "../../../shared/schema/model.js";
import type { Result } from "../../../shared/schema/result.js";
import type { LastClaims, Reused, Task } from "../../../shared/task.js";
import { admitsAll, type DataFacts, factsOf, isRelaxation } from "./relaxation.js";

export const REUSE = {
  /** How much a difference in a field of the model counts when similar jobs are sought. Other fields count 1. */
  fieldWeights: { maxCenters: 2, outlierPenalty: 0.5 } as Record<string, number>,
  /** A job tries this many sets of centers from similar jobs. */
  centerSets: 2,
  /** Another job's multipliers are used if they are within this many scales of the job's own guess, on average. */
  farthestMultipliers: 1,
  /** The smoothing parameter with which an ascent starts from another job's multipliers. */
  smoothing: 0.16,
};

/**
 * A claim counts only if the result makes it too, which it does not under `indexOrder` or after the recheck has
 * contradicted it. The bound is the solver's own, because a result rounds its bound up to a near objective.
 */
export function lessonOf(
  job: Pick<Lesson, "job" | "datasetId" | "model">,
  result: Result,
  { state, multipliers }: LastClaims,
): Lesson {
  const stands = result.stoppedBy !== "solverError";
  return {
    ...job,
    infeasible: stands && result.outcome === "infeasible",
    bound: stands && result.bound !== null ? Math.min(result.bound, state.bound ?? 0) : null,
    centers: (result.centers ?? []).filter(({ size }) => size > 0).map(({ site }) => site),
    hasMultipliers: multipliers !== undefined,
  };
}

/** The proofs that hold for `model`, of lessons on its data. */
function proofsFor(model: ModelSettings, lessons: Lesson[], data: DataFacts): Pick<Reused, "bounds" | "infeasible"> {
  return {
    infeasible: lessons.some((lesson) => lesson.infeasible && admitsAll(lesson.model, model, data)),
    bounds: lessons.flatMap(({ bound, model: loose }) =>
      bound && isRelaxation(loose, model, data) ? [{ bound, outlierPenalty: loose.outlierPenalty ?? 0 }] : [],
    ),
  };
}

/** The factors that count as 1 when they are absent. */
const FACTORS: Record<string, number> = { rate: 1, circuity: 1, volumeScale: 1 };

/** From 0 for equal values to 1 for those that have nothing in common. */
function differenceOf(one: unknown, other: unknown): number {
  if (typeof one === "number" && typeof other === "number") return Math.abs(one - other) / (one + other || 1);
  return one === other || JSON.stringify(one ?? []) === JSON.stringify(other ?? []) ? 0 : 1;
}

/** The lessons of the same goal that have a solution, those of the most similar models first, and among equals the latest. */
export function mostSimilar<Own extends Lesson>(model: ModelSettings, lessons: Own[]): Own[] {
  const distanceTo = (other: ModelSettings): number =>
    (Object.keys({ ...model, ...other }) as (keyof ModelSettings)[]).reduce(
      (sum, field) =>
        sum +
        (REUSE.fieldWeights[field] ?? 1) * differenceOf(model[field] ?? FACTORS[field], other[field] ?? FACTORS[field]),
      0,
    );
  return lessons
    .filter((lesson) => (lesson.model.goal ?? "cost") === (model.goal ?? "cost") && lesson.centers.length > 0)
    .map((lesson) => ({ lesson, distance: distanceTo(lesson.model) }))
    .reverse()
    .sort((a, b) => a.distance - b.distance)
    .map(({ lesson }) => lesson);
}

/** The first few different sets of centers. */
function centersOf(similar: Lesson[]): number[][] {
  const sets = new Map<string, number[]>();
  for (const { centers } of similar) if (sets.size < REUSE.centerSets) sets.set(centers.join(), centers);
  return [...sets.values()];
}

/** All that a job of this model takes from lessons on its data, but for the multipliers, which are stored apart. */
export function reusedFrom({ data, model }: Pick<Task, "data" | "model">, lessons: Lesson[]): Reused {
  return { ...proofsFor(model, lessons, factsOf(data)), centers: centersOf(mostSimilar(model, lessons)) };
}
