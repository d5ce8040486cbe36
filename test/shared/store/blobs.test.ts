import { randomBytes } from "node:crypto";
import { cp, rm, writeFile } from "node:fs/promises";
import { afterAll, describe, expect, onTestFinished, test } from "vitest";
import { hasS3, type S3Server, startS3 } from "../../../bench/s3.js";
import { loadSettings } from "../../../shared/settings.js";
import { BlobLostError, BlobSettingsError, StoreUnavailableError } from "../../../shared/store/index.js";
import { isBlob, LARGE, useFolder } from "../../support/blobs.js";
import { startReceiver } from "../../support/receiver.js";
import { useRedis } from "../../support/redis.js";
import { DATA, OWNER, openStore, until } from "../../support/store.js";

const redis = useRedis();
const LOG = "a line\n".repeat(1000);
const QUICK = { model: { maxCenters: 30 }, solver: { gap: 0.9, certificate: true } };

const withS3 = hasS3();
if (!withS3) process.stderr.write("Skipped the tests of S3, because SeaweedFS's `weed` is not on PATH.\n");
let server: Promise<S3Server> | undefined;
afterAll(async () => (await server)?.stop());

async function useBucket() {
  server ??= startS3();
  const s3 = await server;
  const prefix = randomBytes(4).toString("hex");
  const keys = async () => (await s3.keys()).filter((key) => key.startsWith(prefix));
  return { ...s3, keys, env: { ...s3.env, SITEQ_BLOB_URL: `${s3.url}${prefix}` } };
}

async function open(use: typeof useBucket | typeof useFolder, env = {}) {
  const [place, namespace] = [await use(), redis.namespace()];
  const opened = openStore(namespace, { ...place.env, ...env });
  const blobs = async () => (await place.keys()).filter(isBlob);
  /** Lets every reservation and grace lapse. */
  const collected = (count: number) =>
    until(async () => {
      for (const name of ["pending", "garbage"]) {
        const key = `{${namespace.prefix}}:blobs:${name}`;
        await opened.redis.zunionstore(key, 1, key, "WEIGHTS", 0);
      }
      await opened.work.collectBlobs();
      const isDone = (await opened.redis.exists(`{${namespace.prefix}}:blobs:garbage`)) === 0;
      return isDone && (await blobs()).length === count;
    });
  return { ...opened, place, namespace, blobs, collected };
}

describe.each([
  ["a folder", useFolder, true],
  ["S3", useBucket, withS3],
])("in %s", { timeout: 120_000 }, (_, use, isThere) => {
  test.runIf(isThere)("a large job reads as it does from Redis, leaves little there, and frees its blobs", async () => {
    const { store, redis: client, settings, submit, addWorker, ended, blobs, collected, contentKeys } = await open(use);
    const plain = openStore(redis.namespace());
    await Promise.all([addWorker(), plain.addWorker()]);
    const [{ id }, other] = [await submit({ data: LARGE, ...QUICK }), await plain.submit({ data: LARGE, ...QUICK })];
    const [job, expected] = [await ended(id), await plain.ended(other.id)];
    expect(job.result).toEqual({ ...expected.result, stats: expect.anything() });
    expect(job.result.certificate.multipliers).toHaveLength(3000);
    expect((await store.listJobs(OWNER, { limit: 1 })).items[0].result.centers).toEqual(job.result.centers);
    expect(JSON.parse(await store.getJobDataJson(OWNER, job))).toEqual(LARGE);
    expect(await store.getLog(OWNER, id)).not.toMatch(/^@blob/);

    const keys = [`group:${id.slice(4)}`, `dataset:${job.datasetId}:${OWNER}`];
    const values = await Promise.all(keys.map((key) => client.hvals(`{${settings.prefix}}:${key}`)));
    expect(values.flat().join("").length).toBeLessThan(5000);
    expect((await blobs()).length).toBeGreaterThanOrEqual(4);
    await store.deleteJob(OWNER, id);
    await collected(0);
    expect(await store.getUsage(OWNER)).toMatchObject({ storedBytes: 0, jobs: 1 });
    expect(await contentKeys()).toEqual([]);
  });

  test.runIf(isThere)("an outage makes large work wait at no cost of an attempt, and small work goes on", async () => {
    const { store, submit, claim, addWorker, ended, place, bullQueue } = await open(use);
    const { id } = await submit({ data: LARGE });
    await (await claim()).complete();
    const queue = bullQueue("solves");
    await queue.pause();
    await addWorker({ concurrency: 2 });
    const waiting = await submit({ data: LARGE, ...QUICK });
    await place.kill();
    await queue.resume();
    await expect(submit({ data: { points: LARGE.points.slice(2) } })).rejects.toThrow(/blob store cannot be used/);
    await expect(store.getJob(OWNER, id)).rejects.toThrow(StoreUnavailableError);
    expect(await ended((await submit()).id)).toMatchObject({ status: "completed" });
    expect((await store.listJobs(OWNER, { limit: 1, status: "running" })).items).toMatchObject([{ id: waiting.id }]);

    await place.restart();
    await until(async () => (await store.getQueue()).backlog === 0);
    expect(await store.getJob(OWNER, waiting.id)).toMatchObject({ status: "completed", attempts: 1 });
    expect((await store.getMetrics()).lostAttempts).toBe(0);
  });

  test.runIf(isThere)("a process with another store, or with none, is refused", async () => {
    const { namespace, putData, place } = await open(use);
    await putData(LARGE);
    for (const env of [(await use()).env, {}]) {
      const other = openStore(namespace, env);
      await expect(other.addWorker()).rejects.toThrow(`keeps its large values in ${place.env.SITEQ_BLOB_URL}, but`);
      await expect(other.submit()).rejects.toThrow(BlobSettingsError);
      await expect(other.store.ping()).rejects.toThrow(BlobSettingsError);
    }
  });
});

