/** Real siteq and Redis processes, for benchmarks, the soak and the fault tests. */
import { execFileSync, spawn } from "node:child_process";
import { EventEmitter, once } from "node:events";
import { mkdtemp, rm } from "node:fs/promises";
import { tmpdir } from "node:os";
import { join } from "node:path";
import { createInterface } from "node:readline";
import { findRedis } from "../../cli/redis/binary.js";
import { DURABLE_CONFIG } from "../../cli/redis/index.js";
import { freePort, type RedisConfig, spawnRedis } from "../../cli/redis/server.js";
import { builtPath } from "../../shared/package.js";
import type { Environment } from "../../shared/settings.js";

const LINES_KEPT = 1_000;

export interface Command {
  pid: number;
  /** The latest lines of both outputs. */
  lines: string[];
  /** With the exit code, or `null` after a signal. */
  exited: Promise<number | null>;
  /** Resolves with the first match in what it has said or will say. Rejects if it ends first. */
  says(pattern: RegExp): Promise<string>;
  /** Calls `listener` with each of `lines`, and with each line from now on. */
  onLine(listener: (line: string) => void): void;
  /** Sends the signal, and waits for the exit. */
  end(signal: NodeJS.Signals): Promise<number | null>;
}

/** Runs the built `siteq`, or the one at `main`, with no setting but those in `env`. */
export function siteq(
  args: (string | number)[],
  env: Environment,
  main: string = builtPath("cli", "main.js"),
): Command {
  const inherited = Object.entries(process.env).filter(([name]) => !/^(SITEQ_|REDIS_URL$)/.test(name));
  const child = spawn(process.execPath, [main, ...args.map(String)], {
    env: { ...Object.fromEntries(inherited), ...env },
    stdio: ["ignore", "pipe", "pipe"],
  });
  const lines: string[] = [];
  const news = new EventEmitter();
  let ended = false;
  for (const input of [child.stdout, child.stderr]) {
    createInterface({ input }).on("line", (line) => {
      if (lines.push(line) > 2 * LINES_KEPT) lines.splice(0, LINES_KEPT);
      news.emit("line", line);
      news.emit("news");
    });
  }
  const exited = once(child, "close").then(([code]) => {
    ended = true;
    news.emit("news");
    return code as number | null;
  });
  return {
    pid: child.pid as number,
    lines,
    exited,
    async says(pattern: RegExp): Promise<string> {
      for (;;) {
        const match = pattern.exec(lines.join("\n"));
        if (match) return match[0];
        if (ended) throw new Error(`siteq ${args[0]} ended without saying ${pattern}:\n${lines.join("\n")}`);
        await once(news, "news");
      }
    },
    onLine(listener: (line: string) => void): void {
      for (const line of lines) listener(line);
      news.on("line", listener);
    },
    end(signal: NodeJS.Signals): Promise<number | null> {
      child.kill(signal);
      return exited;
    },
  };
}

/** For `api` and `up`. */
export async function listeningAt(command: Command): Promise<string> {
  return command.says(/(?<=up at )http\S+/);
}

export interface ProcessInfo {
  pid: number;
  parent: number;
  residentMb: number;
}

/** All running processes. Zombies are left out. */
export function listProcesses(): ProcessInfo[] {
  const table = execFileSync("ps", ["-A", "-o", "pid=,ppid=,rss=,stat="], { encoding: "utf8" });
  return table
    .trim()
    .split("\n")
    .map((line) => line.trim().split(/\s+/))
    .filter(([, , , state]) => !state.startsWith("Z"))
    .map(([pid, parent, kilobytes]) => ({
      pid: Number(pid),
      parent: Number(parent),
      residentMb: Number(kilobytes) / 1024,
    }));
}

/** The memory of a process and its children. */
export function familyMb(head: number): number {
  const family = listProcesses().filter(({ pid, parent }) => pid === head || parent === head);
  return family.reduce((sum, { residentMb }) => sum + residentMb, 0);
}

/** The `ps` that lists the children is one of them, so a second listing leaves it out. */
export function liveChildrenOf(parent: number): number[] {
  const [first, second] = [0, 1].map(() =>
    listProcesses().flatMap((info) => (info.parent === parent ? [info.pid] : [])),
  );
  return first.filter((pid) => second.includes(pid));
}

export function threadsOf(pid: number): number {
  const table = execFileSync("ps", [process.platform === "darwin" ? "-M" : "-L", "-p", `${pid}`], { encoding: "utf8" });
  return table.trim().split("\n").length - 1;
}

export interface OwnRedis {
  url: string;
  port: number;
  kill(): Promise<void>;
  /** After `kill`: at the same address, on the same data. */
  restart(): Promise<void>;
  /** Also deletes its data. */
  stop(): Promise<void>;
}

/** A durable Redis that nothing restarts by itself. */
export async function startOwnRedis(extra: RedisConfig = {}): Promise<OwnRedis> {
  const binary = await findRedis(console.error);
  const [dir, port] = await Promise.all([mkdtemp(join(tmpdir(), "siteq-redis-")), freePort()]);
  const config = { ...DURABLE_CONFIG, dir, port, ...extra };
  let server = await spawnRedis(binary, config);
  return {
    url: `redis://127.0.0.1:${port}`,
    port,
    async kill(): Promise<void> {
      process.kill(server.pid, "SIGKILL");
      await server.exited;
    },
    async restart(): Promise<void> {
      server = await spawnRedis(binary, config);
    },
    async stop(): Promise<void> {
      await server.stop();
      await rm(dir, { recursive: true, force: true });
    },
  };
}
