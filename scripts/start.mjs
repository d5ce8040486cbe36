// @ts-check
/** `npm start`: builds if a source has changed, and then runs `siteq up` in this process. It needs no Unix shell. */
import { spawnSync } from "node:child_process";
import { fileURLToPath } from "node:url";

const build = fileURLToPath(new URL("build.mjs", import.meta.url));
const { status } = spawnSync(process.execPath, [build, "--if-stale"], { stdio: "inherit" });
if (status !== 0) process.exit(status ?? 1);

// npm passes a SIGTERM on to its shell, and some shells then end without passing it further.
const shell = process.ppid;
const watch = setInterval(() => {
  if (process.ppid === shell) return;
  clearInterval(watch);
  process.kill(process.pid, "SIGTERM");
}, 200).unref();

process.argv.splice(2, 0, "up");
await import(new URL("../dist/cli/main.js", import.meta.url).href);
