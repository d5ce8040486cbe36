/** Submits jobs with webhooks while workers, APIs and Redis are killed, and then checks that nothing was lost. */
import { setTimeout as sleep } from "node:timers/promises";
import { parseArgs } from "node:util";
import { SiteqClient } from "../../client/client.js";
import { createLogger } from "../../shared/logger.js";
import type { Job } from "../../shared/schema/job.js";
import { loadSettings } from "../../shared/settings.js";
import { Store } from "../../shared/store/index.js";
import { seededRandom } from "../instances.js";
import { type Fleet, startFleet, VICTIMS } from "./fleet.js";
import { type Receiver, startReceiver } from "./receiver.js";
import { type Expected, JOBS_A_ROUND, submitRound } from "./workload.js";

const DRAIN_MS = 120_000;

const SETTINGS = {
  SITEQ_WEBHOOK_ALLOW: "loopback",
  SITEQ_WEBHOOK_RETRY_SECONDS: "0.2",
  SITEQ_LEASE_SECONDS: "4",
  // With a kill every second, one job could lose three attempts by chance, and would then fail by design.
  SITEQ_MAX_ATTEMPTS: "10",
};

/** Each round's kill falls while its jobs are being submitted and run. */
async function torment(fleet: Fleet, receiver: Receiver, kills: number, seed: number): Promise<Expected> {
  const random = seededRandom(seed);
  const clients = fleet.urls.map((url) => new SiteqClient({ url }));
  const expected: Expected = { optima: new Map(), batches: new Map(), notified: [] };
  await Promise.all(clients.map((client) => client.getQueue()));
  for (let round = 0; round < kills; round++) {
    // The first rounds hit every kind, however short the run.
    const victim = VICTIMS[round < VICTIMS.length ? round : Math.floor(random() * VICTIMS.length)];
    const [afterMs, which, downMs] = [random() * 400, Math.floor(random() * 2), random() * 500];
    const killing = sleep(afterMs).then(() => fleet.kill(victim, which, downMs));
    await Promise.all([submitRound(clients, round, receiver.webhook, expected).finally(() => killing), killing]);
    console.error(`Kill ${round + 1} of ${kills}: ${victim}`);
  }
  const deadline = Date.now() + DRAIN_MS;
  const isNotified = (): boolean => expected.notified.every((id) => receiver.events.has(id));
  while (Date.now() < deadline && ((await clients[0].getQueue()).backlog > 0 || !isNotified())) await sleep(200);
  return expected;
}

/** Rows of a check's name, what was found, and what is right. */
async function audit(fleet: Fleet, receiver: Receiver, expected: Expected): Promise<[string, number, number][]> {
  const client = new SiteqClient({ url: fleet.urls[0] });
  const jobs: Job[] = [];
  for (let cursor: string | null | undefined; cursor !== null; ) {
    const page = await client.listJobs({ limit: 1000, cursor });
    jobs.push(...page.items);
    cursor = page.next;
  }
  const isRight = ({ id, status, result }: Job): boolean =>
    status === "completed" &&
    result?.outcome === "optimal" &&
    Math.abs((result.objective ?? NaN) - (expected.optima.get(id) ?? NaN)) < 1e-6;
  const batches = await Promise.all([...expected.batches.keys()].map((id) => client.getBatch(id)));
  const exact = batches.filter(({ id, status, counts: { completed, ...others } }) => {
    return status === "completed" && completed === expected.batches.get(id) && !Object.values(others).some(Boolean);
  });

  const settings = loadSettings({ REDIS_URL: fleet.redisUrl });
  const store = new Store(settings, createLogger(settings));
  const { ended, lostAttempts } = await store.getMetrics().finally(() => store.close());
  console.log(`${lostAttempts} attempts were lost and run again, and ${receiver.repeats} webhooks came twice.\n`);
  const { size } = expected.optima;
  const notified = expected.notified.filter((id) => receiver.events.get(id)?.size === 1);
  return [
    ["Jobs in the store", jobs.length, size],
    ["Jobs with the proven, right optimum", jobs.filter(isRight).length, size],
    ["Endings counted", ended.completed + ended.failed + ended.cancelled, size],
    ["Batches with exact counts", exact.length, expected.batches.size],
    ["Webhooks that arrived, each with one id and body", notified.length, expected.notified.length],
    ["Webhooks with a bad signature", receiver.forgeries, 0],
    ["Backlog left", (await client.getQueue()).backlog, 0],
  ];
}

const { values } = parseArgs({ options: { quick: { type: "boolean" }, seed: { type: "string", default: "1" } } });
const [kills, seed] = [values.quick ? 6 : 50, Number(values.seed)];
if (!Number.isInteger(seed)) throw new Error("--seed must be a whole number");

const fleet = await startFleet(SETTINGS);
const receiver = await startReceiver(seededRandom(seed));
try {
  const expected = await torment(fleet, receiver, kills, seed);
  console.log(
    `${kills * JOBS_A_ROUND} jobs and ${kills} kills in ${process.uptime().toFixed(0)} s, with seed ${seed}.`,
  );
  const rows = await audit(fleet, receiver, expected);
  console.log("| Check | Found | Right |\n| --- | --- | --- |");
  for (const row of rows) console.log(`| ${row.join(" | ")} |`);
  const passed = rows.every(([, found, right]) => found === right);
  console.log(passed ? "\nThe soak passed." : "\nThe soak FAILED.");
  process.exitCode = passed ? 0 : 1;
} finally {
  receiver.close();
  await fleet.stop();
}
