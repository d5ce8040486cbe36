/** Causes each failure of docs/failures.md that has a recovery time, and measures that time. */
import { once } from "node:events";
import { mkdtemp, readFile, rm } from "node:fs/promises";
import { createServer } from "node:http";
import type { AddressInfo } from "node:net";
import { tmpdir } from "node:os";
import { join } from "node:path";
import { setTimeout as sleep } from "node:timers/promises";
import { Queue } from "bullmq";
import type { QueueName } from "../../shared/store/tickets.js";
import { startPlatform } from "./platform.js";
import { type Command, listProcesses, type OwnRedis } from "./processes.js";
import { startProxy } from "./proxy.js";
import {
  awaitAnswer,
  awaitFailover,
  command,
  follow,
  formCluster,
  PRIMARY_NAME,
  QUICK_SYNC,
  startSentinel,
} from "./replicas.js";
import { type Row, seconds, tenPoints } from "./rig.js";
import { Scene, until } from "./scene.js";

type Failure = (scene: Scene) => Promise<number>;

/** Most of the time goes to waiting, so a few failures are measured side by side. */
const AT_ONCE = 3;

function workerStruck(signal: NodeJS.Signals): Failure {
  return async (scene: Scene): Promise<number> => {
    await scene.redis();
    const first = await scene.service();
    const { id, startedAt } = await scene.solving();
    await scene.worker();
    const solver = solverOf(first);
    process.kill(first.pid, signal);
    // A paused machine stops its solver too.
    if (signal === "SIGSTOP") scene.keep(pause(solver));
    return seconds(() => scene.job(id, (job) => job.startedAt !== startedAt));
  };
}

function solverOf(worker: Command): number {
  return listProcesses().filter(({ parent }) => parent === worker.pid)[0].pid;
}

function pause(pid: number): { stop(): void } {
  process.kill(pid, "SIGSTOP");
  return { stop: (): void => void (listProcesses().some((one) => one.pid === pid) && process.kill(pid, "SIGKILL")) };
}

async function pair(scene: Scene): Promise<OwnRedis[]> {
  const [primary, replica] = [await scene.redis(QUICK_SYNC), await scene.redis(QUICK_SYNC)];
  await follow(replica.url, primary.url);
  return [primary, replica];
}

async function fromPromotion(scene: Scene, replica: OwnRedis): Promise<number> {
  await awaitAnswer(/role:master/, replica.url, "INFO", "replication");
  return scene.secondsToSolve();
}

async function startUp(scene: Scene): Promise<{ up(): Promise<Command>; dataDir: string }> {
  const dataDir = await mkdtemp(join(tmpdir(), "siteq-up-"));
  scene.keep({ stop: (): unknown => rm(dataDir, { recursive: true, force: true, maxRetries: 10 }) });
  return {
    dataDir,
    up: (): Promise<Command> => scene.connect(scene.run("up", "--port", 0, "--workers", 1, "--data-dir", dataDir)),
  };
}

/** A webhook receiver that never answers. */
async function silentReceiver(scene: Scene): Promise<{ webhook: { url: string }; nextRequest(): Promise<unknown> }> {
  const server = createServer();
  scene.keep({ stop: (): void => server.close().closeAllConnections() });
  await once(server.listen(0, "127.0.0.1"), "listening");
  return {
    webhook: { url: `http://127.0.0.1:${(server.address() as AddressInfo).port}/` },
    nextRequest: (): Promise<unknown> => once(server, "request", { signal: AbortSignal.timeout(60_000) }),
  };
}

/** Starts the service with one of its queues paused, so that tickets wait there. */
async function pausedQueue(scene: Scene, name: QueueName): Promise<Queue> {
  const { url } = await scene.redis();
  await scene.service();
  const queue = new Queue(name, { connection: { url }, prefix: "{siteq}:bull" });
  scene.keep({ stop: (): unknown => queue.close() });
  await queue.pause();
  return queue;
}

