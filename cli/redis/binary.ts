import { accessSync, constants, existsSync } from "node:fs";
import { homedir } from "node:os";
import { delimiter, join } from "node:path";
import { messageOf } from "../../shared/errors.js";
import { downloadRedis } from "./download.js";

export interface RedisBinary {
  path: string;
  env: NodeJS.ProcessEnv;
}

/** Finds a Redis server on PATH or in the user's cache folder, or else fetches one there with apt. */
export async function findRedis(
  onNotice: (message: string) => void,
  env: NodeJS.ProcessEnv = process.env,
): Promise<RedisBinary> {
  const suffix = process.platform === "win32" ? ".exe" : "";
  const installed = findOnPath(`redis-server${suffix}`, env) ?? findOnPath(`valkey-server${suffix}`, env);
  if (installed) return { path: installed, env };

  const folder = join(env.XDG_CACHE_HOME || join(homedir(), ".cache"), "siteq", `redis-${process.arch}`);
  const path = join(folder, "redis-server");
  if (!existsSync(path)) {
    if (!findOnPath("apt-get", env)) throw new Error(`No Redis was found. ${installHint()}`);
    onNotice(`No redis-server on PATH: fetching Redis with apt into ${folder} (once, without root).`);
    try {
      await downloadRedis(folder, env);
    } catch (error) {
      throw new Error(`Redis could not be fetched: ${messageOf(error).trim()}\n${installHint()}`, { cause: error });
    }
  }
  return { path, env: { ...env, LD_LIBRARY_PATH: folder } };
}

function findOnPath(name: string, env: NodeJS.ProcessEnv): string | undefined {
  const folders = (env.PATH ?? "").split(delimiter).filter(Boolean);
  return folders.map((folder) => join(folder, name)).find(isExecutable);
}

function isExecutable(path: string): boolean {
  try {
    accessSync(path, constants.X_OK);
    return true;
  } catch {
    return false;
  }
}

function installHint(): string {
  if (process.platform === "darwin") return "Run `brew install redis`, or set REDIS_URL.";
  if (process.platform === "win32") return "Put redis-server.exe on PATH, run siteq in WSL, or set REDIS_URL.";
  return "Install your system's redis-server, redis or valkey package, or set REDIS_URL.";
}
