/**
 * A thread of the solver process, which ends it when its parent is gone or it passes its memory cap, and hears how many
 * threads the solve may use. The main thread cannot do so: it may be inside HiGHS for minutes.
 */
import { writeSync } from "node:fs";
import { Socket } from "node:net";
import { workerData } from "node:worker_threads";
import { Board } from "../kernels/board.js";

export interface WatchdogData {
  /** The descriptor on which each byte is a number of threads. */
  threadsFd: number;
  boardMemory: SharedArrayBuffer;
}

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

const { threadsFd, boardMemory }: WatchdogData = workerData;
const board = new Board([], boardMemory);
new Socket({ fd: threadsFd, writable: false })
  .on("error", () => {})
  .on("data", (bytes: Buffer) => {
    board.threads = bytes[bytes.length - 1];
  });
