/** The embedded Redis: a real, durable server on loopback, which is replaced at the same address if it dies. */
import { randomBytes } from "node:crypto";
import { mkdir, realpath } from "node:fs/promises";
import { join } from "node:path";
import { setTimeout as sleep } from "node:timers/promises";
import { messageOf } from "../../shared/errors.js";
import { findRedis } from "./binary.js";
import { lockFolder, PID_FILE, readNote, retireLeftover, writeNote } from "./data-folder.js";
import { freePort, type RedisConfig, type RedisProcess, spawnRedis } from "./server.js";

export interface RedisOptions {
  /** The folder is created if it does not exist. */
  dataDir: string;
  /** Called with a sentence for the user after a download, a restart and the like. */
  onNotice?: (message: string) => void;
}

export interface EmbeddedRedis {
  /** The URL includes the password. */
  url: string;
  /** The process id of the current server, which changes at a restart. */
  readonly pid: number;
  stop(): Promise<void>;
}

/** With `appendfsync everysec`, a kill can lose a job that was acknowledged. */
export const DURABLE_CONFIG: RedisConfig = {
  bind: "127.0.0.1",
  appendonly: "yes",
  appendfsync: "always",
  save: "",
  "maxmemory-policy": "noeviction",
};

const RESTART_PAUSE_MS = 1_000;

export async function startRedis({ dataDir, onNotice = (): void => {} }: RedisOptions): Promise<EmbeddedRedis> {
  const binary = await findRedis(onNotice);
  await mkdir(dataDir, { recursive: true, mode: 0o700 });
  const dir = await realpath(dataDir);

  let supervising = true;
  const unlock = await lockFolder(dir, () => {
    supervising = false;
    onNotice(`The lock on ${dir} was lost, so Redis will not be restarted if it stops.`);
  });

  let config: RedisConfig;
  let server: RedisProcess;
  try {
    config = await claimAddress(dir, onNotice);
    server = await spawnRedis(binary, config);
  } catch (error) {
    await unlock();
    throw error;
  }

  async function supervise(): Promise<void> {
    for (await server.exited; supervising; await server.exited) {
      onNotice("The embedded Redis stopped. Starting it again.");
      try {
        server = await spawnRedis(binary, config);
        if (!supervising) await server.stop();
      } catch (error) {
        onNotice(messageOf(error));
        await sleep(RESTART_PAUSE_MS);
      }
    }
  }
  const supervisor = supervise();

  return {
    url: `redis://:${config.requirepass}@127.0.0.1:${config.port}`,
    get pid(): number {
      return server.pid;
    },
    async stop(): Promise<void> {
      const holdsLock = supervising;
      supervising = false;
      await server.stop();
      await supervisor;
      if (holdsLock) await unlock();
    },
  };
}

/** Reuses the folder's last port and password if it can, so that separately started workers find Redis again. */
async function claimAddress(dir: string, onNotice: (message: string) => void): Promise<RedisConfig> {
  const last = await readNote(dir);
  if (last && (await retireLeftover(dir, last))) onNotice("Shut down a Redis that an earlier run left behind.");
  const port = await freePort(last?.port);
  const password = last?.password ?? randomBytes(24).toString("hex");
  await writeNote(dir, { ownerPid: process.pid, port, password });
  return { ...DURABLE_CONFIG, dir, port, requirepass: password, pidfile: join(dir, PID_FILE) };
}
