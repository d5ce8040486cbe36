import { Redis } from "ioredis";
import { expect, test } from "vitest";
import { SiteqClient } from "../../client/client.js";
import { restore } from "../../scripts/compat/dump.js";
import { FORMAT } from "../../shared/store/format.js";
import { runWorker, serveApi } from "../support/http.js";
import { runRedis } from "../support/processes.js";
import { startReceiver } from "../support/receiver.js";
import { TEST_ENV } from "../support/redis.js";
import { until } from "../support/store.js";
import { formatOf, RELEASES, readFixture } from "./releases.js";

const YEAR_MS = 365 * 24 * 3600 * 1000;
/** BullMQ scores a delayed job with its time in milliseconds multiplied by this. */
const DELAY_SCALE = 4096;
/** What the recording of format 1 leaves unsaid. */
const FIRST_RELEASE = { unfinished: 8, failedBatches: [], heirs: {} };

/**
 * Reads a fixture as if it had been recorded a moment ago, with its webhooks going to `receiverAddress`. Otherwise its
 * retention would have run out, or on a machine with an earlier clock its leases would never lapse.
 */
function load(release: string, receiverAddress: string) {
  const { recordedAt } = JSON.parse(readFixture(release, "work.json"));
  const shift = Date.now() - recordedAt;
  const shifted = (digits: string) => {
    const scale = [1, DELAY_SCALE].find((scale) => Math.abs(Number(digits) / scale - recordedAt) < YEAR_MS);
    return scale ? String(Number(digits) + shift * scale) : digits;
  };
  return ["work.json", "redis.json"].map((file) =>
    JSON.parse(
      readFixture(release, file)
        .replace(/(?<![\da-f.])\d{13,16}(?![\da-f.])/g, shifted)
        .replace(/\d{4}-\d\d-\d\dT[\d:.]+Z/g, (time) => new Date(Date.parse(time) + shift).toISOString())
        .replaceAll("RECEIVER_ADDRESS", receiverAddress),
    ),
  );
}

test.each(RELEASES)("the data of %s opens, and its work finishes", async (release) => {
  const [receiver, server] = await Promise.all([startReceiver(), runRedis()]);
  const [recorded, commands] = load(release, `127.0.0.1:${receiver.port}`);
  const work = { ...FIRST_RELEASE, ...recorded };
  const redis = new Redis(server.url);
  await restore(redis, commands).finally(() => redis.disconnect());
  const env = { ...TEST_ENV, REDIS_URL: server.url, SITEQ_LEASE_SECONDS: "3" };
  const api = await serveApi(env);
  const client = new SiteqClient({ url: api.url });

  async function expectEndedWorkUnchanged() {
    for (const [path, text] of Object.entries<string>(work.answers)) {
      const { type, body } = await api.get(path);
      if (type === "application/json") expect(body, path).toMatchObject(JSON.parse(text));
      else expect(body, path).toBe(text);
    }
    for (const { path, key, body, id } of work.replays) {
      const replay = await api.post(path, body, { "idempotency-key": key });
      expect([replay.body.id, replay.headers["idempotent-replayed"]]).toEqual([id, "true"]);
    }
  }

  await expectEndedWorkUnchanged();
  expect((await client.listDatasets({ createdBefore: new Date() })).items).not.toEqual([]);
  const { samples } = await client.getHistory(work.charted);
  expect(samples.length).toBeGreaterThan(2);
  expect(samples[0].gap).toBeGreaterThan(samples.at(-1).gap);
  // An upgrade hands the running jobs back, which costs them no attempt.
  const isUpgraded = formatOf(release) < FORMAT;
  const running = isUpgraded ? 0 : work.running.length;
  expect(await client.getQueue()).toMatchObject({ queued: work.unfinished - running, running });
  const before = await Promise.all(work.running.map((id) => client.getSolution(id)));

  await runWorker(env);
  for (const [id, objective] of Object.entries(work.optima)) {
    expect((await client.wait(id)).result).toMatchObject({ outcome: "optimal", objective });
  }
  for (const [index, id] of work.running.entries()) {
    const job = await client.wait(id);
    expect(job).toMatchObject({ status: "completed", attempts: isUpgraded ? 1 : 2 });
    expect(job.result.objective).toBeLessThanOrEqual(before[index].objective);
  }
  for (const id of work.batches) {
    const { counts, total } = await client.waitForBatch(id);
    expect(counts).toEqual({ queued: 0, running: 0, completed: total, failed: 0, cancelled: 0 });
    const { body: solutions } = await api.get(`/v1/batches/${id}/solutions`);
    const { body: table } = await api.get(`/v1/batches/${id}/solutions?format=csv`);
    expect(solutions).toHaveLength(total);
    for (const { jobId, result } of solutions) expect(result).toEqual(await client.getSolution(jobId));
    const points = solutions.flatMap(({ result }) => result.assignment ?? []);
    expect(table.trimEnd().split("\n")).toHaveLength(1 + points.length);
  }
  // These jobs have no time to search, so all that they know comes from a job that the release solved.
  for (const [heir, source] of Object.entries<string>(work.heirs)) {
    const [{ result }, { result: inherited }] = await Promise.all([client.getJob(heir), client.getJob(source)]);
    expect(result.objective).toBeLessThanOrEqual(inherited.objective * (1 + 1e-9));
    expect(result.bound).toBeGreaterThanOrEqual(inherited.bound * (1 - 1e-9));
  }
  for (const id of work.failedBatches) {
    expect((await client.getBatch(id)).counts.failed).toBe(1);
    await client.retryBatch(id);
    expect((await client.waitForBatch(id)).counts).toMatchObject({ completed: 1, failed: 0 });
  }
  const { secret, about } = work.webhooks;
  const notified = (await receiver.until(about.length)).map((request) => request.verify(secret).data.id);
  expect(notified.sort()).toEqual(about.toSorted());
  await until(async () => (await client.getQueue()).backlog === 0);
  await expectEndedWorkUnchanged();
});
