/** What must hold once the soak's work has ended, and once its retention has. */
import { setTimeout as sleep } from "node:timers/promises";
import { Redis } from "ioredis";
import { SiteqClient } from "../../client/client.js";
import { createLogger } from "../../shared/logger.js";
import type { Job } from "../../shared/schema/job.js";
import { loadSettings } from "../../shared/settings.js";
import { Store } from "../../shared/store/index.js";
import type { Fleet } from "./fleet.js";
import type { Receiver } from "./receiver.js";
import { costOf, type Expected } from "./workload.js";

/** The wait for the blobs to go ends when their number has not fallen for this long. */
const STANDSTILL_MS = 30_000;

export type Check = [name: string, found: number, right: number];

async function listAll(client: SiteqClient): Promise<Job[]> {
  const jobs: Job[] = [];
  for (let cursor: string | null | undefined; cursor !== null; ) {
    const page = await client.listJobs({ limit: 1000, cursor });
    jobs.push(...page.items);
    cursor = page.next;
  }
  return jobs;
}

export async function audit(fleet: Fleet, receiver: Receiver, expected: Expected): Promise<Check[]> {
  const client = new SiteqClient({ url: fleet.urls[0] });
  const jobs = await listAll(client);
  const isOptimum = (id: string, cost?: number | null): boolean =>
    Math.abs((cost ?? NaN) - (expected.optima.get(id) ?? NaN)) < 1e-6;
  const isRight = ({ id, status, result }: Job): boolean =>
    status === "completed" && result?.outcome === "optimal" && isOptimum(id, result.objective);
  const batches = await Promise.all([...expected.batches.keys()].map((id) => client.getBatch(id)));
  const exact = batches.filter(({ id, status, counts: { completed, ...others } }) => {
    return status === "completed" && completed === expected.batches.get(id) && !Object.values(others).some(Boolean);
  });
  let readBack = 0;
  for (const [id, points] of expected.large) {
    const solution = await client.getSolution(id).catch(() => null);
    if (solution?.assignment && isOptimum(id, costOf(points, solution.assignment))) readBack++;
  }
  const failed = jobs.filter(({ status }) => status === "failed");
  const deadly = failed.filter(({ id, error }) => id === expected.deadly && error?.code === "worker_lost");

  const settings = loadSettings(fleet.env);
  const store = new Store(settings, createLogger({ ...settings, logLevel: "warn" }));
  const { ended, lostAttempts } = await store.getMetrics().finally(() => store.close());
  console.log(
    `The deadly job killed ${fleet.struck} more workers. ${lostAttempts} attempts were lost, ` +
      `and ${receiver.repeats} webhooks came twice.`,
  );
  const { size } = expected.optima;
  const notified = expected.notified.filter((id) => receiver.events.get(id)?.size === 1);
  return [
    ["Jobs in the store, with the deadly one", jobs.length, size + 1],
    ["Jobs with the proven, right optimum", jobs.filter(isRight).length, size],
    ["Large solutions that read back with that cost", readBack, expected.large.size],
    ["Deadly jobs that failed with `worker_lost`", deadly.length, 1],
    ["Other jobs that failed", failed.length - deadly.length, 0],
    ["Endings counted", ended.completed + ended.failed + ended.cancelled, size + 1],
    ["Batches with exact counts", exact.length, expected.batches.size],
    ["Webhooks that arrived, each with one id and body", notified.length, expected.notified.length],
    ["Webhooks with a bad signature", receiver.forgeries, 0],
    ["Backlog left", (await client.getQueue()).backlog, 0],
  ];
}

/** Redis's clock cannot be moved on, so the times of expiry are moved back. The workers do the rest. */
async function endRetention(fleet: Fleet): Promise<void> {
  const redis = new Redis(await fleet.redis.primaryUrl());
  try {
    for (const set of [...(await redis.keys("{siteq}:expiry:*")), "{siteq}:blobs:garbage"]) {
      const members = await redis.zrange(set, "0", "-1");
      await Promise.all(members.map((member) => redis.zadd(set, "XX", 0, member)));
    }
  } finally {
    redis.disconnect();
  }
}

export async function auditRetention(fleet: Fleet, expected: Expected): Promise<Check[]> {
  const client = new SiteqClient({ url: fleet.urls[0] });
  const stored = await fleet.blobs.count();
  console.log(`The blob store held ${stored} blobs.\n`);
  await endRetention(fleet);
  let left = stored;
  for (let fellAt = performance.now(); left > 0 && performance.now() - fellAt < STANDSTILL_MS; ) {
    await sleep(500);
    const count = await fleet.blobs.count();
    if (count < left) fellAt = performance.now();
    left = count;
  }
  const least = 2 * expected.large.size;
  return [
    ["Blobs before retention, up to two for each large job", Math.min(stored, least), least],
    ["Blobs left after retention", left, 0],
    ["Jobs left after retention", (await listAll(client)).length, 0],
  ];
}
