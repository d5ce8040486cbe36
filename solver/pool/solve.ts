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
}

/**
 * Solves one problem on this machine, with no Redis and without blocking the event loop. Calls run side by side, up to
 * one a core, in processes that stay warm between calls and do not keep the program from exiting.
 */
export async function solve(request: SolveRequest, { signal, onProgress, onLog }: SolveOptions = {}): Promise<Result> {
  return localPool().solve(parseTask(request, loadSettings().limits), { signal, onProgress, onLog });
}
