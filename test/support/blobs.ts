/** The two kinds of blob store behind one shape, each of which a test can take down. */
import { mkdtemp, readdir, rename, rm } from "node:fs/promises";
import { tmpdir } from "node:os";
import { basename, join } from "node:path";
import { pathToFileURL } from "node:url";
import { onTestFinished } from "vitest";

export const isBlob = (name: string) => basename(name) !== "store-id";

/** Enough points that their data and their assignment go to blobs. */
export const LARGE = { points: Array.from({ length: 3000 }, (_, at) => [at % 50, Math.floor(at / 50) + 0.125]) };

export async function useFolder() {
  const dir = await mkdtemp(join(tmpdir(), "siteq-blobs-"));
  onTestFinished(() => rm(dir, { recursive: true, force: true }));
  const root = join(dir, "a store");
  return {
    root,
    env: { SITEQ_BLOB_URL: pathToFileURL(root).href },
    async keys() {
      const entries = await readdir(root, { recursive: true, withFileTypes: true });
      return entries.filter((entry) => entry.isFile()).map(({ parentPath, name }) => join(parentPath, name));
    },
    kill: () => rename(root, `${root}.away`),
    restart: () => rename(`${root}.away`, root),
  };
}
