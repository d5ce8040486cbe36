/** The processes of one measured failure. All run with the default settings, and end with the scene. */
import { setTimeout as sleep } from "node:timers/promises";
import type { RedisConfig } from "../../cli/redis/server.js";
import { SiteqClient } from "../../client/client.js";
import type { Job, JobRequest } from "../../shared/schema/job.js";
import type { Environment } from "../../shared/settings.js";
import { referenceInstance } from "../instances.js";
import { type Command, listeningAt, type OwnRedis, siteq, startOwnRedis } from "./processes.js";
import { seconds, tenPoints } from "./rig.js";

const PATIENCE_MS = 90_000;

/** Asks until it gets something, through errors too. */
export async function until<Value>(look: () => Value | Promise<Value>): Promise<NonNullable<Value>> {
  for (const deadline = Date.now() + PATIENCE_MS; Date.now() < deadline; await sleep(50)) {
    const value = await Promise.resolve()
      .then(look)
      .catch(() => null);
    if (value) return value;
  }
  throw new Error(`It never came about that ${look}`);
}

/** It finds solutions at once, and runs until its time limit. */
export function longJob(timeLimit: number): JobRequest {
  return { ...referenceInstance(1, 80), solver: { method: "branch", cuts: [], gap: 0, timeLimit } };
}

export class Scene {
  env: Environment = { SITEQ_WEBHOOK_ALLOW: "loopback" };
  /** It does not retry, because its pauses would count as siteq's. */
  client: SiteqClient = new SiteqClient();
  private readonly parts: { stop(): unknown }[] = [];

  static async play<Value>(act: (scene: Scene) => Promise<Value>): Promise<Value> {
    const scene = new Scene();
    try {
      return await act(scene);
    } finally {
      for (const part of scene.parts.reverse()) await part.stop();
    }
  }

  keep<Part extends { stop(): unknown }>(part: Part): Part {
    this.parts.push(part);
    return part;
  }

  /** The first one is the scene's Redis, unless `env` is changed. */
  async redis(config?: RedisConfig): Promise<OwnRedis> {
    const redis = this.keep(await startOwnRedis(config));
    this.env.REDIS_URL ??= redis.url;
    return redis;
  }

  run(...args: (string | number)[]): Command {
    const command = siteq(args, this.env);
    this.keep({ stop: (): unknown => command.end("SIGKILL") });
    return command;
  }

  async connect(server: Command = this.run("api", "--port", 0)): Promise<Command> {
    this.client = new SiteqClient({ url: await listeningAt(server), retrySeconds: 0 });
    await until(() => this.client.getQueue());
    return server;
  }

  async worker(): Promise<Command> {
    const worker = this.run("worker", "--concurrency", 1);
    await worker.says(/Worker started/);
    return worker;
  }

  /** Starts an API and a worker that has solved a job, and returns the worker. */
  async service(): Promise<Command> {
    const [worker] = await Promise.all([this.worker(), this.connect()]);
    await this.secondsToSolve();
    return worker;
  }

  job(id: string, check: (job: Job) => unknown): Promise<Job> {
    return until(() => this.client.getJob(id).then((job) => (check(job) ? job : null)));
  }

  /** Submits a long job, and resolves when it has a solution. */
  async solving(timeLimit: number = 600): Promise<Job> {
    return this.job((await this.client.submit(longJob(timeLimit))).id, ({ progress }) => progress?.objective);
  }

  /** The time until a new job has been accepted and solved. */
  secondsToSolve(): Promise<number> {
    return seconds(async () => {
      const { id } = await until(() => this.client.submit(tenPoints(1)));
      await this.job(id, ({ status }) => status === "completed");
    });
  }
}
