/**
 * `npm run check:package`: installs siteq outside the checkout, from `npm pack` and from a git URL of the last commit,
 * and uses each copy as a user would.
 */
import assert from "node:assert/strict";
import { execFileSync, spawn } from "node:child_process";
import { once } from "node:events";
import { copyFileSync, existsSync, mkdirSync, mkdtempSync, readFileSync, rmSync, writeFileSync } from "node:fs";
import { createRequire } from "node:module";
import { tmpdir } from "node:os";
import { dirname, join } from "node:path";
import { createInterface } from "node:readline";
import { pathToFileURL } from "node:url";
import { build } from "esbuild";
import { sharedWorkRequest } from "../bench/instances.js";
import { liveChildrenOf, threadsOf } from "../bench/service/processes.js";
import { builtPath, VERSION } from "../shared/package.js";

const ROOT: string = builtPath("..");
const SITEQ = "node_modules/.bin/siteq";
const PROGRAM = `
import { createApp, type Result, SiteqClient, solve } from "siteq";

const request = { data: { points: [[0], [1], [9]] }, model: { maxCenters: 1 } };
const result: Result = await solve(request);
const job = await new SiteqClient({ url: process.argv[2] }).run(request);
// @ts-expect-error
const mistake = (): unknown => solve({ ...request, model: { centers: 1 } });
console.log(result.objective, job.result?.objective, typeof createApp, typeof mistake);
`;
const PAGE = `
import { type Job, SiteqClient, SiteqError } from "siteq/client";

export async function run(url: string): Promise<unknown> {
  const job: Job = await new SiteqClient({ url }).run({ data: { points: [[0], [1], [9]] }, model: { maxCenters: 1 } });
  return [job.result?.objective, typeof SiteqError];
}
`;

/** A user's shell has neither this project's npm settings nor its service. */
const env = Object.fromEntries(
  Object.entries(process.env).filter(
    ([name]) => !/^(SITEQ_|REDIS_URL|npm_(package|lifecycle|config_local))/.test(name),
  ),
);

function run(cwd: string, command: string, ...args: string[]): string {
  return execFileSync(command, args, { cwd, env, encoding: "utf8", stdio: ["ignore", "pipe", "inherit"] }).trim();
}

