import { spawn } from "node:child_process";
import { EventEmitter, once } from "node:events";
import { mkdtempSync, rmSync } from "node:fs";
import { tmpdir } from "node:os";
import { join } from "node:path";
import { afterAll, beforeAll, onTestFinished } from "vitest";
import { builtPath } from "../../shared/package.js";

export const example = (name: string) => builtPath("..", "examples", name);
export const TOWNS = example("data/towns.csv");
/** Its optimum costs 9. */
export const FIVE_POINTS = example("data/request.json");

const ownEnv = Object.fromEntries(Object.entries(process.env).filter(([name]) => !/^(SITEQ_|REDIS_URL)/.test(name)));

function launch(command: string, args: string[], { env = {}, input = "", cwd = tmpdir() } = {}) {
  // A process group of its own stands in for a terminal's foreground job.
  const child = spawn(command, args, { cwd, env: { ...ownEnv, ...env }, detached: true });
  child.stdin.on("error", () => {}).end(typeof input === "string" ? input : JSON.stringify(input));
  const output = { stdout: "", stderr: "" };
  const changes = new EventEmitter();
  for (const name of ["stdout", "stderr"]) {
    child[name].setEncoding("utf8").on("data", (text) => {
      output[name] += text;
      changes.emit("change");
    });
  }
  const ended = once(child, "close").then(([code]) => ({ code, ...output }));
  return {
    pid: child.pid,
    ended,
    /** Resolves with the match, once either stream has printed it. */
    async printed(pattern: RegExp) {
      for (let over = false; !pattern.test(output.stdout + output.stderr); ) {
        if (over) throw new Error(`It ended without printing ${pattern}:\n${output.stdout}${output.stderr}`);
        over = !Array.isArray(await Promise.race([once(changes, "change"), ended]));
      }
      return pattern.exec(output.stdout + output.stderr);
    },
    ctrlC() {
      process.kill(-child.pid, "SIGINT");
      return ended;
    },
    stop() {
      child.kill("SIGTERM");
      return ended;
    },
  };
}

/** Call inside a test. The program is stopped when the test ends. */
export function start(command: string, args: string[], options = {}) {
  const program = launch(command, args, options);
  onTestFinished(async () => void (await program.stop()));
  return program;
}

export const siteq = (args: string[], options = {}) => start(builtPath("cli/main.js"), args, options);

export function scratchFolder() {
  const folder = mkdtempSync(join(tmpdir(), "siteq-cli-"));
  onTestFinished(() => rmSync(folder, { recursive: true, force: true }));
  return folder;
}

/** Call at the top of a file: one `siteq up` for all its tests. Returns the variables that lead to it. */
export function useService(env = {}) {
  const client = { SITEQ_URL: "" };
  let cwd: string;
  let up: ReturnType<typeof launch>;
  beforeAll(async () => {
    cwd = mkdtempSync(join(tmpdir(), "siteq-cli-"));
    up = launch(builtPath("cli/main.js"), ["up", "--port", "0", "--workers", "1"], { cwd, env });
    [, client.SITEQ_URL] = await up.printed(/up at (\S+)\n/);
  });
  afterAll(async () => {
    await up.stop();
    rmSync(cwd, { recursive: true, force: true });
  });
  return client;
}
