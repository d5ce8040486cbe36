/** A replicated Redis, a blob store, two APIs and two workers, any of which can be killed and is then started again. */
import { setTimeout as sleep } from "node:timers/promises";
import { freePort } from "../../cli/redis/server.js";
import type { Environment } from "../../shared/settings.js";
import { type BlobStore, startBlobStore } from "../service/blobs.js";
import { type Command, listeningAt, siteq } from "../service/processes.js";
import { type ReplicatedRedis, startReplicatedRedis } from "./redis.js";

const SHORT_LIFE_SECONDS = 2;
/** How long the deadly job runs before its worker dies. It has stored a solution by then, and has neighbours. */
const DEADLY_MS = 300;

export interface Kill {
  /** `redis` restarts the primary, and `failover` replaces it. */
  victim: "worker" | "api" | "blobs" | "redis" | "failover";
  /** Which of two workers or APIs. */
  which: number;
  downMs: number;
  /** Whether a killed worker is followed by a short-lived one, and only then by one that stays. */
  isShortLived: boolean;
}

export interface Fleet {
  urls: string[];
  /** The settings of every process. */
  env: Environment;
  redis: ReplicatedRedis;
  blobs: BlobStore;
  /** How many short-lived workers have reached their deadline. */
  readonly livesEnded: number;
  /** How many workers the deadly job has killed. */
  readonly struck: number;
  /** From now on, any worker that starts this job is killed. */
  makeDeadly(jobId: string): void;
  /** Resolves when the blob store is up again after its last kill. */
  blobsUp(): Promise<void>;
  /** Sends SIGKILL as soon as the victim is up. For Redis, it also waits for the recovery. */
  kill(kill: Kill): Promise<void>;
  stop(): Promise<void>;
}

/** One place in the fleet, which a series of processes fills. */
class Post {
  livesEnded: number = 0;
  struck: number = 0;
  private deadlyJob: string | undefined;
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
    this.replace(downMs, isShortLived);
  }

  makeDeadly(jobId: string): void {
    this.deadlyJob = jobId;
    if (this.current) this.watch(this.current);
  }

  async stop(): Promise<void> {
    this.isStopped = true;
    await this.current?.end("SIGKILL");
  }

  private replace(downMs: number, isShortLived: boolean): void {
    const ended = this.current?.end("SIGKILL");
    this.current = undefined;
    this.up = Promise.all([ended, sleep(downMs)]).then(() => this.start(isShortLived));
    // A failure to start shows at the next kill, or in the audit.
    this.up.catch(() => {});
  }

  private watch(worker: Command): void {
    worker.onLine(async (line) => {
      if (!line.includes(`"${this.deadlyJob}"`) || !line.includes("Job started")) return;
      await sleep(DEADLY_MS);
      if (this.current !== worker) return;
      this.struck++;
      this.replace(0, false);
    });
  }

  private async start(isShortLived: boolean): Promise<unknown> {
    if (this.isStopped) return;
    const command = siteq([...this.args, ...(isShortLived ? ["--max-seconds", SHORT_LIFE_SECONDS] : [])], this.env);
    this.current = command;
    if (this.deadlyJob) this.watch(command);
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
  const blobs = await startBlobStore();
  const redis = await startReplicatedRedis().catch(async (error: unknown) => {
    await blobs.stop();
    throw error;
  });
  const env = { ...settings, ...blobs.env, REDIS_URL: redis.url };
  let blobsUp: Promise<void> = Promise.resolve();
  const ports = [await freePort(), await freePort()];
  const posts = {
    api: ports.map((port) => new Post(["api", "--port", port], env)),
    // At this level a worker logs which job it starts.
    worker: [1, 2].map((slots) => new Post(["worker", "--concurrency", slots], { ...env, SITEQ_LOG_LEVEL: "debug" })),
  };
  const all = [...posts.api, ...posts.worker];

  const fleet: Fleet = {
    urls: ports.map((port) => `http://127.0.0.1:${port}`),
    env,
    redis,
    blobs,
    get livesEnded(): number {
      return all.reduce((sum, { livesEnded }) => sum + livesEnded, 0);
    },
    get struck(): number {
      return all.reduce((sum, { struck }) => sum + struck, 0);
    },
    makeDeadly(jobId: string): void {
      for (const post of posts.worker) post.makeDeadly(jobId);
    },
    blobsUp: (): Promise<void> => blobsUp,
    async kill(kill: Kill): Promise<void> {
      const { victim, which, downMs } = kill;
      if (victim === "redis") return redis.restart(downMs);
      if (victim === "failover") return redis.failOver();
      if (victim !== "blobs") return posts[victim][which].kill(kill);
      await blobsUp;
      await blobs.kill();
      blobsUp = sleep(downMs).then(() => blobs.restart());
      blobsUp.catch(() => {});
    },
    async stop(): Promise<void> {
      await Promise.all(all.map((post) => post.stop()));
      await blobsUp.catch(() => {});
      await Promise.all([redis.stop(), blobs.stop()]);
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
