/** Submits jobs with webhooks while workers, APIs, Redis and the blob store are killed, and then checks that nothing was lost. */
import { setTimeout as sleep } from "node:timers/promises";
import { parseArgs } from "node:util";
import { SiteqClient } from "../../client/client.js";
import { seededRandom } from "../instances.js";
import { longJob } from "../service/scene.js";
import { audit, auditRetention } from "./audit.js";
import { type Fleet, type Kill, startFleet } from "./fleet.js";
import { type Receiver, startReceiver } from "./receiver.js";
import { type Expected, submitRound } from "./workload.js";

const DRAIN_MS = 120_000;

interface Plan {
  kills: number;
  seed: number;
  minutes: number;
}

const SETTINGS = {
  SITEQ_WEBHOOK_ALLOW: "loopback",
  SITEQ_WEBHOOK_RETRY_SECONDS: "0.2",
  SITEQ_MIN_REPLICAS: "1",
  SITEQ_LEASE_SECONDS: "4",
};

/** In a long run a healthy job could lose three attempts by chance, and would then fail by design. */
function attemptsFor({ kills }: Plan): number {
  return kills <= 10 ? 3 : 8;
}

/** Rounds overlap, so that one which waits for an API does not leave the rest of the fleet in peace. */
const ROUNDS_AT_ONCE = 4;
/** A round waits while the backlog is larger, so that the kills stay spread over the work. */
const MOST_BACKLOG = 2_000;
/** The first rounds hit every kind, however short the run. */
const FIRST_VICTIMS: Kill["victim"][] = ["worker", "blobs", "api", "worker", "redis", "failover"];
/** Redis takes longer to load and to copy as it fills, so a long run kills it only about this often. */
const REDIS_KILLS = 10;
/** The blob store is killed as often as Redis, and stays down for at least this long, so that work meets the outage. */
const BLOBS_DOWN_MS = 1_000;

function planKill(round: number, rounds: number, random: () => number): Kill {
  const spacing = Math.max(FIRST_VICTIMS.length, Math.round(rounds / REDIS_KILLS));
  const ofRedis = Math.floor(round / spacing) % 2 === 0 ? "failover" : "redis";
  const ofStores: Record<number, Kill["victim"]> = { [Math.floor(spacing / 2)]: "blobs", [spacing - 1]: ofRedis };
  const later = ofStores[round % spacing] ?? (random() < 0.5 ? "worker" : "api");
  const victim = FIRST_VICTIMS[round] ?? later;
  const isShortLived = victim === "worker" && (round === 0 || random() < 0.25);
  return {
    victim,
    which: round < FIRST_VICTIMS.length ? round % 2 : Math.floor(random() * 2),
    downMs: random() * 300 + (victim === "blobs" ? BLOBS_DOWN_MS : 0),
    isShortLived,
  };
}

/** Each round's kill falls while its jobs are being submitted and run. No round starts after `minutes`. */
async function torment(fleet: Fleet, receiver: Receiver, { kills, seed, minutes }: Plan): Promise<Expected> {
  const random = seededRandom(seed);
  const clients = fleet.urls.map((url) => new SiteqClient({ url }));
  await Promise.all(clients.map((client) => client.getQueue()));
  const { id: deadly } = await clients[0].submit({ ...longJob(600), webhook: receiver.webhook });
  fleet.makeDeadly(deadly);
  const expected: Expected = { optima: new Map(), batches: new Map(), notified: [deadly], large: new Map(), deadly };
  const submits: Promise<void>[] = [];
  const tally = { worker: 0, api: 0, blobs: 0, redis: 0, failover: 0 };
  const isInTime = (): boolean => process.uptime() < minutes * 60;
  for (let round = 0; round < kills && isInTime(); round++) {
    await submits.at(-ROUNDS_AT_ONCE);
    while (round % 10 === 9 && isInTime() && (await clients[0].getQueue()).backlog > MOST_BACKLOG) await sleep(200);
    const kill = planKill(round, kills, random);
    submits.push(submitRound(clients, round, receiver.webhook, expected));
    // A failure is thrown where the round is awaited.
    submits[round].catch(() => {});
    await sleep(random() * 300);
    await fleet.kill(kill);
    tally[kill.victim]++;
    console.error(`Kill ${round + 1} of ${kills}, at ${process.uptime().toFixed(0)} s: ${kill.victim}`);
  }
  await Promise.all([...submits, fleet.blobsUp()]);
  console.log(
    `${submits.length} kills: ${tally.worker} of workers, ${tally.api} of APIs, ${tally.blobs} of the blob store, ` +
      `and ${tally.redis + tally.failover} of Redis, ${tally.failover} of them with a failover. ` +
      `${fleet.livesEnded} short-lived workers reached their deadline.`,
  );
  const deadline = Date.now() + DRAIN_MS;
  const isNotified = (): boolean => expected.notified.every((id) => receiver.events.has(id));
  while (Date.now() < deadline && ((await clients[0].getQueue()).backlog > 0 || !isNotified())) await sleep(200);
  return expected;
}

const { values } = parseArgs({
  options: {
    quick: { type: "boolean" },
    kills: { type: "string" },
    seed: { type: "string", default: "1" },
    minutes: { type: "string", default: "60" },
  },
});
const plan: Plan = {
  kills: Number(values.kills ?? (values.quick ? 6 : 50)),
  seed: Number(values.seed),
  minutes: Number(values.minutes),
};
if (!Number.isInteger(plan.seed)) throw new Error("--seed must be a whole number");
if (!Number.isInteger(plan.kills) || plan.kills < 1) throw new Error("--kills must be a whole number above 0");
if (!(plan.minutes > 0)) throw new Error("--minutes must be above 0");

const fleet = await startFleet({ ...SETTINGS, SITEQ_MAX_ATTEMPTS: String(attemptsFor(plan)) });
console.log(`The blob store is ${fleet.blobs.name}.`);
const receiver = await startReceiver(seededRandom(plan.seed));
try {
  const expected = await torment(fleet, receiver, plan);
  console.log(`${expected.optima.size} jobs in ${process.uptime().toFixed(0)} s, with seed ${plan.seed}.`);
  const rows = [...(await audit(fleet, receiver, expected)), ...(await auditRetention(fleet, expected))];
  console.log("| Check | Found | Right |\n| --- | --- | --- |");
  for (const row of rows) console.log(`| ${row.join(" | ")} |`);
  const passed = rows.every(([, found, right]) => found === right);
  console.log(passed ? "\nThe soak passed." : "\nThe soak FAILED.");
  process.exitCode = passed ? 0 : 1;
} finally {
  receiver.close();
  await fleet.stop();
}