const FAILURES: Record<string, Failure> = {
  async "The queue of webhooks is drained: until the webhook is sent"(scene: Scene): Promise<number> {
    const [{ webhook, nextRequest }, queue] = await Promise.all([
      silentReceiver(scene),
      pausedQueue(scene, "webhooks"),
    ]);
    await scene.client.run({ ...tenPoints(1), webhook });
    // The worst moment is just after a worker has seen that BullMQ has the ticket.
    await sleep(4_500);
    await queue.drain();
    return seconds(() => Promise.all([nextRequest(), queue.resume()]));
  },
  async "The last worker is killed: from a new worker's start, after the lease, until the job runs"(
    scene: Scene,
  ): Promise<number> {
    await scene.redis();
    const worker = await scene.service();
    const { id } = await scene.solving();
    await worker.end("SIGKILL");
    await until(async () => (await scene.client.getQueue()).workers === 0);
    return seconds(() => scene.worker().then(() => scene.job(id, ({ attempts }) => attempts === 2)));
  },
  "A worker is killed: until its job runs again": workerStruck("SIGKILL"),
  "A worker is paused: until its job runs again": workerStruck("SIGSTOP"),
  async "A worker is killed while sending a webhook: until it is sent again"(scene: Scene): Promise<number> {
    const [{ webhook, nextRequest }] = await Promise.all([silentReceiver(scene), scene.redis()]);
    const worker = await scene.service();
    await Promise.all([nextRequest(), scene.client.submit({ ...tenPoints(1), webhook })]);
    await worker.end("SIGKILL");
    return seconds(() => Promise.all([nextRequest(), scene.worker()]));
  },
  async "A wake call is lost: from the submit until the job is solved"(scene: Scene): Promise<number> {
    await scene.redis();
    const platform = scene.keep(await startPlatform(scene.env, 10));
    [scene.env, platform.callsToLose] = [platform.env, 1];
    await scene.connect();
    return scene.secondsToSolve();
  },
  async "Redis is silently cut off for 4 s: from the network's return until a job is solved"(
    scene: Scene,
  ): Promise<number> {
    const proxy = scene.keep(await startProxy((await scene.redis()).port));
    scene.env.REDIS_URL = `redis://127.0.0.1:${proxy.port}`;
    await scene.service();
    proxy.cut();
    await sleep(4_000);
    proxy.mend();
    return scene.secondsToSolve();
  },
  async "A Cluster's node in the URL dies: from the promotion until a job is solved"(scene: Scene): Promise<number> {
    const [primary, , , replica] = await formCluster((config) => scene.redis(config));
    await scene.service();
    await primary.kill();
    return fromPromotion(scene, replica);
  },
  async "Sentinel fails over: from the promotion until a job is solved"(scene: Scene): Promise<number> {
    const [primary, replica] = await pair(scene);
    const sentinel = scene.keep(await startSentinel(primary.port));
    await awaitAnswer(/master-link-status,ok/, sentinel.url, "SENTINEL", "REPLICAS", PRIMARY_NAME);
    scene.env.REDIS_URL = `redis+sentinel://127.0.0.1:${sentinel.port}/${PRIMARY_NAME}`;
    await scene.service();
    await primary.kill();
    return fromPromotion(scene, replica);
  },
  async "A failover behind a proxy: from the promotion until a job is solved"(scene: Scene): Promise<number> {
    const [primary, replica] = await pair(scene);
    const proxy = scene.keep(await startProxy(primary.port));
    scene.env.REDIS_URL = `redis://127.0.0.1:${proxy.port}`;
    await scene.service();
    await awaitFailover(primary.url);
    proxy.retarget(replica.port);
    return fromPromotion(scene, replica);
  },
  async "The queue of solves is drained, or never got the ticket: until the job is solved"(
    scene: Scene,
  ): Promise<number> {
    const queue = await pausedQueue(scene, "solves");
    const { id } = await scene.client.submit(tenPoints(1));
    await queue.drain();
    return seconds(() => queue.resume().then(() => scene.job(id, ({ result }) => result)));
  },
  async "`siteq up` is killed: until the next one has solved a job"(scene: Scene): Promise<number> {
    const { up } = await startUp(scene);
    await (await up()).end("SIGKILL");
    return seconds(() => up().then(() => scene.secondsToSolve()));
  },
  async "The embedded Redis dies: until a job is solved"(scene: Scene): Promise<number> {
    const { up, dataDir } = await startUp(scene);
    await up();
    await scene.secondsToSolve();
    process.kill(Number(await readFile(join(dataDir, "redis.pid"), "utf8")), "SIGKILL");
    return scene.secondsToSolve();
  },
  async "Redis is killed: from its return until a job is solved"(scene: Scene): Promise<number> {
    const redis = await scene.redis();
    await scene.service();
    await redis.kill();
    await sleep(3_000);
    await redis.restart();
    return scene.secondsToSolve();
  },
  async "A worker starts while Redis is down: from its return until a job is solved"(scene: Scene): Promise<number> {
    const redis = await scene.redis();
    await scene.connect();
    await redis.kill();
    await scene.run("worker", "--concurrency", 1).says(/ECONNREFUSED/);
    await sleep(2_000);
    await redis.restart();
    return scene.secondsToSolve();
  },
  async "Redis is full for 3 s: from when there is room until a job is solved"(scene: Scene): Promise<number> {
    const { url } = await scene.redis();
    await scene.service();
    await command(url, "CONFIG", "SET", "maxmemory", 1);
    await sleep(3_000);
    await command(url, "CONFIG", "SET", "maxmemory", 0);
    return scene.secondsToSolve();
  },
  "A worker gets SIGTERM: until its job runs again": workerStruck("SIGTERM"),
  async "The solver crashes: until its job has ended"(scene: Scene): Promise<number> {
    await scene.redis();
    const worker = await scene.service();
    const { id } = await scene.solving();
    process.kill(solverOf(worker), "SIGKILL");
    return seconds(() => scene.job(id, ({ result }) => result));
  },
  async "The solver hangs: from the time limit until its job has ended"(scene: Scene): Promise<number> {
    await scene.redis();
    const worker = await scene.service();
    const { id } = await scene.solving(3);
    scene.keep(pause(solverOf(worker)));
    const { startedAt, finishedAt } = await scene.job(id, ({ result }) => result);
    return (Date.parse(finishedAt as string) - Date.parse(startedAt as string)) / 1000 - 3;
  },
};

export async function measureRecovery(): Promise<Row[]> {
  const rows = Object.keys(FAILURES).map((figure) => ({ figure, measured: "" }));
  const waiting = rows.values();
  async function measureRest(): Promise<void> {
    for (const row of waiting) {
      try {
        row.measured = `${(await Scene.play(FAILURES[row.figure])).toFixed(1)} s`;
      } catch (error) {
        console.error(`${row.figure}:`, error);
        row.measured = "FAILED";
        process.exitCode = 1;
      }
    }
  }
  await Promise.all(Array.from({ length: AT_ONCE }, measureRest));
  return rows;
}
