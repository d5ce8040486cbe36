/** Runs a job or a sweep on this machine, and reports it in the shapes of the API. */
import { setMaxListeners } from "node:events";
import * as z from "zod";
import { messageOf } from "../../../shared/errors.js";
import type { Limits } from "../../../shared/limits.js";
import { defaultSlots, MOST_THREADS } from "../../../shared/machine.js";
import type { Batch } from "../../../shared/schema/batch.js";
import type { Data } from "../../../shared/schema/data.js";
import { INVALID_REQUEST, type Job } from "../../../shared/schema/job.js";
import type { Progress, Result } from "../../../shared/schema/result.js";
import { newGroupId } from "../../../shared/store/ids.js";
import { type JobView, packResult, toBatch, toJob, toRow } from "../../../shared/store/views.js";
import {
  type JobSpec,
  type PlanContext,
  packBatch,
  packJob,
  parseJson,
  parseShape,
  planBatch,
  planJob,
} from "../../../shared/validate/index.js";
import { localPool } from "../../../solver/pool/local.js";
import { SolverCrashError } from "../../../solver/pool/pool.js";
import { ReuseFinder } from "../../../worker/reuse.js";
import { EndedJobs } from "./ended-jobs.js";
import { handOver } from "./files.js";
import type { Send, SolveOrder } from "./protocol.js";

const threadsSchema = z.int().min(1).max(MOST_THREADS).optional();

/** The jobs all have the same data. */
interface Plan {
  total: number;
  job(index: number): JobSpec;
  data: JobSpec["data"];
  reuse?: true;
}

interface Ending {
  status: "completed" | "failed" | "cancelled";
  result?: Result;
  error?: Job["error"];
}

async function planOf({ kind, datasets }: SolveOrder, body: Buffer, limits: Limits): Promise<Plan> {
  const submission = (kind === "job" ? packJob : packBatch)(parseJson(body, limits), limits);
  const findSummary: PlanContext["findSummary"] = async (id) => datasets.find((own) => own.id === id)?.summary ?? null;
  const context: PlanContext = { limits, webhookAllow: [], secret: "", findSummary };
  const { data = "" } = submission.request;
  if (kind === "batch") return { ...(await planBatch(submission, context)), data, reuse: submission.reuse };
  const spec = await planJob(submission, context);
  return { total: 1, job: (): JobSpec => spec, data };
}

export async function solveAll(
  order: SolveOrder,
  [body, held]: Buffer[],
  limits: Limits,
  send: Send,
  signal: AbortSignal,
): Promise<void> {
  const { kind } = order;
  const threads = parseShape(threadsSchema, order.threads ?? undefined, ["threads"]);
  const { total, job, data: given, reuse } = await planOf(order, body, limits);
  const { label, metadata } = job(0);
  const datasetId = typeof given === "string" ? given : handOver(given, send);
  const data: Data = JSON.parse(new TextDecoder().decode(typeof given === "string" ? held : given.json));
  const stored = { label: JSON.stringify(label), metadata: JSON.stringify(metadata) };
  const group = { group: newGroupId(), createdAt: Date.now(), ...stored };
  const counts: Batch["counts"] = { queued: total, running: 0, completed: 0, failed: 0, cancelled: 0 };
  const ended = new EndedJobs();
  const finder = new ReuseFinder(ended);

  function reportBatch(status: Batch["status"]): void {
    const finishedAt = status === "running" ? undefined : Date.now();
    if (kind === "batch") send({ state: toBatch({ ...group, version: 0, status, total, counts, reuse, finishedAt }) });
  }

  async function solve(index: number, spec: JobSpec, onProgress?: (progress: Progress) => void): Promise<Ending> {
    if (spec.fault) return { status: "failed", error: { code: INVALID_REQUEST, message: spec.fault } };
    if (signal.aborted) return { status: "cancelled" };
    const own = { data, model: spec.model, solver: spec.solver };
    try {
      const inherited = reuse && (await finder.find({ group: group.group, job: index }, datasetId, own));
      const options = { dataKey: datasetId, signal, onProgress, onEnd: inherited?.onEnd, threads };
      const result = await localPool().solve(inherited?.task ?? own, options);
      if (result.stoppedBy === "cancel") return { status: "cancelled", result: result.assignment ? result : undefined };
      if (inherited) ended.add(index, result, inherited);
      return { status: "completed", result };
    } catch (error) {
      const code = error instanceof SolverCrashError ? error.code : "internal_error";
      return { status: "failed", error: { code, message: messageOf(error) } };
    }
  }

  async function run(index: number): Promise<void> {
    const spec = { ...job(index), datasetId };
    const state = { status: "running", attempts: 1, version: 0, startedAt: Date.now() } as const;
    const running: JobView = { ...group, kind, index, state };
    const report = (progress: Progress | null): void => send({ state: { ...toJob(running, spec), progress } });
    if (kind === "job") report(null);
    const { status, result, error } = await solve(index, spec, kind === "job" ? report : undefined);
    const end = { ...state, status, finishedAt: Date.now(), error: JSON.stringify(error) };
    const view: JobView = { ...running, state: end, result: result && packResult(result) };
    const whole: Job = { ...toJob(view, spec), reading: data.source?.reading, result: result ?? null };
    counts[status]++;
    send({ row: toRow(view, spec) }, [Buffer.from(JSON.stringify(whole))]);
  }

  async function fillSlot(): Promise<void> {
    while (counts.queued > 0) {
      const index = total - counts.queued--;
      counts.running++;
      reportBatch("running");
      await run(index);
      counts.running--;
    }
    reportBatch("running");
  }

  setMaxListeners(0, signal);
  await Promise.all(Array.from({ length: Math.min(total, defaultSlots(threads)) }, fillSlot));
  reportBatch(counts.cancelled > 0 ? "cancelled" : "completed");
}
