/** Cancel, retry and delete. */
import { createHash } from "node:crypto";
import { unfinishedLimit } from "../owner-limits.js";
import type { Batch } from "../schema/batch.js";
import type { Job } from "../schema/job.js";
import type { Backend } from "./backend.js";
import { ConflictError, TooManyJobsError } from "./errors.js";
import { readBatch, readJob, runOn } from "./read.js";
import type { Subject } from "./types.js";

function expectCancelled<Value extends Job | Batch>(subject: Subject, value: Value | undefined): Value | null {
  if (!value || value.status === "cancelled") return value ?? null;
  throw new ConflictError(`The ${subject} has already ended as ${value.status}, and cannot be cancelled.`);
}

/** Runs a script over a batch, one range of jobs at a time, and then reads the batch. */
async function walk(backend: Backend, script: string, owner: string, id: string): Promise<Batch | undefined> {
  const { most, description } = unfinishedLimit(backend.settings, owner);
  let from: number | undefined = 0;
  while (from !== undefined) {
    const args: object = { from, limit: most };
    const reply = await runOn<{ next?: number }>(backend, script, { owner, subject: "batch", id }, args);
    if (reply?.refused === "limit") throw new TooManyJobsError(description);
    if (reply?.refused === "cancelled")
      throw new ConflictError("A cancelled batch cannot be retried. Submit it again.");
    from = reply?.next;
  }
  return (await readBatch(backend, owner, id))?.value;
}

export async function cancelJob(backend: Backend, owner: string, id: string): Promise<Job | null> {
  await runOn(backend, "cancel-job", { owner, subject: "job", id });
  return expectCancelled("job", (await readJob(backend, owner, id))?.value);
}

export async function cancelBatch(backend: Backend, owner: string, id: string): Promise<Batch | null> {
  return expectCancelled("batch", await walk(backend, "cancel-batch", owner, id));
}

/** A repeat with the `key` of the job's last retry changes nothing. */
export async function retryJob(backend: Backend, owner: string, id: string, key?: string): Promise<Job | null> {
  const { most, description } = unfinishedLimit(backend.settings, owner);
  const args = { limit: most, retryKey: key && createHash("sha256").update(key).digest("base64url") };
  const reply = await runOn<{ status?: string }>(backend, "retry-job", { owner, subject: "job", id }, args);
  switch (reply?.refused) {
    case "status":
      throw new ConflictError(`The job is ${reply.status}, and only a failed job can be retried.`);
    case "invalid":
      throw new ConflictError("The job's request is invalid, so it cannot run. Correct it, and submit it again.");
    case "cancelled":
      throw new ConflictError("A job of a cancelled batch cannot be retried. Submit it again.");
    case "limit":
      throw new TooManyJobsError(description);
    default:
      return (await readJob(backend, owner, id))?.value ?? null;
  }
}

export async function retryBatch(backend: Backend, owner: string, id: string): Promise<Batch | null> {
  return (await walk(backend, "retry-batch", owner, id)) ?? null;
}

export async function deleteGroup(backend: Backend, owner: string, subject: Subject, id: string): Promise<boolean> {
  const reply = await runOn<{ more?: boolean }>(backend, "delete", { owner, subject, id });
  if (reply?.refused === "inBatch") throw new ConflictError("The job is part of a batch. Delete the batch.");
  if (reply?.refused === "unfinished") throw new ConflictError(`The ${subject} has not ended. Cancel it first.`);
  if (reply?.more) await tidy(backend);
  return reply !== null;
}

/** Frees all that has expired, but for its blobs, which `Blobs.collect` then removes. */
export async function tidy(backend: Backend): Promise<void> {
  while ((await backend.run<{ more: boolean }>("tidy")).more);
}
