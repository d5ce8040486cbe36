/** The solver process: `node child.js PARENT_PID MEMORY_MB`. It takes one order at a time on standard input. */

import { writeSync } from "node:fs";
import { Worker } from "node:worker_threads";
import { SMALL_THREAD } from "../../shared/address-space.js";
import { messageOf } from "../../shared/errors.js";
import type { Data } from "../../shared/schema/data.js";
import { Throttle } from "../../shared/throttle.js";
import { loadHighs } from "../engine/highs.js";
import { fitErrandsInto } from "../errands/offers.js";
import { boardMemory, limitThreads, useThreads } from "../kernels/threads.js";
import { runSolver } from "../methods/run.js";
import { unpackPoints } from "./packed-points.js";
import { decoder, encode, type Order, REPLY_FD, type Reply, THREADS_FD } from "./protocol.js";
import { warmUp } from "./warm-up.js";
import type { WatchdogData } from "./watchdog.js";

/**
 * Each write wakes the parent, which is much of a tiny job's cost. So the events of a job's first milliseconds are held
 * back, and sent together with a later one.
 */
const EARLY_MS = 20;
/** Reading the memory in use is slow too, and it does not grow much between two tiny jobs. */
const MEMORY_READING_MS = 50;

const dataCache: Data[] = [];
const unsent: Buffer[] = [];
let startedAt = 0;
let endedAt = 0;
/** `mip` and `branch` can be silent inside HiGHS for minutes, so only `auto` may hold back solutions and progress. */
let reportsOften = false;
const memoryReadings = new Throttle(MEMORY_READING_MS);
let residentBytes = 0;

/** Synchronous, because a solve never yields to the event loop and may be killed at any moment. */
function reply(message: Reply): void {
  unsent.push(encode(message));
  const mayWait =
    message.type === "log" || (reportsOften && (message.type === "solution" || message.type === "progress"));
  if (mayWait && performance.now() - startedAt < EARLY_MS) return;
  const bytes = Buffer.concat(unsent.splice(0));
  for (let written = 0; written < bytes.length; ) written += writeSync(REPLY_FD, bytes, written);
}

async function serve({ cacheIndex, data, points, threads, ...task }: Order): Promise<void> {
  startedAt = performance.now();
  reportsOften = task.solver.method === "auto";
  if (data) dataCache[cacheIndex] = { ...data, points: points && unpackPoints(points) };
  useThreads(threads.most, dataCache[cacheIndex].points?.length);
  limitThreads(threads.now);
  try {
    const end = await runSolver({ ...task, data: dataCache[cacheIndex] }, reply);
    residentBytes = memoryReadings.runIfDue(process.memoryUsage.rss) ?? residentBytes;
    reply({ type: "end", end, residentBytes });
  } catch (error) {
    if (error instanceof Error && error.stack) reply({ type: "log", line: error.stack });
    reply({ type: "threw", message: messageOf(error) });
  }
  // Practice solves take no second core.
  useThreads(1);
  endedAt = performance.now();
}

// A service manager signals all processes of a service at once. This one ignores that, and lets its parent stop it.
for (const signal of ["SIGINT", "SIGTERM"]) process.on(signal, () => {});

fitErrandsInto(Number(process.argv[3]));
await loadHighs();
// The watchdog starts last, so that its thread does not take a core from a command that is still loading.
const workerData: WatchdogData = { threadsFd: THREADS_FD, boardMemory };
new Worker(new URL("./watchdog.js", import.meta.url), {
  ...SMALL_THREAD,
  argv: process.argv.slice(2),
  workerData,
}).unref();
process.stdin.on("data", decoder(serve));
reply({ type: "ready" });
endedAt = performance.now();
await warmUp(() => performance.now() - endedAt);
