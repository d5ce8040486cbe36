/** Real replicas and Sentinels on loopback, for the soak and the fault tests. */
import { mkdtemp, rm, writeFile } from "node:fs/promises";
import { tmpdir } from "node:os";
import { join } from "node:path";
import { setTimeout as sleep } from "node:timers/promises";
import { Redis } from "ioredis";
import { findRedis } from "../../cli/redis/binary.js";
import { freePort, type RedisConfig, spawnRedis } from "../../cli/redis/server.js";
import type { OwnRedis } from "./processes.js";

export const PRIMARY_NAME = "main";

/** A replica starts to copy at once, where Redis would wait 5 s for others to join. */
export const QUICK_SYNC: RedisConfig = { "repl-diskless-sync-delay": 0 };

/** Sends one command on a connection of its own. */
export async function command(url: string, name: string, ...args: (string | number)[]): Promise<unknown> {
  const redis = new Redis(url, { enableReadyCheck: false, protocol: 2, retryStrategy: (): null => null });
  return redis
    .on("error", () => {})
    .call(name, ...args)
    .finally(() => redis.disconnect());
}

/** Asks until the answer, as text, matches. It throws after a minute. */
export async function awaitAnswer(pattern: RegExp, ...call: Parameters<typeof command>): Promise<void> {
  const deadline = Date.now() + 60_000;
  while (!pattern.test(String(await command(...call).catch(() => "")))) {
    if (Date.now() > deadline) throw new Error(`${call.join(" ")} never gave ${pattern}`);
    await sleep(20);
  }
}

/** Makes one server a replica of another, and resolves when it has caught up. */
export async function follow(replicaUrl: string, primaryUrl: string): Promise<void> {
  await command(replicaUrl, "REPLICAOF", "127.0.0.1", new URL(primaryUrl).port);
  await awaitAnswer(/master_link_status:up/, replicaUrl, "INFO", "replication");
  await awaitAnswer(/state=online/, primaryUrl, "INFO", "replication");
}

/** Makes a primary and its replica trade places. */
export async function awaitFailover(primaryUrl: string): Promise<void> {
  await command(primaryUrl, "FAILOVER");
  await awaitAnswer(/master_failover_state:no-failover/, primaryUrl, "INFO", "replication");
}

/** A Cluster of three primaries, and last a replica of the first. The first holds nearly every slot, siteq's too. */
export async function formCluster(start: (config: RedisConfig) => Promise<OwnRedis>): Promise<OwnRedis[]> {
  const nodes: (OwnRedis & { bus: number })[] = [];
  while (nodes.length < 4) {
    const bus = await freePort();
    const config = { "cluster-enabled": "yes", "cluster-port": bus, "cluster-node-timeout": 1500 };
    nodes.push({ ...(await start({ ...QUICK_SYNC, ...config })), bus });
  }
  const [primary, second, third, replica] = nodes;
  for (const [index, range] of ["2 16383", "0 0", "1 1"].entries()) {
    await command(nodes[index].url, "CLUSTER", "ADDSLOTSRANGE", ...range.split(" "));
  }
  for (const [index, { url }] of nodes.entries()) {
    for (const { port, bus } of nodes.slice(0, index)) await command(url, "CLUSTER", "MEET", "127.0.0.1", port, bus);
  }
  await awaitAnswer(/OK/, replica.url, "CLUSTER", "REPLICATE", String(await command(primary.url, "CLUSTER", "MYID")));
  for (const { url } of nodes) await awaitAnswer(/cluster_state:ok/, url, "CLUSTER", "INFO");
  for (const { url } of [second, third]) await awaitAnswer(/slave/, url, "CLUSTER", "NODES");
  await awaitAnswer(/master_link_status:up/, replica.url, "INFO", "replication");
  return nodes;
}

export interface Sentinel {
  port: number;
  url: string;
  stop(): Promise<void>;
}

/** A Sentinel that fails over on its own vote, after a second of silence. It shares the primary's `password`. */
export async function startSentinel(primaryPort: number, password?: string): Promise<Sentinel> {
  const [dir, port] = await Promise.all([mkdtemp(join(tmpdir(), "siteq-sentinel-")), freePort()]);
  const file = join(dir, "sentinel.conf");
  const config = [
    `bind 127.0.0.1\nport ${port}\ndir ${JSON.stringify(dir)}`,
    `sentinel monitor ${PRIMARY_NAME} 127.0.0.1 ${primaryPort} 1`,
    `sentinel down-after-milliseconds ${PRIMARY_NAME} 1000`,
    `sentinel failover-timeout ${PRIMARY_NAME} 3000`,
  ];
  await writeFile(
    file,
    [
      ...config,
      ...(password ? [`sentinel auth-pass ${PRIMARY_NAME} ${password}`, `requirepass ${password}`] : []),
      "",
    ].join("\n"),
  );
  const server = await spawnRedis(await findRedis(console.error), {}, [file, "--sentinel"]);
  const url = `redis://${password ? `:${password}@` : ""}127.0.0.1:${port}`;
  // After a stall, as on a busy machine, a Sentinel would otherwise refuse to fail over for 30 s.
  await command(url, "SENTINEL", "DEBUG", "TILT-PERIOD", 1000);
  return {
    port,
    url,
    async stop(): Promise<void> {
      await server.stop();
      await rm(dir, { recursive: true, force: true });
    },
  };
}
