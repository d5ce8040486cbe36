/**
 * A thread of the solver process, which ends it when its parent is gone or it passes its memory cap. The main thread
 * cannot do so: it may be inside HiGHS for minutes.
 */
import { writeSync } from "node:fs";

const CHECK_INTERVAL_MS = 100;
const [parentPid, memoryMb] = process.argv.slice(2).map(Number);

setInterval(() => {
  if (process.ppid !== parentPid) process.kill(process.pid, "SIGKILL");
  if (process.memoryUsage.rss() <= memoryMb * 2 ** 20) return;
  try {
    writeSync(2, "out of memory\n");
  } finally {
    process.kill(process.pid, "SIGKILL");
  }
}, CHECK_INTERVAL_MS);
