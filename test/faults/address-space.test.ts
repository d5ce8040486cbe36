import { spawnSync } from "node:child_process";
import { writeFileSync } from "node:fs";
import { join } from "node:path";
import { expect, test } from "vitest";
import { referenceInstance } from "../../bench/instances.js";
import { builtPath } from "../../shared/package.js";
import { FIVE_POINTS, scratchFolder } from "../cli/siteq.js";

const applies = process.platform === "linux" && process.allowedNodeEnvironmentFlags.has("--disable-wasm-trap-handler");

function nodeUnder(gigabytes: number, args: string[], env: Record<string, string> = {}) {
  const limited = ["-c", `ulimit -v ${gigabytes * 2 ** 20} && exec "$@"`, "sh", process.execPath, ...args];
  const { stdout, stderr, status } = spawnSync("sh", limited, { encoding: "utf8", env: { ...process.env, ...env } });
  return { text: stdout + stderr, status };
}

function solveUnder(gigabytes: number, env: Record<string, string> = {}) {
  const file = join(scratchFolder(), "job.json");
  writeFileSync(file, JSON.stringify(referenceInstance(1, 80)));
  return nodeUnder(gigabytes, [builtPath("cli", "main.js"), "solve", file], env).text;
}

test.runIf(applies).each([8, 16])("a solve works under ulimit -v of %i GB", (gigabytes) => {
  expect(solveUnder(gigabytes)).toContain("Optimal");
});

test.runIf(applies)("a solver that runs out of memory under such a limit names it", () => {
  expect(solveUnder(8, { SITEQ_SOLVER_MEMORY_MB: "1" })).toMatch(/ran out of memory.*8 GB \(ulimit -v\)/);
});

test.runIf(applies)("a program that starts itself again can use fetch, gets signals, and keeps its exit code", () => {
  const file = join(scratchFolder(), "program.mjs");
  const program = `
    import { createServer } from "node:http";
    import { relaunchIfCramped } from ${JSON.stringify(builtPath("shared", "relaunch.js"))};
    await relaunchIfCramped();
    process.on("SIGTERM", () => process.exit(7));
    const server = createServer((_, response) => response.end("fetched")).listen(0, "127.0.0.1", async () => {
      console.log(await (await fetch("http://127.0.0.1:" + server.address().port)).text());
      if (process.send) process.kill(process.ppid, "SIGTERM");
      else process.exit(1);
    });`;
  writeFileSync(file, program);
  expect(nodeUnder(8, [file])).toEqual({ text: "fetched\n", status: 7 });
});

test.runIf(applies)("a sweep, which has a service and a client in its own process, works under 8 GB", () => {
  const args = [builtPath("cli", "main.js"), "sweep", FIVE_POINTS, "-k", "1..2", "--workers", "1"];
  expect(nodeUnder(8, args)).toMatchObject({ status: 0, text: expect.stringMatching(/optimal/i) });
});
