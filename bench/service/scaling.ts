/** One solver-bound sweep on one worker process, and then on two. */
import { isDeepStrictEqual } from "node:util";
import { formatCount } from "../../shared/limits.js";
import type { BatchRequest } from "../../shared/schema/batch.js";
import { referenceInstance } from "../instances.js";
import { completion, type Rig, type Row, seconds } from "./rig.js";

/** With this many points, the queue's overhead is a small part of a job's time. */
const POINTS = 2_000;
/** A new solver process is slow for its first solves, and keeps the other core busy with compiling. */
const WARM_UP_JOBS = 30;

function sweepOf(jobs: number): BatchRequest {
  return { ...referenceInstance(1, POINTS), sweep: { "model.openingCost": { from: 700, to: 699 + jobs } } };
}

async function withOneMoreWorker({ client, addWorker }: Rig, jobs: number): Promise<[number, unknown[]]> {
  await addWorker(1);
  await completion(client, client.submitBatch(sweepOf(WARM_UP_JOBS)));
  const submitted = client.submitBatch(sweepOf(jobs));
  const elapsed = await seconds(() => completion(client, submitted));
  const answers: unknown[] = [];
  for await (const { jobId } of client.batchResults((await submitted).id)) {
    answers.push({ ...(await client.getSolution(jobId)), stats: null });
  }
  return [elapsed, answers];
}

export async function measureScaling(rig: Rig, quick: boolean): Promise<Row[]> {
  const jobs = quick ? 30 : 100;
  const [one, answers] = await withOneMoreWorker(rig, jobs);
  const [two, again] = await withOneMoreWorker(rig, jobs);
  if (!isDeepStrictEqual(answers, again)) throw new Error("One worker and two workers gave different answers");
  return [
    {
      figure: `${jobs} solves of ${formatCount(POINTS)} points, on one worker process and on two`,
      measured: `${one.toFixed(1)} s and ${two.toFixed(1)} s: ${(one / two).toFixed(2)} times, identical answers`,
    },
  ];
}
