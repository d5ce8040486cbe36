/** A primary, its replica and a Sentinel. The primary can be killed, and then comes back or is replaced. */
import { setTimeout as sleep } from "node:timers/promises";
import { startOwnRedis } from "../service/processes.js";
import { awaitAnswer, command, follow, PRIMARY_NAME, QUICK_SYNC, startSentinel } from "../service/replicas.js";

export interface ReplicatedRedis {
  url: string;
  primaryUrl(): Promise<string>;
  /** Kills the primary, and starts it again after `downMs`. Like `failOver`, it resolves when the pair is whole again. */
  restart(downMs: number): Promise<void>;
  /** Kills the primary, and starts it again as a replica once the other has been promoted. */
  failOver(): Promise<void>;
  stop(): Promise<void>;
}

export async function startReplicatedRedis(): Promise<ReplicatedRedis> {
  const servers = [await startOwnRedis(QUICK_SYNC), await startOwnRedis(QUICK_SYNC)];
  await follow(servers[1].url, servers[0].url);
  const sentinel = await startSentinel(servers[0].port);

  /** The primary first. */
  async function roles(): Promise<typeof servers> {
    const [, port] = (await command(sentinel.url, "SENTINEL", "GET-MASTER-ADDR-BY-NAME", PRIMARY_NAME)) as string[];
    return servers[0].port === Number(port) ? servers : servers.toReversed();
  }

  async function awaitPair(): Promise<void> {
    const [primary, replica] = await roles();
    await follow(replica.url, primary.url);
    await awaitAnswer(/flags,slave,.*master-link-status,ok/, sentinel.url, "SENTINEL", "REPLICAS", PRIMARY_NAME);
  }

  /** A failover that nobody planned, as when a restart is slow, would race with `awaitPair` and leave two replicas. */
  async function allowFailover(isAllowed: boolean): Promise<void> {
    await command(
      sentinel.url,
      "SENTINEL",
      "SET",
      PRIMARY_NAME,
      "down-after-milliseconds",
      isAllowed ? 1_000 : 600_000,
    );
  }

  await allowFailover(false);
  await awaitPair();
  return {
    url: `redis+sentinel://127.0.0.1:${sentinel.port}/${PRIMARY_NAME}`,
    primaryUrl: async (): Promise<string> => (await roles())[0].url,
    async restart(downMs: number): Promise<void> {
      const [primary] = await roles();
      await primary.kill();
      await sleep(downMs);
      await primary.restart();
      await awaitAnswer(/flags,master,/, sentinel.url, "SENTINEL", "MASTER", PRIMARY_NAME);
      await awaitPair();
    },
    async failOver(): Promise<void> {
      const [primary, replica] = await roles();
      await primary.kill();
      await allowFailover(true);
      await awaitAnswer(
        new RegExp(`port,${replica.port},.*flags,master,`),
        sentinel.url,
        "SENTINEL",
        "MASTER",
        PRIMARY_NAME,
      );
      await allowFailover(false);
      await primary.restart();
      await awaitPair();
    },
    async stop(): Promise<void> {
      await Promise.all([sentinel, ...servers].map((server) => server.stop()));
    },
  };
}
