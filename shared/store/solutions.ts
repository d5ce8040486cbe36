/** Reads the whole results of a batch, in parts whose size does not depend on the batch's. */
import pLimit from "p-limit";
import type { JobSolution } from "../schema/batch.js";
import type { Backend } from "./backend.js";
import { BlobLostError } from "./errors.js";
import { jobIdOf } from "./ids.js";
import { BLOBS_AT_ONCE } from "./list.js";
import { runOn } from "./read.js";
import type { StoredSpec } from "./sweeps.js";
import { type JobView, loadBlobs, loadSpec, toResult } from "./views.js";

/** The code of a solution's error if a blob of its result is missing or damaged. */
export const RESULT_LOST = "result_lost";

export interface EndedJob {
  solution: JobSolution;
  spec: StoredSpec;
}

export interface EndedJobs {
  items: EndedJob[];
  /** The index to go on from. It is absent at the batch's end. */
  next?: number;
}

/** The ended jobs from index `from` on, and at most `limit` of them. */
export interface EndedQuery {
  from: number;
  limit?: number;
}

type WholeView = JobView & { assignment?: string };

async function loadResult(backend: Backend, view: WholeView): Promise<Pick<JobSolution, "error" | "result">> {
  try {
    const [loaded, assignment] = await Promise.all([loadBlobs(backend, view), backend.blobs.read(view.assignment)]);
    return { error: JSON.parse(view.state.error ?? "null"), result: toResult(loaded, assignment) };
  } catch (error) {
    if (!(error instanceof BlobLostError)) throw error;
    return { error: { code: RESULT_LOST, message: error.message }, result: null };
  }
}

async function readOnce(backend: Backend, owner: string, id: string, query: EndedQuery): Promise<EndedJobs | null> {
  const batch = { owner, subject: "batch", id } as const;
  const page = await runOn<{ items?: WholeView[]; next?: number }>(backend, "read-ended", batch, query);
  if (!page) return null;
  const views = page.items ?? [];
  const ends = await pLimit(BLOBS_AT_ONCE).map(views, (view) => loadResult(backend, view));
  const items: EndedJob[] = [];
  for (const [at, view] of views.entries()) {
    const spec = await loadSpec(backend, view);
    if (!spec) return null;
    const solution: JobSolution = {
      index: view.index,
      jobId: jobIdOf(view),
      label: JSON.parse(view.label),
      metadata: JSON.parse(view.metadata ?? "null"),
      params: spec.params ?? {},
      status: view.state.status,
      ...ends[at],
    };
    items.push({ solution, spec });
  }
  return { items, next: page.next };
}

/** It reads again if a blob is missing, because the batch may have been retried or deleted since Redis gave its name. */
export async function readEnded(
  backend: Backend,
  owner: string,
  id: string,
  query: EndedQuery,
): Promise<EndedJobs | null> {
  const page = await readOnce(backend, owner, id, query);
  const isWhole = !page?.items.some(({ solution }) => solution.error?.code === RESULT_LOST);
  return isWhole ? page : readOnce(backend, owner, id, query);
}
