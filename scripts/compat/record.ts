/**
 * `node dist/scripts/compat/record.js RELEASE FOLDER` records a fixture for test/compat. RELEASE is a built checkout
 * of siteq. Its own API and workers write the data, and each worker is killed in the middle of its work.
 */
import assert from "node:assert/strict";
import { once } from "node:events";
import { mkdirSync, writeFileSync } from "node:fs";
import { createServer } from "node:http";
import type { AddressInfo } from "node:net";
import { hostname } from "node:os";
import { join, resolve } from "node:path";
import { pathToFileURL } from "node:url";
import { Redis } from "ioredis";
import { referenceInstance } from "../../bench/instances.js";
import { type Command, listeningAt, siteq, startOwnRedis } from "../../bench/service/processes.js";
import { SiteqClient } from "../../client/client.js";
import type { BatchRequest } from "../../shared/schema/batch.js";
import type { JobRequest } from "../../shared/schema/job.js";
import { dump } from "./dump.js";
import { listExports, listFlags } from "./surface.js";

const SECRET = `whsec_${Buffer.from("a secret for the fixture only").toString("base64")}`;
/** The test replaces this text with the address of its own receiver. */
const RECEIVER = "RECEIVER_ADDRESS";

/** Its optimum is 9. */
const SMALL = {
  data: { points: [[0], [1], [9], [10], [40]] },
  model: { maxCenters: 2, openingCost: 1, capacity: 3, outlierPenalty: 5 },
};

/** It finds solutions at once, and runs until its time limit. */
function hardJob(timeLimit: number): JobRequest {
  return { ...referenceInstance(1, 60), solver: { method: "branch", cuts: [], gap: 0, timeLimit } };
}

async function firstSolution(client: SiteqClient, id: string): Promise<void> {
  for await (const { type, data } of client.events(id)) {
    if (typeof (type === "progress" ? data : data.progress)?.objective === "number") return;
  }
}

function jobOf(batch: { id: string }, index: number): string {
  return `${batch.id.replace("batch", "job")}_${index}`;
}

/** Its first job is solved. The third has another model and runs until its time limit. The rest have no time to search. */
function batchWithReuse(): BatchRequest {
  const { data, model, solver } = hardJob(5);
  const hurried = { solver: { method: "branch", timeLimit: 0.001 } } as const;
  const looser = { model: { ...model, openingCost: 0 }, solver };
  return {
    data,
    model,
    priority: 1,
    reuse: true,
    jobs: [{ solver: { timeLimit: 1 } }, hurried, looser, hurried, hurried],
  };
}

/** Leaves work in every state, and returns what the test must find. */
async function writeWork(url: string, startWorker: () => Promise<Command>, receiverUrl: string): Promise<object> {
  const client = new SiteqClient({ url });
  const webhook = { url: receiverUrl, secret: SECRET };
  const sweep = { ...SMALL, sweep: { "model.maxCenters": [1, 2] } };

  const doomed = await startWorker();
  const failed = await client.submit({ ...hardJob(60), webhook });
  const failedBatch = await client.submitBatch({ ...hardJob(3), jobs: [{}] });
  await Promise.all([failed.id, jobOf(failedBatch, 0)].map((id) => firstSolution(client, id)));
  await doomed.end("SIGKILL");
  const worker = await startWorker();
  assert.equal((await client.wait(failed.id)).error?.code, "worker_lost");
  assert.equal((await client.waitForBatch(failedBatch.id)).counts.failed, 1);

  const completed = await client.run({ ...SMALL, label: "Zürich" }, { idempotencyKey: "job" });
  const infeasible = await client.run({ data: SMALL.data, model: { maxCenters: 1, capacity: 2 } });
  const timedOut = await client.run(hardJob(3));
  const cancelled = await client.submit(hardJob(60));
  await firstSolution(client, cancelled.id);
  await client.cancel(cancelled.id);
  const endedSweep = await client.waitForBatch((await client.submitBatch(sweep, { idempotencyKey: "batch" })).id);
  const upload = await client.uploadDataset(Buffer.from("name,lat,lon\nLyon,45.76,4.84\nNice,43.7,7.27\n"));
  // This one is large enough to be stored compressed.
  const points = Array.from({ length: 5000 }, (_, index) => [index % 2]);
  const large = await client.createDataset({ points, sites: [[0]] });

  const owed = await client.run({ ...SMALL, webhook });
  await worker.says(new RegExp(`${owed.id}.*Webhook failed`));
  // Each batch gets one of the three slots, so its jobs run in order. These two jobs hold the others meanwhile.
  const [running, placeholder] = [await client.submit(hardJob(8)), await client.submit(hardJob(60))];
  await Promise.all([running.id, placeholder.id].map((id) => firstSolution(client, id)));
  const limits = { "solver.timeLimit": [0.05, 0.06, 6, 0.07, 0.08] };
  const halfDone = await client.submitBatch({ ...hardJob(1), sweep: limits, webhook });
  await firstSolution(client, jobOf(halfDone, 2));
  const reusing = await client.submitBatch(batchWithReuse());
  await client.cancel(placeholder.id);
  await firstSolution(client, jobOf(reusing, 2));
  await worker.end("SIGKILL");

  const queued = await client.submit({ ...SMALL, webhook }, { idempotencyKey: "queued" });
  const onDataset = await client.submit({ data: large.id });
  const list = await client.submitBatch({ ...SMALL, jobs: [{ label: "first", priority: 1 }, { priority: 9 }] });
  for (const { id } of [halfDone, reusing]) {
    const { counts } = await client.getBatch(id);
    assert.deepEqual([counts.completed, counts.running, counts.queued], [2, 1, 2]);
  }
  assert.equal((await client.getJob(running.id)).status, "running");

  const endedIds = [
    ...[completed, infeasible, timedOut, cancelled, failed, owed].map(({ id }) => id),
    ...[halfDone, reusing].flatMap((batch) => [jobOf(batch, 0), jobOf(batch, 1)]),
  ];
  const paths = [
    ...endedIds.map((id) => `/v1/jobs/${id}`),
    `/v1/jobs/${completed.id}/log`,
    `/v1/batches/${endedSweep.id}`,
    `/v1/batches/${endedSweep.id}/results`,
    `/v1/datasets/${upload.id}?include=data`,
    `/v1/datasets/${large.id}`,
  ];
  const queue = await client.getQueue();
  const answers: Record<string, string> = {};
  for (const path of paths) answers[path] = await (await fetch(url + path)).text();
  return {
    answers,
    replays: [
      { path: "/v1/jobs", key: "job", body: { ...SMALL, label: "Zürich" }, id: completed.id },
      { path: "/v1/batches", key: "batch", body: sweep, id: endedSweep.id },
    ],
    optima: { [queued.id]: 9, [onDataset.id]: 2500 },
    running: [running.id, jobOf(halfDone, 2), jobOf(reusing, 2)],
    unfinished: queue.queued + queue.running,
    batches: [halfDone.id, reusing.id, list.id],
    failedBatches: [failedBatch.id],
    heirs: { [jobOf(reusing, 3)]: jobOf(reusing, 0), [jobOf(reusing, 4)]: jobOf(reusing, 0) },
    webhooks: { secret: SECRET, about: [failed.id, owed.id, queued.id, halfDone.id] },
    charted: timedOut.id,
  };
}