test("a small job needs no blob", async () => {
  const { submit, addWorker, ended, blobs } = await open(useFolder);
  await addWorker();
  expect(await ended((await submit({ data: DATA })).id)).toMatchObject({ status: "completed" });
  expect(await blobs()).toEqual([]);
});

test("an attempt that is over cannot change a result, and its blobs and replaced ones are collected", async () => {
  const { store, work, submit, claim, blobs, collected } = await open(useFolder);
  const { id } = await submit({ data: LARGE });
  const lost = await claim();
  await work.report(lost.token, { result: lost.result, log: LOG });
  await work.report(lost.token, { result: lost.result, log: LOG });
  expect(await blobs()).toHaveLength(3);
  await work.release(lost.token, {});

  const next = await claim();
  expect(next).toMatchObject({ log: LOG, start: { assignment: new Int32Array(3000) } });
  await work.complete(next.token, { result: next.result, log: `${LOG}more\n` });
  const wrong = { ...lost.result, assignment: lost.result.assignment.map(() => 1) };
  expect(await work.complete(lost.token, { result: wrong, log: `${LOG}late\n` })).toBe(false);
  expect((await blobs()).length).toBeGreaterThan(3);
  await collected(3);
  expect((await store.getJob(OWNER, id)).result).toEqual(next.result);
  expect(await store.getLog(OWNER, id)).toBe(`${LOG}more\n`);
});

test("data that is sent twice keeps one blob, and a refused submit leaves none", async () => {
  const env = { SITEQ_MAX_UNFINISHED_JOBS: "2" };
  const { submit, blobs, collected, claim } = await open(useFolder, env);
  await submit({ data: LARGE });
  await submit({ data: LARGE });
  await expect(submit({ data: { points: LARGE.points.slice(1) } })).rejects.toThrow(/too many/);
  expect((await blobs()).length).toBeGreaterThan(1);
  await collected(1);
  expect((await claim()).result.assignment).toHaveLength(3000);
});

test("a blob that the store writes after its reservation has lapsed is collected too", async () => {
  const { work, redis: client, namespace, putData, blobs, collected } = await open(useFolder);
  await putData(LARGE);
  const before = await blobs();
  await work.backend.blobs.put([Buffer.from("late")]);
  const [late] = (await blobs()).filter((path) => !before.includes(path));
  const pending = `{${namespace.prefix}}:blobs:pending`;
  await client.zunionstore(pending, 1, pending, "WEIGHTS", 0);
  await work.collectBlobs();
  await until(async () => (await blobs()).length === 1);
  await writeFile(late, "late");
  await collected(1);
  expect(await blobs()).toEqual(before);
});

test("while Redis is full, only the end of an attempt puts blobs", async () => {
  const { work, redis: client, submit, claim, blobs } = await open(useFolder);
  await submit();
  const { token, result } = await claim();
  await client.config("SET", "maxmemory", "1");
  onTestFinished(() => client.config("SET", "maxmemory", "0"));
  await expect(submit({ data: LARGE })).rejects.toThrow(/Redis is full/);
  await expect(work.report(token, { log: LOG })).rejects.toThrow(/Redis is full/);
  expect(await blobs()).toEqual([]);
  expect(await work.complete(token, { result, log: LOG })).toBe(true);
  expect(await blobs()).toHaveLength(1);
});

