/** Waiting for work on a service, with its progress on standard error. */
import type { SiteqClient } from "../client/client.js";
import { SiteqError } from "../client/transport.js";
import { Instance } from "../shared/instance.js";
import type { Batch, ResultRow } from "../shared/schema/batch.js";
import { hasEnded, type Job } from "../shared/schema/job.js";
import type { OutputFlags, SubmitFlags } from "./flags.js";
import { print, printJson, say, withStatus } from "./terminal/output.js";
import { describeProgress, endedCount, progressBar } from "./terminal/summary.js";

const NO_WORKER_NOTICE_MS = 3000;

/** Runs `listen` under a status line, until it ends or its signal aborts. */
async function watch(client: SiteqClient, describe: () => string, listen: () => Promise<void>): Promise<void> {
  const timer = setTimeout(async () => {
    const queue = await client.getQueue().catch(() => null);
    if (queue?.workers === 0) say('No worker is running. This waits until one starts: "siteq worker".');
  }, NO_WORKER_NOTICE_MS);
  try {
    await withStatus(describe, listen);
  } catch (error) {
    if ((error as Error).name !== "AbortError") throw error;
  } finally {
    clearTimeout(timer);
  }
}

/** Only the user can end a wait for storage, so it gets a line of its own. */
function sayIfHeld(before: Job | Batch | undefined, { waiting }: Job | Batch): void {
  if (waiting?.code === "storedBytes" && before?.waiting?.code !== waiting.code) say(waiting.message);
}

/** The unit of an unfinished job's objective. Only the goal `radius` has one, and only the data tells it. */
export async function objectiveUnit(client: SiteqClient, job: Job): Promise<string | null> {
  if (job.model.goal !== "radius" || hasEnded(job)) return null;
  const dataset = await client.getDataset(job.datasetId, { include: "data" }).catch(() => null);
  return dataset?.data ? new Instance(dataset.data).unitName : null;
}

/** The last state seen: the final one, unless `signal` aborted. */
export async function watchJob(client: SiteqClient, first: Job, signal?: AbortSignal): Promise<Job> {
  let job = first;
  const unit = await objectiveUnit(client, job);
  const describe = (): string =>
    job.status === "queued" ? "Queued" : describeProgress(job.progress, job.model.goal, unit);
  sayIfHeld(undefined, job);
  await watch(client, describe, async () => {
    for await (const { type, data } of client.events(job.id, { signal })) {
      if (type !== "progress") sayIfHeld(job, data);
      job = type === "progress" ? { ...job, progress: data } : data;
    }
  });
  return job;
}

export async function watchBatch(client: SiteqClient, first: Batch, signal?: AbortSignal): Promise<Batch> {
  let batch = first;
  const startedAt = performance.now();
  const describe = (): string =>
    progressBar(batch, ((endedCount(batch) - endedCount(first)) * 1000) / (performance.now() - startedAt));
  sayIfHeld(undefined, batch);
  await watch(client, describe, async () => {
    for await (const { data } of client.batchEvents(batch.id, { signal })) {
      sayIfHeld(batch, data);
      batch = data;
    }
  });
  return batch;
}

/** A 409 means that the work ended by itself just before the cancel. */
function ignoreConflict(error: unknown): void {
  if (!(error instanceof SiteqError && error.status === 409)) throw error;
}

/** Waits for the job's end. An abort cancels it, and it keeps its best solution. */
export async function finishJob(client: SiteqClient, job: Job, signal: AbortSignal): Promise<Job> {
  const last = await watchJob(client, job, signal);
  if (!signal.aborted) return last;
  await client.cancel(job.id).catch(ignoreConflict);
  return client.wait(job.id);
}

/** Waits for the batch's end, with a progress bar. An abort cancels it, and what has ended is kept. */
export async function finishBatch(client: SiteqClient, batch: Batch, signal: AbortSignal): Promise<Batch> {
  const last = await watchBatch(client, batch, signal);
  if (!signal.aborted) return last;
  await client.cancelBatch(batch.id).catch(ignoreConflict);
  return client.waitForBatch(batch.id);
}

export async function allRows(client: SiteqClient, batchId: string): Promise<ResultRow[]> {
  const rows: ResultRow[] = [];
  for await (const row of client.batchResults(batchId)) rows.push(row);
  return rows;
}

/** Prints the id and any new webhook secret of submitted work. With `--detach`, that is the command's whole output. */
export function announce(submitted: Job | Batch, { detach, json }: SubmitFlags & OutputFlags): void {
  const { id, webhook } = submitted;
  if (detach && json) {
    printJson(submitted);
    return;
  }
  if (webhook?.secret && !process.env.SITEQ_WEBHOOK_SECRET)
    say(`The webhook's secret, shown only now: ${webhook.secret}`);
  if (detach) print(id);
  else say(`Submitted ${id}`);
}
