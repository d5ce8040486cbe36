// @ts-check
/**
 * Installs what is missing and builds `dist`, so that every npm script works alone on a fresh clone. It is JavaScript
 * because it runs before the compiler is there. With `--if-stale` it builds only if a source has changed.
 */
import { spawnSync } from "node:child_process";
import { chmodSync, existsSync, readdirSync, readFileSync, rmSync, statSync, writeFileSync } from "node:fs";
import { join } from "node:path";
import { fileURLToPath } from "node:url";

const STAMP = "dist/scripts/built";
const KERNELS = "solver/kernels/assembly/asconfig.json";

/**
 * The fields read here of `package.json`, the lockfile and `tsconfig.json`.
 * @typedef {Record<string, string>} Names
 * @typedef {{ version?: string, bin: Names, dependencies: Names, devDependencies: Names }} Manifest
 * @typedef {Manifest & { packages?: Record<string, Manifest>, include: string[] }} Config
 */

/** @type {(path: string) => Config} */
const readJson = (path) => (existsSync(path) ? JSON.parse(readFileSync(path, "utf8")) : {});

/**
 * Standard output is left to the script that follows.
 * @type {(command: string, args: string[], shell?: boolean) => void}
 */
const run = (command, args, shell = false) => {
  const { status, error } = spawnSync(command, args, { stdio: ["ignore", 2, 2], shell });
  if (error) console.error(error.message);
  if (status !== 0) process.exit(status ?? 1);
};

/** @type {() => boolean} */
const isInstalled = () => {
  const { dependencies, devDependencies } = readJson("package.json");
  const locked = readJson("package-lock.json").packages;
  return Object.keys({ ...dependencies, ...devDependencies }).every((name) => {
    const { version } = readJson(`node_modules/${name}/package.json`);
    return version && version === (locked?.[`node_modules/${name}`]?.version ?? version);
  });
};

/** @type {(path: string) => number} */
const lastChange = (path) => {
  const stats = statSync(path, { throwIfNoEntry: false });
  const children = stats?.isDirectory() ? readdirSync(path).map((name) => lastChange(join(path, name))) : [];
  return Math.max(stats?.mtimeMs ?? 0, ...children);
};

/** @type {() => boolean} */
const isStale = () => {
  const sources = ["package.json", "tsconfig.json", "dashboard", ...readJson("tsconfig.json").include];
  return Math.max(...sources.map(lastChange)) > lastChange(STAMP);
};

process.chdir(fileURLToPath(new URL("..", import.meta.url)));

if (!isInstalled()) {
  console.error("Installing dependencies.");
  // These flags undo what an outer npm command passes down. Without scripts, `prepare` does not start this again.
  const flags = ["--include=dev", "--global=false", "--dry-run=false", "--ignore-scripts", "--no-audit", "--no-fund"];
  run("npm", [existsSync("node_modules") ? "install" : "ci", ...flags], process.platform === "win32");
}

if (!process.argv.includes("--if-stale") || isStale()) {
  console.error("Building.");
  rmSync("dist", { recursive: true, force: true });
  run(process.execPath, [join("node_modules/typescript", readJson("node_modules/typescript/package.json").bin.tsc)]);
  run(process.execPath, ["node_modules/assemblyscript/bin/asc.js", "--config", KERNELS]);
  run(process.execPath, ["dist/scripts/bundle-assets.js"]);
  run(process.execPath, ["dist/scripts/bundle-programs.js"]);
  run(process.execPath, ["dist/scripts/bundle-python.js"]);
  chmodSync("dist/cli/main.js", 0o755);
  writeFileSync(STAMP, "");
}
