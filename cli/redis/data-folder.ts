/** One process at a time may use a data folder. The folder's note, redis.json, names that process and its Redis. */
import { readdir, readFile, rename, rm, writeFile } from "node:fs/promises";
import { join } from "node:path";
import { setTimeout as sleep } from "node:timers/promises";
import { Redis } from "ioredis";
import { lock } from "proper-lockfile";
import * as z from "zod";

const NOTE_FILE = "redis.json";
const LOCK_STALE_MS = 4_000;
const POLL_MS = 100;
const ANSWER_TIMEOUT_MS = 2_000;
const LEFTOVER_TIMEOUT_MS = 15_000;

const noteSchema = z.object({ ownerPid: z.int().positive(), port: z.int(), password: z.string() });
export type Note = z.infer<typeof noteSchema>;

export async function readNote(folder: string): Promise<Note | null> {
  try {
    return noteSchema.parse(JSON.parse(await readFile(join(folder, NOTE_FILE), "utf8")));
  } catch {
    return null;
  }
}

export async function writeNote(folder: string, note: Note): Promise<void> {
  const path = join(folder, NOTE_FILE);
  await writeFile(`${path}.new`, JSON.stringify(note), { mode: 0o600 });
  await rename(`${path}.new`, path);
}

/** Returns the function that unlocks it. The lock of a killed process lapses within seconds, and is waited for. */
export async function lockFolder(folder: string, onLost: () => void): Promise<() => Promise<void>> {
  const options = { lockfilePath: join(folder, "lock"), stale: LOCK_STALE_MS, update: 1_000, onCompromised: onLost };
  const deadline = Date.now() + 2 * LOCK_STALE_MS;
  for (;;) {
    try {
      return await lock(folder, options);
    } catch (error) {
      if ((error as NodeJS.ErrnoException).code !== "ELOCKED") throw error;
    }
    // In a restarted container, the dead owner may have had the same pid as this process.
    const owner = (await readNote(folder))?.ownerPid;
    const ownerLives = owner !== undefined && owner !== process.pid && isAlive(owner);
    if (ownerLives || Date.now() > deadline) {
      const who = ownerLives ? ` (process ${owner})` : "";
      throw new Error(`The data folder ${folder} is in use by another siteq${who}. Stop it, or choose another folder.`);
    }
    await sleep(POLL_MS);
  }
}

/** `null` unless the note's Redis runs on this folder. A copy of a data folder has the note of the original. */
export async function connectTo(
  folder: string,
  { port, password }: Note,
  commandTimeout?: number,
): Promise<Redis | null> {
  const options = { protocol: 2, retryStrategy: null, enableReadyCheck: false, commandTimeout } as const;
  const redis = new Redis({ host: "127.0.0.1", port, password, ...options }).on("error", () => {});
  const [, dir] = (await redis.config("GET", "dir").catch(() => [])) as string[];
  if (dir !== folder) redis.disconnect();
  return dir === folder ? redis : null;
}

/** Shuts down a Redis that still writes to this folder although its owner is gone. Says whether there was one. */
export async function retireLeftover(folder: string, note: Note): Promise<boolean> {
  const redis = await connectTo(folder, note, ANSWER_TIMEOUT_MS);
  if (!redis) return false;
  let pid: number;
  try {
    pid = Number(/process_id:(\d+)/.exec(await redis.info("server"))?.[1]);
    await redis.shutdown().catch(() => {});
  } catch {
    return false;
  } finally {
    redis.disconnect();
  }
  const deadline = Date.now() + LEFTOVER_TIMEOUT_MS;
  while (await isWriting(folder, pid)) {
    if (Date.now() > deadline)
      throw new Error(`An earlier Redis (process ${pid}) still uses ${folder}. Stop it first.`);
    await sleep(POLL_MS);
  }
  return true;
}

/** Call it while no Redis runs. One that dies while it rewrites its log leaves the new file behind for good. */
export async function removeUnfinishedRewrites(folder: string): Promise<void> {
  for (const name of await readdir(folder)) {
    if (/^temp-rewriteaof-(bg-)?\d+\.aof$/.test(name)) await rm(join(folder, name), { force: true });
  }
}

export const PID_FILE = "redis.pid";

/**
 * Redis removes its pid file once its data is flushed. The pid alone is not enough, as a zombie process still has one.
 */
async function isWriting(folder: string, pid: number): Promise<boolean> {
  return isAlive(pid) && (await readFile(join(folder, PID_FILE)).then(Boolean, () => false));
}

function isAlive(pid: number): boolean {
  try {
    return process.kill(pid, 0);
  } catch (error) {
    return (error as NodeJS.ErrnoException).code === "EPERM";
  }
}