async function checkPages(url: string): Promise<void> {
  for (const page of ["/", "/docs"]) {
    const html = await (await fetch(url + page)).text();
    const assets = [...html.matchAll(/(?:src|href)="([^"#]+\.(?:js|css))"/g)].map(([, path]) => path);
    assert.ok(assets.length > 0, `${page} loads no assets`);
    for (const path of assets) {
      const response = await fetch(new URL(path, url + page));
      assert.ok(response.ok && response.url.startsWith(url) && (await response.text()), `${page} lacks ${path}`);
    }
  }
}

/** As GitHub and npm make them from a page's headings. */
function anchorsOf(page: string): string[] {
  const headings = [...readFileSync(page, "utf8").matchAll(/^#+ (.*)/gm)];
  return headings.map(([, text]) =>
    text
      .toLowerCase()
      .replace(/[^\p{L}\p{N} _-]/gu, "")
      .replaceAll(" ", "-"),
  );
}

/** The README's links lead to installed files and their headings, and so do those of each page that it leads to. */
function checkLinks(installed: string): void {
  const pages = new Set([join(installed, "README.md")]);
  const broken: string[] = [];
  for (const page of pages) {
    const prose = readFileSync(page, "utf8").replace(/```.*?```/gs, "");
    for (const [, link] of prose.matchAll(/\]\((?![a-z]+:)([^)\s]+)\)/g)) {
      const [path, anchor] = link.split("#");
      const target = path ? join(dirname(page), path) : page;
      if (!existsSync(target) || (anchor && !anchorsOf(target).includes(anchor))) broken.push(`${page}: ${link}`);
      else if (target.endsWith(".md")) pages.add(target);
    }
  }
  assert.deepEqual(broken, []);
  assert.ok(pages.size > 1, "the README leads to no page");
}

function checkCommands(project: string, url: string): void {
  assert.equal(run(project, SITEQ, "--version"), VERSION);
  copyFileSync(join(ROOT, "examples/data/towns.csv"), join(project, "towns.csv"));
  for (const route of [
    ["--threads", "2"],
    ["--url", url],
  ]) {
    const answer = run(project, SITEQ, "solve", "towns.csv", "--max-centers", "4", "--json", ...route);
    assert.equal(JSON.parse(answer).outcome, "optimal");
  }
}

function checkImports(project: string, url: string): void {
  writeFileSync(join(project, "program.ts"), PROGRAM);
  const flags = ["--strict", "--module", "nodenext", "--target", "es2022", "--types", "node"];
  console.log(run(project, join(ROOT, "node_modules/.bin/tsc"), ...flags, "program.ts"));
  assert.equal(run(project, process.execPath, "program.js", url), "9 9 function function");
}

/** A helper thread that cannot load its files ends without a word, so this looks for one that is still there. */
async function checkThreads(project: string): Promise<void> {
  const entry = pathToFileURL(createRequire(join(project, "package.json")).resolve("siteq"));
  const { solve }: typeof import("../index.js") = await import(entry.href);
  const others = liveChildrenOf(process.pid);
  const alone = await solve(sharedWorkRequest(), { threads: 1 });
  const [solver] = liveChildrenOf(process.pid).filter((pid) => !others.includes(pid));
  const threads = threadsOf(solver);
  const helped = await solve(sharedWorkRequest(), { threads: 2 });
  assert.equal(threadsOf(solver), threads + 1, "no helper thread runs");
  assert.deepEqual([helped.outcome, helped.objective, helped.bound], ["optimal", alone.objective, alone.bound]);
}

/** `siteq/client` compiles without Node's types, and bundles without its modules. */
async function checkBrowserExport(project: string, url: string): Promise<void> {
  writeFileSync(join(project, "page.ts"), PAGE);
  const flags = ["--strict", "--noEmit", "--module", "preserve", "--lib", "es2023,dom", "--types", ""];
  console.log(run(project, join(ROOT, "node_modules/.bin/tsc"), ...flags, "page.ts"));
  const outfile = join(project, "page.bundle.js");
  await build({ entryPoints: [join(project, "page.ts")], outfile, bundle: true, platform: "browser", format: "esm" });
  assert.deepEqual(await (await import(pathToFileURL(outfile).href)).run(url), [9, "function"]);
}

async function checkInstall(project: string, source: string): Promise<void> {
  mkdirSync(project);
  writeFileSync(join(project, "package.json"), '{ "private": true, "type": "module" }');
  run(project, "npm", "install", "--prefer-offline", "--no-audit", "--no-fund", source);
  checkLinks(join(project, "node_modules/siteq"));
  const up = spawn(SITEQ, ["up", "--port", "0", "--workers", "1"], {
    cwd: project,
    env: { ...env, SITEQ_LOG_LEVEL: "warn" },
    stdio: ["ignore", "pipe", "inherit"],
  });
  const exited = once(up, "exit");
  try {
    const [line] = await Promise.race([once(createInterface(up.stdout), "line"), exited]);
    const url = /http:\S+/.exec(line)?.[0];
    assert.ok(url, "siteq up did not start");
    await checkPages(url);
    checkCommands(project, url);
    checkImports(project, url);
    await checkThreads(project);
    await checkBrowserExport(project, url);
  } finally {
    up.kill("SIGINT");
    await exited;
  }
  assert.equal(up.exitCode, 0);
  console.log(`It works when installed from ${source}`);
}

const scratch = mkdtempSync(join(tmpdir(), "siteq-package-"));
try {
  run(ROOT, "npm", "pack", "--silent", "--pack-destination", scratch);
  await checkInstall(join(scratch, "from-tarball"), join(scratch, `siteq-${VERSION}.tgz`));
  const commit = run(ROOT, "git", "rev-parse", "HEAD");
  await checkInstall(join(scratch, "from-git"), `git+${pathToFileURL(ROOT)}#${commit}`);
} finally {
  rmSync(scratch, { recursive: true, force: true });
}
