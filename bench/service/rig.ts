import { once } from "node:events";
import { type IncomingMessage, request } from "node:http";
import { json } from "node:stream/consumers";
import { setTimeout as sleep } from "node:timers/promises";
import { SiteqClient } from "../../client/client.js";
import type { Batch, BatchRequest } from "../../shared/schema/batch.js";
import type { Job, JobRequest } from "../../shared/schema/job.js";
import type { Result } from "../../shared/schema/result.js";
import type { Environment } from "../../shared/settings.js";
import { blobPoints } from "../instances.js";
import { type Command, listeningAt, siteq, startOwnRedis } from "./processes.js";
import { command } from "./replicas.js";

export interface Row {
  figure: string;
  measured: string;
}

export interface Rig {
  redisUrl: string;
  url: string;
  api: Command;
  client: SiteqClient;
  /** Resolves once it takes jobs. */
  addWorker(slots: number): Promise<Command>;
}

export interface RigOptions {
  settings?: Environment;
  /** The `siteq` command of another build. */
  main?: string;
}

/** Runs `use` on a new durable Redis and an API process. */
export async function withRig<Value>(
  use: (rig: Rig) => Promise<Value>,
  { settings, main }: RigOptions = {},
): Promise<Value> {
  const redis = await startOwnRedis();
  const env = { ...settings, REDIS_URL: redis.url };
  const commands = [siteq(["api", "--port", 0], env, main)];
  try {
    const url = await listeningAt(commands[0]);
    async function addWorker(slots: number): Promise<Command> {
      const worker = siteq(["worker", "--concurrency", slots], env, main);
      commands.push(worker);
      await worker.says(/Worker started/);
      return worker;
    }
    return await use({ redisUrl: redis.url, url, api: commands[0], client: new SiteqClient({ url }), addWorker });
  } finally {
    await Promise.all(commands.map((running) => running.end("SIGTERM")));
    await redis.stop();
  }
}

export async function usedBytes(redisUrl: string): Promise<number> {
  return Number(/used_memory:(\d+)/.exec(String(await command(redisUrl, "INFO", "memory")))?.[1]);
}

/** Prints the rows of each part whose name matches `only`. */
export async function printParts(parts: Record<string, () => Promise<Row[]>>, only?: RegExp): Promise<void> {
  console.log("| Figure | Measured |\n| --- | --- |");
  for (const [name, measure] of Object.entries(parts)) {
    if (only && !only.test(name)) continue;
    for (const { figure, measured } of await measure()) console.log(`| ${figure} | ${measured} |`);
  }
}

export function tenPoints(seed: number): JobRequest {
  const data = { points: blobPoints({ points: 10, blobs: 3, seed }) };
  return { data, model: { maxCenters: 3, capacity: 4, openingCost: 10, outlierPenalty: 30 } };
}

/** Ten-point solves that all differ, over the same range whatever their number. */
export function tinySweep(jobs: number): BatchRequest {
  const sweep = {
    "model.openingCost": Array.from({ length: jobs / 100 }, (_, index) => 1 + (index * 4000) / jobs),
    "model.outlierPenalty": { from: 10, to: 59.5, step: 0.5 },
  };
  return { ...tenPoints(1), sweep };
}

export async function seconds(task: () => Promise<unknown>): Promise<number> {
  const startedAt = performance.now();
  await task();
  return (performance.now() - startedAt) / 1000;
}

/** One request with `Prefer: wait`, through `node:http` to leave out the time that `fetch` itself takes. */
export async function solveAndWait(url: string, job: JobRequest, connection: string = "keep-alive"): Promise<Result> {
  const headers = { "content-type": "application/json", prefer: "wait=60", connection };
  const call = request(`${url}/v1/jobs`, { method: "POST", headers }).end(JSON.stringify(job));
  const [response] = (await once(call, "response")) as [IncomingMessage];
  const ended = (await json(response)) as Job;
  if (ended.result?.outcome !== "optimal") throw new Error(`A job was not solved: ${JSON.stringify(ended)}`);
  return ended.result;
}

/** Throws unless every job completes. */
export async function completion(client: SiteqClient, batch: Batch | Promise<Batch>): Promise<Batch> {
  const ended = await client.waitForBatch((await batch).id);
  if (ended.counts.completed !== ended.total) throw new Error(`Jobs did not complete: ${JSON.stringify(ended)}`);
  return ended;
}

/** Calls `sample` again and again while `task` runs. */
export async function sampling<Value>(task: Promise<Value>, everyMs: number, sample: () => unknown): Promise<Value> {
  const end = task.then(
    () => true,
    () => true,
  );
  do await sample();
  while (!(await Promise.race([end, sleep(everyMs, false)])));
  return task;
}

export function median(values: number[]): number {
  return values.toSorted((a, b) => a - b)[Math.floor(values.length / 2)];
}
