/** A replicated Redis, two APIs and two workers, any of which can be killed and is then started again. */
import { setTimeout as sleep } from "node:timers/promises";
import { freePort } from "../../cli/redis/server.js";
import type { Environment } from "../../shared/settings.js";
import { type Command, listeningAt, siteq } from "../service/processes.js";
import { startReplicatedRedis } from "./redis.js";

const SHORT_LIFE_SECONDS = 2;

export interface Kill {
  /** `redis` restarts the primary, and `failover` replaces it. */
  victim: "worker" | "api" | "redis" | "failover";
  /** Which of two workers or APIs. */
  which: number;
  downMs: number;
  /** Whether a killed worker is followed by a short-lived one, and only then by one that stays. */
  isShortLived: boolean;
}

export interface Fleet {
  urls: string[];
  redisUrl: string;
  /** How many short-lived workers have reached their deadline. */
  readonly livesEnded: number;
  /** Sends SIGKILL as soon as the victim is up. For Redis, it also waits for the recovery. */
  kill(kill: Kill): Promise<void>;
  stop(): Promise<void>;
}

/** One place in the fleet, which a series of processes fills. */
class Post {
  livesEnded: number = 0;
  private current: Command | undefined;
  private isStopped: boolean = false;
  /** Resolves when the latest process is up. */
  up: Promise<unknown>;

  constructor(
    private readonly args: (string | number)[],
    private readonly env: Environment,
  ) {
    this.up = this.start(false);
  }

  async kill({ downMs, isShortLived }: Kill): Promise<void> {
    for (let awaited: unknown; awaited !== this.up; ) {
      awaited = this.up;
      await awaited;
    }
    const ended = this.current?.end("SIGKILL");
    this.current = undefined;
    this.up = Promise.all([ended, sleep(downMs)]).then(() => this.start(isShortLived));
    // A failure to start shows at the next kill, or in the audit.
    this.up.catch(() => {});
  }

  async stop(): Promise<void> {
    this.isStopped = true;
    await this.current?.end("SIGKILL");
  }

  private async start(isShortLived: boolean): Promise<unknown> {
    if (this.isStopped) return;
    const command = siteq([...this.args, ...(isShortLived ? ["--max-seconds", SHORT_LIFE_SECONDS] : [])], this.env);
    this.current = command;
    if (!isShortLived) return this.args[0] === "api" ? listeningAt(command) : command.says(/Worker started/);
    void command.exited.then((code) => {
      if (this.current !== command || code !== 0) return;
      this.livesEnded++;
      this.up = this.start(false);
      this.up.catch(() => {});
    });
    return command.says(/Worker started/).catch(() => {});
  }
}

export async function startFleet(settings: Environment): Promise<Fleet> {
  const redis = await startReplicatedRedis();
  const env = { ...settings, REDIS_URL: redis.url };
  const ports = [await freePort(), await freePort()];
  const posts = {
    api: ports.map((port) => new Post(["api", "--port", port], env)),
    worker: [1, 2].map((slots) => new Post(["worker", "--concurrency", slots], env)),
  };
  const all = [...posts.api, ...posts.worker];

  const fleet: Fleet = {
    urls: ports.map((port) => `http://127.0.0.1:${port}`),
    redisUrl: redis.url,
    get livesEnded(): number {
      return all.reduce((sum, { livesEnded }) => sum + livesEnded, 0);
    },
    kill(kill: Kill): Promise<void> {
      const { victim, which, downMs } = kill;
      if (victim === "redis") return redis.restart(downMs);
      return victim === "failover" ? redis.failOver() : posts[victim][which].kill(kill);
    },
    async stop(): Promise<void> {
      await Promise.all(all.map((post) => post.stop()));
      await redis.stop();
    },
  };
  try {
    await Promise.all(all.map(({ up }) => up));
  } catch (error) {
    await fleet.stop();
    throw error;
  }
  return fleet;
}
