/** The disk that holds a data folder. */
import { stat, statfs } from "node:fs/promises";
import { dirname } from "node:path";

export interface Room {
  free: number;
  /** What the reserve and the margins are counted in: a megabyte, or less on a very small disk. */
  unit: number;
}

const MB = 2 ** 20;

/** A file system that does not tell its size is taken to have room. */
export async function roomAt(folder: string): Promise<Room> {
  const { bsize, blocks, bavail } = await statfs(folder).catch(() => ({ bsize: 0, blocks: 0, bavail: 0 }));
  if (blocks === 0) return { free: Infinity, unit: MB };
  return { free: bavail * bsize, unit: Math.min(MB, Math.ceil(blocks / 128) * bsize) };
}

export function megabytes(bytes: number): string {
  return `${(bytes / MB).toLocaleString("en-US", { maximumFractionDigits: 1 })} MB`;
}

async function deviceOf(path: string): Promise<number | undefined> {
  return (await stat(path).catch(() => null))?.dev;
}

/** The folder need not exist. */
async function mountPointOf(path: string): Promise<string> {
  const [parent, device] = [dirname(path), await deviceOf(path)];
  const isMount = parent === path || (device !== undefined && device !== (await deviceOf(parent)));
  return isMount ? path : mountPointOf(parent);
}

/** The start of a sentence about the disk. */
export async function describeDisk(folder: string): Promise<string> {
  return `The disk at ${await mountPointOf(folder)}, which holds the data folder ${folder},`;
}
