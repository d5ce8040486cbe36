import { InputError } from "../../shared/errors.js";
import { MOST_THREADS } from "../../shared/machine.js";
import type { Data } from "../../shared/schema/data.js";
import type { JobRequest } from "../../shared/schema/job.js";
import type { Progress, Result } from "../../shared/schema/result.js";
import { loadSettings } from "../../shared/settings.js";
import { parseTask } from "../../shared/validate/task.js";
import { localPool } from "./local.js";

/** A job request that holds its data. */
export type SolveRequest = Pick<JobRequest, "model" | "solver"> & { data: Data };

export interface SolveOptions {
  /** An abort resolves with the best solution so far, and `stoppedBy: "cancel"`. */
  signal?: AbortSignal;
  onProgress?: (progress: Progress) => void;
  onLog?: (line: string) => void;
  /**
   * The cores for this solve. It never changes an answer that no clock stopped. Default: all, or a share of them beside
   * other calls.
   */
  threads?: number;
}

/**
 * Solves one problem on this machine, with no Redis and without blocking the event loop. Calls run side by side, up to
 * one a core, in processes that stay warm between calls and do not keep the program from exiting.
 */
export async function solve(request: SolveRequest, options: SolveOptions = {}): Promise<Result> {
  const { signal, onProgress, onLog, threads } = options;
  if (threads !== undefined && !(Number.isInteger(threads) && threads >= 1 && threads <= MOST_THREADS)) {
    throw new InputError(`The option threads must be a whole number from 1 to ${MOST_THREADS}.`);
  }
  const task = parseTask(request, loadSettings().limits);
  return localPool().solve(task, { signal, onProgress, onLog, threads });
}