test("Redis never points at a blob whose reservation has lapsed", async () => {
  const { work, redis: client, settings, submit, claim, store } = await open(useFolder);
  const { id } = await submit();
  const { token, result } = await claim();
  const { blobs } = work.backend;
  const put = blobs.put.bind(blobs);
  blobs.put = (values) => put(values).finally(() => client.del(`{${settings.prefix}}:blobs:pending`));
  await expect(work.complete(token, { result, log: LOG })).rejects.toThrow(/took too long/);
  blobs.put = put;
  expect(await work.complete(token, { result, log: LOG })).toBe(true);
  expect(await store.getLog(OWNER, id)).toBe(LOG);
});

test("data that is in Redis keeps opening beside blobs, and a copied folder is the same store", async () => {
  const [namespace, place, copy] = [redis.namespace(), await useFolder(), await useFolder()];
  const before = openStore(namespace);
  const ids = [(await before.submit({ data: LARGE })).id, (await before.submit({ data: LARGE })).id];
  const first = await before.claim();
  await first.complete();
  await (await openStore(namespace, place.env).claim()).complete();
  expect((await place.keys()).filter(isBlob)).toHaveLength(1);
  await cp(place.root, copy.root, { recursive: true });
  const { store } = openStore(namespace, copy.env);
  for (const id of ids) expect((await store.getJob(OWNER, id)).result).toEqual(first.result);
});

test("a damaged blob is named, its job can be listed and deleted, and a lost incumbent only costs time", async () => {
  const { store, work, submit, claim, blobs } = await open(useFolder);
  const { id } = await submit({ data: LARGE });
  const [data] = await blobs();
  const first = await claim();
  await work.release(first.token, { result: first.result });
  for (const path of await blobs()) if (path !== data) await rm(path);
  const second = await claim();
  expect(second.start).toBeUndefined();
  await second.complete();
  for (const path of await blobs()) await writeFile(path, "other bytes");
  await expect(store.getJob(OWNER, id)).rejects.toThrow(BlobLostError);
  await expect(store.getJob(OWNER, id)).rejects.toThrow(/is damaged/);
  expect((await store.listJobs(OWNER, { limit: 5 })).items).toMatchObject([{ id }]);
  expect(await store.deleteJob(OWNER, id)).toBe(true);
});

test("a worker that stops during an outage costs no attempt, and leaves what it has found in Redis", async () => {
  const { store, work, submit, claim, addWorker, place, bullQueue } = await open(useFolder);
  const [solved, waiting] = [await submit({ data: LARGE }), await submit({ data: LARGE })];
  const { complete, result } = await claim();
  await bullQueue("solves").pause();
  const worker = await addWorker();
  await place.kill();
  await bullQueue("solves").resume();
  await expect(complete()).rejects.toThrow(StoreUnavailableError);
  work.leaveBlobStore();
  expect(await complete()).toBe(true);
  expect((await store.getJob(OWNER, solved.id)).result).toEqual(result);

  await until(async () => (await store.getJob(OWNER, waiting.id)).status === "running");
  expect(await worker.stop()).toMatchObject({ handedBack: 1 });
  expect(await store.getJob(OWNER, waiting.id)).toMatchObject({ status: "queued", attempts: 0 });
});

test.each([
  [30, undefined],
  [400, ["result.centers"]],
])("a webhook about %i centers is the same after its job's blobs have gone", async (maxCenters, omitted) => {
  const { store, work, submit, claim, addWorker, collected } = await open(useFolder);
  const receiver = await startReceiver();
  const { id } = await submit({ data: LARGE, webhook: { url: receiver.url } });
  const { token, result } = await claim();
  const centers = Array.from({ length: maxCenters }, (_, site) => ({ ...result.centers[0], site }));
  await work.complete(token, { result: { ...result, centers } });
  await store.deleteJob(OWNER, id);
  await collected(0);
  await addWorker();
  const body = JSON.parse((await receiver.until(1))[0].body);
  expect([body.omitted, body.data.result.centers]).toEqual([omitted, omitted ? null : centers]);
});

test.each(["blobs", "/var/blobs", "file:blobs", "s3://", "s3://key:secret@bucket", "s3://b?region=x", "gs://bucket"])(
  "SITEQ_BLOB_URL=%s is refused",
  (url) => expect(() => loadSettings({ SITEQ_BLOB_URL: url })).toThrow(/SITEQ_BLOB_URL must be a URL such as/),
);