/** The Lua scripts with which a test can play a process of the release that is still running after an upgrade. */
async function listScripts(root: string): Promise<Record<string, string>> {
  const { loadScript } = await import(pathToFileURL(join(root, "dist", "shared", "store", "scripts.js")).href);
  return Object.fromEntries(
    ["submit", "heartbeat", "claim", "complete"].map((name) => [name, loadScript(name).source]),
  );
}

assert.equal(process.argv.length, 4, "Give the folder of a built release, and the folder for its fixture.");
const [release, folder] = process.argv.slice(2).map((path) => resolve(path));

const receiver = createServer((_, response) => response.writeHead(503).end());
await once(receiver.listen(0, "127.0.0.1"), "listening");
const receiverAddress = `127.0.0.1:${(receiver.address() as AddressInfo).port}`;
const server = await startOwnRedis();
const redis = new Redis(server.url);
const env = { REDIS_URL: server.url, SITEQ_WEBHOOK_ALLOW: "loopback", SITEQ_LEASE_SECONDS: "3" };
const main = join(release, "dist", "cli", "main.js");
const api = siteq(["api", "--port", 0], env, main);
const workers: Command[] = [];

/** It allows one attempt, so it fails the jobs of a worker that was killed before it. */
async function startWorker(): Promise<Command> {
  const worker = siteq(["worker", "--concurrency", 3], { ...env, SITEQ_MAX_ATTEMPTS: "1" }, main);
  workers.push(worker);
  await worker.says(/Worker started/);
  return worker;
}

try {
  const url = await listeningAt(api);
  const work = await writeWork(url, startWorker, `http://${receiverAddress}/hook`);
  const openApi = await (await fetch(`${url}/openapi.json`)).json();
  await api.end("SIGTERM");
  const files = {
    "work.json": JSON.stringify({ recordedAt: Date.now(), ...work }, null, 1),
    "redis.json": `[\n${(await dump(redis)).map((command) => JSON.stringify(command)).join(",\n")}\n]`,
    "scripts.json": JSON.stringify(await listScripts(release), null, 1),
    "openapi.json": JSON.stringify(openApi),
    "exports.txt": (await listExports(release)).join("\n"),
    "flags.txt": listFlags(release).join("\n"),
  };
  mkdirSync(folder, { recursive: true });
  for (const [name, text] of Object.entries(files)) {
    // A worker's id starts with the name of its host, which is no part of the fixture.
    const portable = text.replaceAll(receiverAddress, RECEIVER).replaceAll(`"${hostname()}-`, '"worker-');
    writeFileSync(join(folder, name), `${portable}\n`);
  }
} finally {
  await Promise.all([api, ...workers].map((command) => command.end("SIGKILL")));
  redis.disconnect();
  receiver.close();
  await server.stop();
}
