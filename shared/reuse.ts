/** What the ended jobs of a batch with `reuse` leave for its later jobs. docs/batches.md describes the option. */
import type { ModelSettings } from "./schema/model.js";

/** All that decides whether a solution is feasible under a model, and its objective there. It needs no assignment. */
export interface Profile {
  /** The sites that serve a point, in ascending order. */
  sites: number[];
  /** Numbers that solver/techniques/reuse/profile.ts defines. */
  figures: number[];
}

/** A solution that an ended job has stored. */
export interface ListedSolution extends Profile {
  /** The job's index in its batch. */
  job: number;
  /** A failed job may be retried, and then replaces its solution. */
  mayChange: boolean;
}

/** What a completed job has proven, and where a similar job can start. */
export interface Lesson {
  job: number;
  datasetId: string;
  model: ModelSettings;
  infeasible: boolean;
  bound: number | null;
  /** The sites that serve a point in its solution. */
  centers: number[];
  /** Whether multipliers are stored with it. */
  hasMultipliers: boolean;
}
