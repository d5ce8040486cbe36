/** Starts the program again with a flag that it needs under a limit on address space. Node takes it only at its start. */
import { spawn } from "node:child_process";
import { once } from "node:events";
import { optionsForFetch } from "./address-space.js";

const PASSED_ON: NodeJS.Signals[] = ["SIGINT", "SIGTERM", "SIGHUP"];
const MARK = "RELAUNCHED_BY_SITEQ";

/** It returns only in the process that is to do the work. The first one waits for that, and ends as it does. */
export async function relaunchIfCramped(): Promise<void> {
  if (process.env[MARK]) {
    delete process.env[MARK];
    // SIGKILL cannot be passed on, but it closes this channel.
    process.on("disconnect", () => process.kill(process.pid, "SIGKILL")).channel?.unref();
  }
  const NODE_OPTIONS = optionsForFetch();
  if (!NODE_OPTIONS) return;
  const child = spawn(process.execPath, [...process.execArgv, ...process.argv.slice(1)], {
    env: { ...process.env, NODE_OPTIONS, [MARK]: "1" },
    stdio: ["inherit", "inherit", "inherit", "ipc"],
  });
  for (const name of PASSED_ON) process.on(name, () => child.kill(name));
  const [code, signal] = await once(child, "exit");
  if (signal) process.removeAllListeners(signal).kill(process.pid, signal);
  process.exit(code ?? 1);
}
