import { type ChildProcess, spawn } from "node:child_process";
import { once } from "node:events";
import { type AddressInfo, createServer } from "node:net";
import { createInterface } from "node:readline";
import type { RedisBinary } from "./binary.js";

/** Directives of redis.conf. */
export type RedisConfig = Record<string, string | number>;

export interface RedisProcess {
  pid: number;
  /** Resolves with the last lines of its log. */
  exited: Promise<string>;
  stop(): Promise<void>;
}

const STOP_TIMEOUT_MS = 10_000;
const LOG_LINES_KEPT = 5;

/**
 * Starts one Redis server, and resolves when it has loaded its data. It does not outlive this process. `args` can name
 * another source of configuration than `config`, as a Sentinel needs.
 */
export async function spawnRedis(
  binary: RedisBinary,
  config: RedisConfig,
  args: string[] = ["-"],
): Promise<RedisProcess> {
  // Redis gets its own process group so that Ctrl-C does not stop it before the workers have handed their jobs back.
  const child = spawn(binary.path, args, { env: binary.env, detached: true, windowsHide: true });
  await once(child, "spawn");
  const pid = child.pid as number;
  const watchdog = spawnWatchdog(pid);
  const log: string[] = [];
  const exited = once(child, "close").then(() => {
    watchdog.kill("SIGKILL");
    return log.join("\n");
  });

  // Standard input keeps the password out of the process list. If Redis exits without reading it, its log says why.
  child.stdin.on("error", () => {});
  child.stdin.end(formatConfig(config));

  await new Promise<void>((resolve, reject) => {
    for (const input of [child.stdout, child.stderr]) {
      createInterface({ input }).on("line", (line) => {
        if (log.push(line) > LOG_LINES_KEPT) log.shift();
        if (/ready to accept connections|sentinel id is/i.test(line)) resolve();
      });
    }
    exited.then((lastWords) => reject(new Error(`Redis did not start:\n${lastWords}`)), reject);
  });

  async function stop(): Promise<void> {
    child.kill("SIGTERM");
    const timer = setTimeout(() => child.kill("SIGKILL"), STOP_TIMEOUT_MS);
    await exited;
    clearTimeout(timer);
  }
  return { pid, exited, stop };
}

/** A shell that reads a pipe from this process. However this process ends, the pipe closes and Redis is stopped. */
function spawnWatchdog(pid: number): ChildProcess {
  const watchdog = spawn("/bin/sh", ["-c", 'read _; kill "$0"', String(pid)], {
    detached: true,
    stdio: ["pipe", "ignore", "ignore"],
  });
  // With no shell there is no watchdog, and the next start shuts a leftover Redis down.
  return watchdog.on("error", () => {});
}

function formatConfig(config: RedisConfig): string {
  return Object.entries(config)
    .map(([name, value]) => `${name} ${JSON.stringify(String(value))}\n`)
    .join("");
}

/** A free loopback port: `preferred` if it is free. */
export async function freePort(preferred: number = 0): Promise<number> {
  const server = createServer().listen(preferred, "127.0.0.1");
  try {
    await once(server, "listening");
  } catch (error) {
    if (preferred === 0) throw error;
    return freePort();
  }
  const { port } = server.address() as AddressInfo;
  await once(server.close(), "close");
  return port;
}
