import { Redis } from "ioredis";
import { expect, onTestFinished, test } from "vitest";
import { createLogger } from "../../../shared/logger.js";
import { loadSettings } from "../../../shared/settings.js";
import { FORMAT } from "../../../shared/store/format.js";
import { Store, StoreFormatError } from "../../../shared/store/index.js";
import { serverWarnings } from "../../../shared/store/inspect.js";
import { startWorker } from "../../../worker/worker.js";
import { useRedis } from "../../support/redis.js";
import { OWNER, openStore, until } from "../../support/store.js";

const redis = useRedis();

function connect(env: Record<string, string>) {
  const lines: string[] = [];
  const settings = loadSettings(env);
  const store = new Store(settings, createLogger(settings, { write: (line) => lines.push(line) }));
  onTestFinished(() => store.close());
  return { store, lines };
}

test("data of a newer format is refused by the API's store and by a worker", async () => {
  const namespace = redis.namespace();
  const raw = new Redis(redis.url);
  await raw.set(`{${namespace.prefix}}:format`, String(FORMAT + 1));
  raw.disconnect();
  const { submit, addWorker } = openStore(namespace);
  await expect(submit()).rejects.toThrow(new RegExp(`format ${FORMAT + 1}.*Upgrade siteq`));
  await expect(addWorker()).rejects.toThrow(StoreFormatError);
});

test("an upgrade by a newer siteq stops a worker and an API that are already running", async () => {
  const { store, redis: raw, settings, submit, addWorker, ended, bullQueue } = openStore(redis.namespace());
  const worker = await startWorker({ settings, logger: createLogger(settings), concurrency: 1 });
  await ended((await submit()).id);
  await bullQueue("solves").pause();
  const { id } = await submit();
  await raw.set(`{${settings.prefix}}:format`, String(FORMAT + 1));
  await bullQueue("solves").resume();
  await expect(worker.stopped).rejects.toThrow(StoreFormatError);
  await expect(store.ping()).rejects.toThrow(StoreFormatError);

  await raw.set(`{${settings.prefix}}:format`, String(FORMAT));
  expect(await until(() => store.getJob(OWNER, id).catch(() => null))).toMatchObject({ status: "queued", attempts: 0 });
  await addWorker();
  expect(await ended(id)).toMatchObject({ status: "completed", attempts: 1 });
});

test("a wrong password is named in the log, and not shown", async () => {
  const url = Object.assign(new URL(redis.url), { password: "hunter2" });
  const { store, lines } = connect({ REDIS_URL: url.href });
  await expect(store.ping()).rejects.toThrow("Redis cannot be reached");
  expect(lines.join()).toContain("WRONGPASS");
  expect(lines.join()).not.toContain("hunter2");
});

test("a Redis before 7.0 draws a warning", async () => {
  const { redis: raw } = openStore(redis.namespace());
  const info = await raw.info();
  const warningsAt = (version: string) => serverWarnings(raw, info.replace(/(?<=redis_version:)\S+/, version));
  expect(await warningsAt("6.2.14")).toEqual([expect.stringMatching(/6\.2\.14 is too old.*7\.0/)]);
  expect([await warningsAt("7.0.0"), await warningsAt("10.1.0")]).toEqual([[], []]);
});

test("an evicting or non-durable Redis draws a warning, and the embedded one none", async () => {
  const { redis: raw } = openStore(redis.namespace());
  async function warnings() {
    const { store, lines } = connect(redis.namespace().env);
    await store.ping();
    return lines.map((line) => JSON.parse(line).msg);
  }
  expect(await warnings()).toEqual([]);
  await raw.config("SET", "maxmemory-policy", "volatile-lru");
  expect(await warnings()).toEqual([]);
  await raw.config("SET", "appendfsync", "everysec");
  expect(await warnings()).toEqual([expect.stringMatching(/appendfsync everysec.*JOBS CAN BE LOST/)]);
  await raw.config("SET", "appendonly", "no");
  await raw.config("SET", "maxmemory-policy", "allkeys-lru");
  expect(await warnings()).toEqual([expect.stringContaining("allkeys-lru"), expect.stringContaining("appendonly no")]);
});
