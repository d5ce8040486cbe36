/** The embedded Redis: a real, durable server on loopback, which is replaced at the same address if it dies. */
import { randomBytes } from "node:crypto";
import { mkdir, realpath } from "node:fs/promises";
import { join, resolve } from "node:path";
import { messageOf } from "../../shared/errors.js";
import { defaultRedisMb } from "../../shared/machine.js";
import { findRedis, type RedisBinary } from "./binary.js";
import { lockFolder, PID_FILE, readNote, retireLeftover, writeNote } from "./data-folder.js";
import { describeDisk } from "./disk.js";
import { DiskGuard } from "./disk-guard.js";
import { freePort, type RedisConfig } from "./server.js";
import { Supervisor } from "./supervisor.js";

export interface RedisOptions {
  /** The folder is created if it does not exist. */
  dataDir: string;
  /** Redis's `maxmemory`. By default it is a share of the machine's memory. */
  memoryMb?: number;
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

const NO_ROOM = /no space left on device|disk quota exceeded|\bEDQUOT\b/i;

export async function startRedis(options: RedisOptions): Promise<EmbeddedRedis> {
  const { dataDir, memoryMb = defaultRedisMb(), onNotice = (): void => {} } = options;
  const binary = await findRedis(onNotice);
  try {
    await mkdir(dataDir, { recursive: true, mode: 0o700 });
    return await startIn(await realpath(dataDir), binary, memoryMb, onNotice);
  } catch (error) {
    if (!NO_ROOM.test(messageOf(error))) throw error;
    const advice = "Free room on it, or choose another folder.";
    throw new Error(`${await describeDisk(resolve(dataDir))} has no room to start Redis. ${advice}`, { cause: error });
  }
}

async function startIn(
  dir: string,
  binary: RedisBinary,
  memoryMb: number,
  onNotice: (message: string) => void,
): Promise<EmbeddedRedis> {
  const guard = new DiskGuard(dir, memoryMb * 2 ** 20, onNotice);
  // Even the lock needs room.
  await guard.makeRoom();
  let supervisor: Supervisor | undefined;
  let holdsLock = true;
  const unlock = await lockFolder(dir, () => {
    holdsLock = false;
    supervisor?.letGo();
    onNotice(`The lock on ${dir} was lost, so Redis will not be restarted if it stops.`);
  });
  async function stop(): Promise<void> {
    await supervisor?.stop();
    if (!holdsLock) return;
    holdsLock = false;
    await unlock();
  }

  try {
    const started = new Supervisor(binary, await claimAddress(dir, onNotice), guard, onNotice);
    supervisor = started;
    await started.start();
    return {
      url: started.url,
      get pid(): number {
        return started.pid;
      },
      stop,
    };
  } catch (error) {
    await stop();
    throw error;
  }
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
