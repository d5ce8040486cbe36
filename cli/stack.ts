/** Redis, the API and a worker, started and stopped as one. */
import { randomBytes } from "node:crypto";
import { rmSync } from "node:fs";
import { mkdtemp } from "node:fs/promises";
import { tmpdir } from "node:os";
import { join } from "node:path";
import { pathToFileURL } from "node:url";
import { createLogger } from "../shared/logger.js";
import { defaultSlots } from "../shared/machine.js";
import { loadSettings, type Settings } from "../shared/settings.js";
import { startWorker } from "../worker/worker.js";
import { listen } from "./listen.js";
import { startRedis } from "./redis/index.js";
import { type Address, BLOB_FOLDER, type RunningServer } from "./server.js";
import { say } from "./terminal/output.js";

export interface StackOptions extends Address {
  settings: Settings;
  /** Solver slots. With 0 there is no worker. */
  workers: number;
  /** The threads of each slot. Default 1. */
  threads?: number;
  /** Where an embedded Redis keeps its data, or `null` to use the Redis of the settings. */
  dataDir: string | null;
}

export async function startStack({
  settings: given,
  workers,
  threads,
  dataDir,
  ...address
}: StackOptions): Promise<RunningServer> {
  const parts: { stop(): Promise<unknown> }[] = [];
  // Redis goes last, because the worker hands its running jobs back to it.
  async function stop(): Promise<void> {
    try {
      await parts.pop()?.stop();
    } finally {
      if (parts.length > 0) await stop();
    }
  }
  try {
    const redis = dataDir === null ? null : await startRedis({ dataDir, memoryMb: given.redisMemoryMb, onNotice: say });
    if (redis) parts.push(redis);
    // The embedded Redis has no replicas, and no other worker can reach it.
    const blobs = given.blobs ?? { url: pathToFileURL(join(dataDir ?? "", BLOB_FOLDER)).href };
    const settings = redis
      ? { ...given, redisUrl: redis.url, blobs, minReplicas: 0, wake: { ...given.wake, url: null } }
      : given;
    const logger = createLogger(settings);
    const api = await listen(address, settings, logger);
    parts.push(api);
    if (workers > 0) parts.push(await startWorker({ settings, logger, concurrency: workers, threads }));
    return { url: api.url, stop };
  } catch (error) {
    await stop();
    throw error;
  }
}

/** Lets webhooks reach loopback. That suits a service whose only users are on this machine. */
export function admittingLoopback(settings: Settings): Settings {
  return { ...settings, webhook: { ...settings.webhook, allow: [...settings.webhook.allow, "loopback"] } };
}

/** The settings with a default log level of `warn`, because a line for each job would bury a command's own output. */
export function quietSettings(): Settings {
  return loadSettings({ ...process.env, SITEQ_LOG_LEVEL: process.env.SITEQ_LOG_LEVEL || "warn" });
}

/** It is removed on exit, so that it goes however the command ends. */
async function temporaryFolder(): Promise<string> {
  const folder = await mkdtemp(join(tmpdir(), "siteq-"));
  process.once("exit", () => rmSync(folder, { recursive: true, force: true }));
  return folder;
}

/** A stack for one command: a free port, and a key of its own with no limits. Its data goes with it, or stays in `folder`. */
export async function startPrivateStack(
  workers: number = defaultSlots(),
  folder?: string,
): Promise<RunningServer & { apiKey: string }> {
  const apiKey = randomBytes(24).toString("hex");
  const own = { apiKeys: [{ owner: "private", secret: apiKey }], blobs: null, ownerLimits: {} };
  const settings = { ...admittingLoopback(quietSettings()), ...own };
  const dataDir = folder ?? (await temporaryFolder());
  return { ...(await startStack({ settings, workers, dataDir, host: "127.0.0.1", port: 0 })), apiKey };
}
