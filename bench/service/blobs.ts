/** A real blob store of either kind, which can be taken away and brought back. */
import { mkdir, mkdtemp, readdir, rename, rm } from "node:fs/promises";
import { tmpdir } from "node:os";
import { basename, join } from "node:path";
import { pathToFileURL } from "node:url";
import type { Environment } from "../../shared/settings.js";
import { hasS3, startS3 } from "../s3.js";

export interface BlobStore {
  name: string;
  /** The settings that make a process use it. */
  env: Environment;
  count(): Promise<number>;
  kill(): Promise<void>;
  /** After `kill`: at the same address, on the same data. */
  restart(): Promise<void>;
  /** Also deletes its data. */
  stop(): Promise<void>;
}

function countBlobs(paths: string[]): number {
  return paths.filter((path) => basename(path) !== "store-id").length;
}

/** Its outage is that of a volume which is not mounted. */
export async function startFolder(): Promise<BlobStore> {
  const root = await mkdtemp(join(tmpdir(), "siteq-blobs-"));
  const [folder, away] = [join(root, "blobs"), join(root, "away")];
  await mkdir(folder);
  async function count(): Promise<number> {
    try {
      const entries = await readdir(folder, { recursive: true, withFileTypes: true });
      return countBlobs(entries.flatMap((entry) => (entry.isFile() ? [entry.name] : [])));
    } catch (error) {
      // A subfolder may be deleted while it is listed.
      const { code, path } = error as NodeJS.ErrnoException;
      if (code !== "ENOENT" || path === folder) throw error;
      return count();
    }
  }
  return {
    name: "a folder",
    env: { SITEQ_BLOB_URL: pathToFileURL(folder).href },
    count,
    kill: (): Promise<void> => rename(folder, away),
    restart: (): Promise<void> => rename(away, folder),
    stop: (): Promise<void> => rm(root, { recursive: true, force: true }),
  };
}

export async function startBucket(): Promise<BlobStore> {
  const server = await startS3();
  return {
    name: "S3 on SeaweedFS",
    env: { ...server.env, SITEQ_BLOB_URL: server.url },
    count: async (): Promise<number> => countBlobs(await server.keys()),
    kill: (): Promise<void> => server.kill(),
    restart: (): Promise<void> => server.restart(),
    stop: (): Promise<void> => server.stop(),
  };
}

export async function startBlobStore(): Promise<BlobStore> {
  if (hasS3()) return startBucket();
  return { ...(await startFolder()), name: "a folder that is moved away for each kill, because `weed` is not on PATH" };
}
