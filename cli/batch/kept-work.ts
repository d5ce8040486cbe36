/** Where a private stack keeps a batch until its answers are written, so that the same command finds it after a break. */
import { mkdir, readdir, rm, stat } from "node:fs/promises";
import { homedir } from "node:os";
import { join } from "node:path";
import { systemError } from "../files.js";

/** Work that nobody came back to is removed after this long. */
const KEPT_MS = 30 * 24 * 3600 * 1000;

export function removeFolder(folder: string): Promise<void> {
  return rm(folder, { recursive: true, force: true });
}

/** A running stack touches its lock every second. */
async function lastUse(folder: string): Promise<number> {
  const timeOf = (path: string): Promise<number> =>
    stat(path).then(
      ({ mtimeMs }) => mtimeMs,
      () => 0,
    );
  return Math.max(await timeOf(folder), await timeOf(join(folder, "lock")));
}

export async function folderFor(key: string): Promise<string> {
  const root = join(process.env.XDG_STATE_HOME || join(homedir(), ".local", "state"), "siteq", "batches");
  await mkdir(join(root, key), { recursive: true, mode: 0o700 }).catch((error: unknown) => {
    throw systemError(`Cannot keep the batch in ${root} (XDG_STATE_HOME names another place)`, error);
  });
  for (const name of await readdir(root)) {
    const folder = join(root, name);
    if (name !== key && Date.now() - (await lastUse(folder)) > KEPT_MS) await removeFolder(folder);
  }
  return join(root, key);
}
