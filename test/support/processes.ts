/** Real processes that end with their test. */
import { onTestFinished } from "vitest";
import { referenceInstance } from "../../bench/instances.js";
import { listeningAt, listProcesses, siteq, startOwnRedis } from "../../bench/service/processes.js";
import type { RedisConfig } from "../../cli/redis/server.js";
import type { Job } from "../../shared/schema/job.js";
import type { Store } from "../../shared/store/index.js";
import { TEST_ENV } from "./redis.js";
import { OWNER } from "./store.js";

/** It finds solutions at once, and no proof in any time that a test would wait. */
export const ENDLESS = { ...referenceInstance(1, 80), solver: { method: "branch", cuts: [], gap: 0, timeLimit: 600 } };

export function runSiteq(args: (string | number)[], env: Record<string, string>) {
  const command = siteq(args, { ...TEST_ENV, SITEQ_LOG_LEVEL: "info", ...env });
  onTestFinished(async () => void (await command.end("SIGKILL")));
  return command;
}

export function runWorker(env: Record<string, string>, ...flags: (string | number)[]) {
  return runSiteq(["worker", "--concurrency", 1, ...flags], env);
}

export async function runApi(env: Record<string, string>, port = 0) {
  const command = runSiteq(["api", "--port", port], env);
  return { ...command, url: await listeningAt(command) };
}

export async function runRedis(config?: RedisConfig) {
  const redis = await startOwnRedis(config);
  onTestFinished(() => redis.stop());
  return redis;
}

export function childrenOf(parent: number) {
  return listProcesses().flatMap((info) => (info.parent === parent ? [info.pid] : []));
}

export function areGone(pids: number[]) {
  return !listProcesses().some(({ pid }) => pids.includes(pid));
}

/** Resolves with the first state of the job that passes `check`. */
export async function jobWhen(store: Store, id: string, check: (job: Job) => unknown) {
  let last: Job | undefined;
  for await (const { value } of store.watchJob(OWNER, id, { signal: new AbortController().signal })) {
    if (check(value)) return value;
    last = value;
  }
  throw new Error(`The job ended first: ${JSON.stringify(last)}`);
}

export function hasSolution(job: Job) {
  return job.status === "running" && typeof job.progress?.objective === "number";
}
