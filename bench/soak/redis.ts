/** A primary, its replica and a Sentinel. The primary can be killed, and then comes back or is replaced. */
import { setTimeout as sleep } from "node:timers/promises";
import { startOwnRedis } from "../service/processes.js";
import { awaitAnswer, command, follow, PRIMARY_NAME, QUICK_SYNC, startSentinel } from "../service/replicas.js";

export interface ReplicatedRedis {
  url: string;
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

  await awaitPair();
  return {
    url: `redis+sentinel://127.0.0.1:${sentinel.port}/${PRIMARY_NAME}`,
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
      await awaitAnswer(
        new RegExp(`port,${replica.port},.*flags,master,`),
        sentinel.url,
        "SENTINEL",
        "MASTER",
        PRIMARY_NAME,
      );
      await primary.restart();
      await awaitPair();
    },
    async stop(): Promise<void> {
      await Promise.all([sentinel, ...servers].map((server) => server.stop()));
    },
  };
}
