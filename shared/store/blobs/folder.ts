/** Blobs as files. No name is written twice, and none is read before it is whole, so a write needs no rename. */
import { mkdir, open, readFile, rm } from "node:fs/promises";
import { dirname, join } from "node:path";
import type { BlobMedium } from "./address.js";

function unless(code: string): (error: NodeJS.ErrnoException) => null {
  return (error: NodeJS.ErrnoException): null => {
    if (error.code !== code) throw error;
    return null;
  };
}

/** Makes a folder's list of names durable. Windows cannot open a folder, and has no need to. */
async function syncFolder(path: string): Promise<void> {
  if (process.platform === "win32") return;
  const folder = await open(path, "r");
  await folder.sync().finally(() => folder.close());
}

export class Folder implements BlobMedium {
  /** The subfolders that are known to be durable. */
  private readonly made = new Set<string>();

  constructor(private readonly root: string) {}

  async create(folder: string): Promise<void> {
    await mkdir(join(this.root, folder), { recursive: true });
    await syncFolder(dirname(this.root));
    await syncFolder(this.root);
  }

  async put(name: string, bytes: Buffer, signal: AbortSignal): Promise<void> {
    const path = join(this.root, name);
    try {
      await this.make(dirname(path));
      const file = await open(path, "w");
      await file
        .writeFile(bytes, { signal })
        .then(() => file.sync())
        .finally(() => file.close());
      await syncFolder(dirname(path));
    } catch (error) {
      // On a full disk, half a file would take the room that is freed for the next try.
      await rm(path, { force: true }).catch(() => {});
      this.made.clear();
      throw error;
    }
  }

  get(name: string, signal: AbortSignal): Promise<Buffer | null> {
    return readFile(join(this.root, name), { signal }).catch(unless("ENOENT"));
  }

  remove(name: string): Promise<void> {
    return rm(join(this.root, name), { force: true });
  }

  close(): void {}

  /** It makes only the last step of the path, so nothing is written under a volume that is no longer mounted. */
  private async make(folder: string): Promise<void> {
    if (this.made.has(folder)) return;
    await mkdir(folder).catch(unless("EEXIST"));
    await syncFolder(dirname(folder));
    this.made.add(folder);
  }
}
