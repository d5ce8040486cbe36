/** Reads one job or batch. */
import type { Batch } from "../schema/batch.js";
import type { Job } from "../schema/job.js";
import type { Result } from "../schema/result.js";
import type { Backend, Reply } from "./backend.js";
import { loadReading } from "./datasets.js";
import { BlobLostError } from "./errors.js";
import { parseId } from "./ids.js";
import type { Subject } from "./types.js";
import { type BatchView, type JobView, loadBlobs, loadSpec, toBatch, toJob, toResult } from "./views.js";

export interface Snapshot<Value> {
  version: number;
  value: Value;
}

interface Found {
  job: JobView;
  part?: string;
}

/** Runs a script on the job or batch with a public id. `null` if this owner has none. */
export async function runOn<Fields = object>(
  backend: Backend,
  script: string,
  { owner, subject, id }: { owner: string; subject: Subject; id: string },
  args: object = {},
): Promise<Reply<Fields> | null> {
  const ref = parseId(subject, id);
  const reply = ref && (await backend.run<Fields>(script, { ...args, ...ref, owner }));
  return reply?.refused === "missing" ? null : reply;
}

/** Tries again if a blob is missing, because it may have been replaced or deleted since Redis gave its name. */
export function despiteChanges<Value>(read: () => Promise<Value>): Promise<Value> {
  return read().catch((error: unknown) => (error instanceof BlobLostError ? read() : Promise.reject(error)));
}

/** Reads a job with one of its large parts. `finalAssignment` is the assignment, but only once the job has ended. */
export function readPart(
  backend: Backend,
  owner: string,
  id: string,
  wanted: "finalAssignment" | "assignment" | "log" | "history",
): Promise<Found | null> {
  return despiteChanges(async () => {
    const args = { part: wanted, withoutCenters: !/assignment/i.test(wanted) };
    const found = await runOn<Found>(backend, "read-job", { owner, subject: "job", id }, args);
    if (!found) return null;
    const [job, part] = await Promise.all([loadBlobs(backend, found.job), backend.blobs.read(found.part)]);
    return { job, part };
  });
}

export async function readJob(backend: Backend, owner: string, id: string): Promise<Snapshot<Job> | null> {
  const found = await readPart(backend, owner, id, "finalAssignment");
  const spec = found && (await loadSpec(backend, found.job));
  if (!spec) return null;
  const reading = await loadReading(backend, owner, spec.datasetId);
  const value = { ...toJob(found.job, spec, found.part), ...(reading && { reading }) };
  return { version: found.job.state.version, value };
}

export async function readSolution(
  backend: Backend,
  owner: string,
  id: string,
): Promise<{ job: Job; result: Result | null } | null> {
  const found = await readPart(backend, owner, id, "assignment");
  const spec = found && (await loadSpec(backend, found.job));
  if (!spec) return null;
  const job = toJob(found.job, spec, found.part);
  return { job, result: job.result ?? (found.part ? toResult(found.job, found.part) : null) };
}

export async function readLog(backend: Backend, owner: string, id: string): Promise<string | null> {
  const found = await readPart(backend, owner, id, "log");
  return found && (found.part ?? "");
}

export async function readBatch(backend: Backend, owner: string, id: string): Promise<Snapshot<Batch> | null> {
  const found = await runOn<{ batch: BatchView }>(backend, "read-batch", { owner, subject: "batch", id });
  return found && { version: found.batch.version, value: toBatch(found.batch) };
}
