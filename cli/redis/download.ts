/**
 * Unpacks Debian's or Ubuntu's Redis without root. Everything happens in a private folder that is renamed into place
 * at the end, so an interrupted download leaves no half-made Redis, and of two at once the first to finish wins.
 */
import { execFile } from "node:child_process";
import { existsSync } from "node:fs";
import { copyFile, mkdir, mkdtemp, readdir, rename, rm } from "node:fs/promises";
import { basename, dirname, join } from "node:path";
import { promisify } from "node:util";

const PACKAGE = "redis-tools";
const STEP_TIMEOUT_MS = 180_000;

type Run = (command: string, ...args: string[]) => Promise<string>;

/** Leaves `redis-server`, and the libraries that this system lacks, in `folder`. */
export async function downloadRedis(folder: string, env: NodeJS.ProcessEnv): Promise<void> {
  await mkdir(dirname(folder), { recursive: true });
  const work = await mkdtemp(`${folder}.partial-`);
  const ready = join(work, "ready");
  const options = { cwd: work, env: { ...env, LC_ALL: "C", LD_LIBRARY_PATH: ready }, timeout: STEP_TIMEOUT_MS };
  const run: Run = async (command, ...args) => (await promisify(execFile)(command, args, options)).stdout;
  try {
    // The system's package lists may be absent, or name versions that the mirror no longer has.
    await fetchPackages(run, []).catch(async () => fetchPackages(run, await fetchPrivateLists(run, work)));
    await unpack(run, work, ready);
    await run(join(ready, "redis-server"), "--version");
    await rename(ready, folder).catch((error: unknown) => {
      if (!existsSync(join(folder, "redis-server"))) throw error;
    });
  } finally {
    await rm(work, { recursive: true, force: true });
  }
}

async function fetchPackages(run: Run, aptOptions: string[]): Promise<void> {
  const plan = await run("apt-get", ...aptOptions, "install", "--simulate", "--no-install-recommends", PACKAGE);
  const libraries = plan.match(/(?<=^Inst )lib\S+/gm) ?? [];
  await run("apt-get", ...aptOptions, "download", PACKAGE, ...libraries);
}

/** Returns the options that make apt use the new lists. */
async function fetchPrivateLists(run: Run, work: string): Promise<string[]> {
  await mkdir(join(work, "lists", "partial"), { recursive: true });
  await mkdir(join(work, "cache", "archives", "partial"), { recursive: true });
  const settings = [`Dir::State::Lists=${work}/lists`, `Dir::Cache=${work}/cache`, "Debug::NoLocking=1"];
  const aptOptions = settings.flatMap((setting) => ["-o", setting]);
  await run("apt-get", ...aptOptions, "update");
  return aptOptions;
}

async function unpack(run: Run, work: string, ready: string): Promise<void> {
  const root = join(work, "root");
  for (const file of await readdir(work)) {
    if (file.endsWith(".deb")) await run("dpkg", "-x", file, root);
  }
  await mkdir(ready);
  // redis-check-rdb is the same binary as redis-server, and chooses its role by the name that it is started under.
  await copyFile(join(root, "usr", "bin", "redis-check-rdb"), join(ready, "redis-server"));
  for (const file of await readdir(root, { recursive: true })) {
    if (/\.so\.\d+$/.test(file)) await copyFile(join(root, file), join(ready, basename(file)));
  }
}
