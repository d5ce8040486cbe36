/** A Redis, two APIs and two workers, any of which can be killed and is then started again. */
import { setTimeout as sleep } from "node:timers/promises";
import { freePort } from "../../cli/redis/server.js";
import type { Environment } from "../../shared/settings.js";
import { type Command, listeningAt, siteq, startOwnRedis } from "../service/processes.js";

export const VICTIMS = ["worker", "api", "redis", "worker"] as const;

export interface Fleet {
  urls: string[];
  redisUrl: string;
  /** SIGKILLs one of that kind, and resolves when its successor is up. `which` is 0 or 1. */
  kill(victim: (typeof VICTIMS)[number], which: number, downMs: number): Promise<void>;
  stop(): Promise<void>;
}

export async function startFleet(settings: Environment): Promise<Fleet> {
  const redis = await startOwnRedis();
  const env = { ...settings, REDIS_URL: redis.url };
  const ports = [await freePort(), await freePort()];
  const running: Record<"api" | "worker", Command[]> = { api: [], worker: [] };

  async function start(kind: "api" | "worker", which: number): Promise<void> {
    const command = siteq(kind === "api" ? [kind, "--port", ports[which]] : [kind, "--concurrency", 2], env);
    running[kind][which] = command;
    await (kind === "api" ? listeningAt(command) : command.says(/Worker started/));
  }

  const fleet: Fleet = {
    urls: ports.map((port) => `http://127.0.0.1:${port}`),
    redisUrl: redis.url,
    async kill(victim: (typeof VICTIMS)[number], which: number, downMs: number): Promise<void> {
      await (victim === "redis" ? redis.kill() : running[victim][which].end("SIGKILL"));
      await sleep(downMs);
      await (victim === "redis" ? redis.restart() : start(victim, which));
    },
    async stop(): Promise<void> {
      await Promise.all([...running.api, ...running.worker].map((command) => command.end("SIGKILL")));
      await redis.stop();
    },
  };
  try {
    await Promise.all([0, 1].flatMap((which) => [start("api", which), start("worker", which)]));
  } catch (error) {
    await fleet.stop();
    throw error;
  }
  return fleet;
}
