/** A file that holds some of the disk, to be given up when the disk is full. Even a deletion is a write to Redis's log. */
import { randomBytes } from "node:crypto";
import { appendFile, stat, truncate } from "node:fs/promises";
import { join } from "node:path";

export class Reserve {
  private readonly path: string;

  constructor(folder: string) {
    this.path = join(folder, "reserve");
  }

  async size(): Promise<number> {
    return (await stat(this.path).catch(() => null))?.size ?? 0;
  }

  /** The bytes are random, because a file system that compresses would keep no room for zeros. */
  async grow(bytes: number): Promise<void> {
    if (bytes > 0) await appendFile(this.path, randomBytes(bytes));
  }

  /** Gives up `bytes`, as far as that leaves `kept`. */
  async shrink(bytes: number, kept: number): Promise<void> {
    const size = await this.size();
    if (size > kept) await truncate(this.path, Math.max(kept, size - bytes));
  }
}
