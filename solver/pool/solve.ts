import { defaultSolverMb, thisMachine } from "../../shared/machine.js";
import type { Data } from "../../shared/schema/data.js";
import type { JobRequest } from "../../shared/schema/job.js";
import type { Progress, Result } from "../../shared/schema/result.js";
import { loadSettings } from "../../shared/settings.js";
import { parseTask } from "../../shared/validate/task.js";
import { SolverPool } from "./pool.js";

/** A job request that holds its data. */
export type SolveRequest = Pick<JobRequest, "model" | "solver"> & { data: Data };

export interface SolveOptions {
  /** An abort resolves with the best solution so far, and `stoppedBy: "cancel"`. */
  signal?: AbortSignal;
  onProgress?: (progress: Progress) => void;
  onLog?: (line: string) => void;
}

let pool: SolverPool | undefined;

/**
 * Solves one problem on this machine, with no Redis and without blocking the event loop. Calls run side by side, up to
 * one a core, in processes that stay warm between calls and do not keep the program from exiting.
 */
export async function solve(request: SolveRequest, { signal, onProgress, onLog }: SolveOptions = {}): Promise<Result> {
  const settings = loadSettings();
  const task = parseTask(request, settings.limits);
  // Most callers solve one problem at a time, so each process may take all the memory.
  const { memoryMb = defaultSolverMb(1) } = settings.pool;
  pool ??= new SolverPool({ ...settings.pool, memoryMb, size: thisMachine().cores, lazy: true });
  return pool.solve(task, { signal, onProgress, onLog });
}
