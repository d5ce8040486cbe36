import type { HistoryPoint } from "../../shared/schema/job.js";

/** Each point comes at least this many times later than the last one, so a solve of a day has under 250 points. */
const SPACING = 1.07;
const LEAST_STEP_SECONDS = 0.001;

/** Chooses the points of a solve's history, which is the course of its best objective and its bound. */
export class HistorySampler {
  /** `last` is the last point of earlier attempts. */
  constructor(private last?: HistoryPoint) {}

  isDue(seconds: number): boolean {
    return !this.last || seconds >= Math.max(this.last[0] * SPACING, this.last[0] + LEAST_STEP_SECONDS);
  }

  /** Returns the point to store, or `null` if neither value has changed since the last one. */
  take(seconds: number, objective: number, bound: number): HistoryPoint | null {
    if (objective === this.last?.[1] && bound === this.last[2]) return null;
    this.last = [Math.round(seconds * 1e4) / 1e4, objective, bound];
    return this.last;
  }
}
