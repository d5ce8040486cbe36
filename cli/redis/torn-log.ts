/**
 * Starts Redis on a log whose end may be torn, as after a power cut. Left to itself, Redis 7.0 drops only the torn
 * command and keeps the start of its transaction in the file. The next transaction that it appends closes that one, so
 * the start after this would apply half a script.
 */
import { spawn } from "node:child_process";
import { once } from "node:events";
import { readFile } from "node:fs/promises";
import { join } from "node:path";
import { messageOf } from "../../shared/errors.js";
import type { RedisBinary } from "./binary.js";
import { type RedisConfig, type RedisProcess, spawnRedis } from "./server.js";

const TORN = /Unexpected end of file reading the append only file (appendonly\.aof\.\d+\.incr\.aof)/;

export async function spawnOnWholeLog(
  binary: RedisBinary,
  config: RedisConfig,
  onNotice: (message: string) => void,
): Promise<RedisProcess> {
  try {
    return await spawnRedis(binary, { ...config, "aof-load-truncated": "no" });
  } catch (error) {
    const [folder, name] = [join(String(config.dir), "appendonlydir"), TORN.exec(messageOf(error))?.[1]];
    const manifest = name ? await readFile(join(folder, "appendonly.aof.manifest"), "utf8") : "";
    // Only the newest file can be torn by a crash. Any other damage is for a person to look at.
    if (!name || !manifest.trim().split("\n").at(-1)?.includes(name)) throw error;
    await cutToWholeTransactions(binary, join(folder, name));
  }
  const server = await spawnRedis(binary, config);
  onNotice("Redis's log ended in a write that was never finished. That write was dropped.");
  return server;
}

/** The server's binary is also this tool, and chooses its role by the name that it is started under. */
async function cutToWholeTransactions({ path, env }: RedisBinary, file: string): Promise<void> {
  const tool = spawn(path, ["--fix", file], {
    argv0: "redis-check-aof",
    env,
    stdio: ["pipe", "ignore", "ignore"],
    windowsHide: true,
  });
  tool.stdin.on("error", () => {}).end("y\n");
  await once(tool, "close");
}
