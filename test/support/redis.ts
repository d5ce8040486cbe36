import { randomBytes } from "node:crypto";
import { mkdtemp, rm } from "node:fs/promises";
import { tmpdir } from "node:os";
import { join } from "node:path";
import { afterAll, beforeAll } from "vitest";
import { type EmbeddedRedis, startRedis } from "../../cli/redis/index.js";

export const TEST_ENV = { SITEQ_LOG_LEVEL: "silent", SITEQ_WEBHOOK_ALLOW: "loopback" };

/** Where one test keeps its data. */
export interface Namespace {
  redisUrl: string;
  prefix: string;
  /** The same two, for `loadSettings` or a child process. */
  env: { REDIS_URL: string; SITEQ_PREFIX: string };
}

export function namespaceOn(redisUrl: string): Namespace {
  const prefix = `test-${randomBytes(6).toString("hex")}`;
  return { redisUrl, prefix, env: { REDIS_URL: redisUrl, SITEQ_PREFIX: prefix } };
}

/** Call at the top of a test file: one real Redis for the file, and `namespace()` for each test. */
export function useRedis() {
  let dataDir: string;
  let redis: EmbeddedRedis;
  beforeAll(async () => {
    dataDir = await mkdtemp(join(tmpdir(), "siteq-test-"));
    redis = await startRedis({ dataDir });
  });
  afterAll(async () => {
    await redis?.stop();
    await rm(dataDir, { recursive: true, force: true });
  });
  return {
    get url() {
      return redis.url;
    },
    namespace: () => namespaceOn(redis.url),
  };
}
