/**
 * Copies the data folder of a running `siteq up`. Redis comes first and the blobs after it. No blob ever changes, so the
 * copy has all that its Redis refers to, but for those of work that was deleted or improved in between.
 */
import { constants, existsSync } from "node:fs";
import { copyFile, mkdir, readdir, realpath, rename, rm, writeFile } from "node:fs/promises";
import { dirname, join, relative, resolve, sep } from "node:path";
import { setTimeout as sleep } from "node:timers/promises";
import type { Redis } from "ioredis";
import { InputError, messageOf } from "../../shared/errors.js";
import { counted } from "../../shared/words/numbers.js";
import { connectTo, readNote } from "../redis/data-folder.js";
import { BLOB_FOLDER, DEFAULT_DATA_DIR } from "../server.js";
import { print, say } from "../terminal/output.js";

export interface BackupFlags {
  dataDir?: string;
}

const POLL_MS = 50;
const SNAPSHOT = "appendonly.aof.1.base.rdb";

async function connect(dataDir: string): Promise<Redis> {
  const note = await readNote(dataDir);
  if (!note) throw new InputError(`${dataDir} is not a data folder of siteq up. Name one with --data-dir.`);
  const redis = await connectTo(await realpath(dataDir), note);
  if (redis) return redis;
  throw new InputError(`No siteq runs on ${dataDir}, so you can copy that folder as it is.`);
}

/** Has Redis write dump.rdb. It refuses while it is rewriting its log. */
async function snapshot(redis: Redis): Promise<void> {
  const busy = (error: unknown): false => {
    if (/in progress|child process is active/i.test(messageOf(error))) return false;
    throw error;
  };
  while (!(await redis.bgsave().catch(busy))) await sleep(POLL_MS);
  let info: string;
  do info = await sleep(POLL_MS).then(() => redis.info("persistence"));
  while (/^rdb_bgsave_in_progress:1/m.test(info));
  if (!/^rdb_last_bgsave_status:ok/m.test(info))
    throw new Error("Redis could not write a snapshot. Its disk may be full.");
}

async function copyBlobs(from: string, to: string): Promise<number> {
  const entries = existsSync(from) ? await readdir(from, { recursive: true, withFileTypes: true }) : [];
  const files = entries.filter((entry) => entry.isFile()).map(({ parentPath, name }) => join(parentPath, name));
  for (const file of files) {
    const copy = join(to, relative(from, file));
    await mkdir(dirname(copy), { recursive: true });
    await copyFile(file, copy, constants.COPYFILE_FICLONE).catch((error: NodeJS.ErrnoException) => {
      if (error.code !== "ENOENT") throw error;
    });
  }
  return files.length;
}

export async function backup(folder: string, flags: BackupFlags): Promise<void> {
  const [dataDir, target] = [resolve(flags.dataDir ?? DEFAULT_DATA_DIR), resolve(folder)];
  if (existsSync(target)) throw new InputError(`${target} exists already. Name a new folder.`);
  if (target.startsWith(dataDir + sep)) throw new InputError("Name a folder outside the data folder.");
  const redis = await connect(dataDir);
  // The folder gets its name only when it is whole.
  const partial = `${target}.${process.pid}.partial`;
  try {
    const log = join(partial, "appendonlydir");
    await mkdir(log, { recursive: true, mode: 0o700 });
    await snapshot(redis);
    await copyFile(join(dataDir, "dump.rdb"), join(log, SNAPSHOT));
    // With its log switched on, Redis reads a snapshot only as the base of a log.
    await writeFile(join(log, "appendonly.aof.manifest"), `file ${SNAPSHOT} seq 1 type b\n`);
    const files = await copyBlobs(join(dataDir, BLOB_FOLDER), join(partial, BLOB_FOLDER));
    await rename(partial, target);
    print(`Copied Redis's data and ${counted(files, "file")} of blobs to ${target}`);
    if (files === 0) say("The data folder has no blobs. If the service has a SITEQ_BLOB_URL, copy what is there now.");
    say("To restore it, give it to siteq up as --data-dir.");
  } finally {
    redis.disconnect();
    await Promise.all([partial, join(dataDir, "dump.rdb")].map((path) => rm(path, { recursive: true, force: true })));
  }
}
