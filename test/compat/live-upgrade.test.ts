/** Processes of a release that keep running through the upgrade. The release's own Lua scripts play their part. */
import { Queue, Worker } from "bullmq";
import { Redis } from "ioredis";
import { expect, onTestFinished, test } from "vitest";
import { resolveModel } from "../../shared/schema/model.js";
import { resolveSolver } from "../../shared/schema/solver.js";
import { FORMAT } from "../../shared/store/format.js";
import { newGroupId } from "../../shared/store/ids.js";
import { type Namespace, useRedis } from "../support/redis.js";
import { DATA, OWNER, openStore } from "../support/store.js";
import { readFixture } from "./releases.js";

const server = useRedis();
const SCRIPTS = JSON.parse(readFixture("format-1", "scripts.json"));

async function startRelease({ redisUrl, prefix }: Namespace) {
  const connection = new Redis(redisUrl, { maxRetriesPerRequest: null });
  const options = { connection, prefix: `{${prefix}}:bull` };
  const [queue, taker] = [new Queue("solve", options), new Worker("solve", null, options)];
  onTestFinished(() => Promise.all([queue.close(), taker.close(true)]).then(() => connection.disconnect()));
  await connection.set(`{${prefix}}:format`, 1);

  async function run(script: string, args: object, ...blobs: string[]) {
    const reply = JSON.parse(await connection.eval(SCRIPTS[script], 1, `{${prefix}}:`, JSON.stringify(args), ...blobs));
    for (const jobId of reply.tickets ?? []) await queue.add("solve", null, { jobId, priority: 14 });
    return reply;
  }
  const worker = { worker: "old", lease: 60_000 };
  return {
    /** Stores a lone job or a list, and returns its id. */
    async submit(total: number) {
      const [group, kind] = [newGroupId(), total === 1 ? "job" : "batch"];
      const spec = JSON.stringify({ datasetId: "ds", model: resolveModel({}), solver: resolveSolver({}), priority: 5 });
      const fields = Object.fromEntries(Array.from({ length: total }, (_, index) => [`${index}:spec`, spec]));
      const header = { group, kind, total, owner: OWNER, label: "null", limit: 1e6, retention: 1e6, priorities: [5] };
      const chunk = { chunk: 1, last: true, fields, ranges: [{ priority: 5, first: 0, last: total - 1 }] };
      await run("submit", { ...header, ...chunk, datasets: [{ id: "ds", info: {} }] }, JSON.stringify(DATA));
      return `${kind}_${group}`;
    },
    fetch: async () => (await taker.getNextJob("lock", { block: false }))?.id,
    claim: (ticket: string, token: string) =>
      run("claim", { ...worker, ticket, token, group: ticket.split("-")[1], priority: 5, window: 2 }),
    complete: (token: string) => run("complete", { ...worker, token, nextToken: "next", outcome: "optimal" }),
    beat: () => run("heartbeat", { ...worker, id: "old", entry: { id: "old", slots: 2, busy: 0 }, tokens: [] }),
    isFree: async () => (await connection.exists(`{${prefix}}:free`)) === 1,
  };
}

test("a running worker of format 1 gets no more jobs, and all that a running API of format 1 accepts is solved", async () => {
  const namespace = server.namespace();
  const old = await startRelease(namespace);
  const before = [await old.submit(30), ...(await Promise.all(Array.from({ length: 3 }, () => old.submit(1))))];
  expect(await old.claim(await old.fetch(), "running")).toHaveProperty("job");
  const inHand = await old.fetch();
  await old.beat();
  expect(await old.isFree()).toBe(true);

  const { store, submit, addWorker, ended, bullQueue } = openStore(namespace);
  // The release would ignore these fields, and answer `optimal` for another problem.
  const { id: withNewFields } = await submit({ priority: 1, model: { maxCenters: 2, goal: "radius", minLoad: 1 } });
  const after = [withNewFields, await old.submit(1), await old.submit(5)];
  expect(await old.claim(inHand, "late")).toEqual({});
  expect(await old.complete("running")).toEqual({ refused: "stale" });
  await expect(old.beat()).rejects.toThrow("WRONGTYPE");
  expect([await old.fetch(), await old.isFree()]).toEqual([undefined, false]);
  expect(await store.getQueue()).toMatchObject({ queued: 40, running: 0, workers: 0 });
  expect(await store.getJob(OWNER, withNewFields)).toMatchObject({ status: "queued", attempts: 0 });

  const worker = await addWorker();
  for (const id of [...before, ...after, await old.submit(1)]) expect((await ended(id)).status).toBe("completed");
  await worker.stop();
  expect(await store.getMetrics()).toMatchObject({ submitted: 41, outcomes: { optimal: 41 }, lostAttempts: 0 });
  expect(await bullQueue("solves").getCompletedCount()).toBe(41);
});

test("a running process of format 2 can neither take a job nor store one after the upgrade", async () => {
  const namespace = server.namespace();
  const connection = new Redis(namespace.redisUrl);
  onTestFinished(() => connection.disconnect());
  const prefix = `{${namespace.prefix}}:`;
  await connection.set(`${prefix}format`, 2);
  const scripts = JSON.parse(readFixture("format-2", "scripts.json"));
  const beat = JSON.stringify({ id: "old", lease: 60_000, entry: { id: "old", slots: 2, busy: 0 }, tokens: [] });
  await connection.eval(scripts.heartbeat, 1, prefix, beat);

  const { store, submit } = openStore(namespace);
  await submit();
  for (const script of Object.values<string>(scripts)) {
    await expect(connection.eval(script, 1, prefix, beat)).rejects.toThrow(`NEWFORMAT ${FORMAT}`);
  }
  expect(await store.getQueue()).toMatchObject({ queued: 1, running: 0, workers: 0 });
});
