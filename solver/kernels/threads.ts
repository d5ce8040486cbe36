/**
 * Runs the kernels of assembly/, on one thread or several.
 *
 * A run is cut into chunks. No chunk's result depends on the thread that takes it, and results are added in the order of
 * the chunks. So every number is the same on any number of threads.
 */
import { readFileSync } from "node:fs";
import { Worker } from "node:worker_threads";
import { SMALL_THREAD } from "../../shared/address-space.js";
import { builtPath } from "../../shared/package.js";
import { Board, type Kernel, MOST_CHUNKS } from "./board.js";
import type { HelperData } from "./helper.js";
import { type KernelArray, memory } from "./memory.js";

const THREADS = {
  /** Further threads would gain little, and each needs its own scratch space. */
  most: 16,
  /** Each thread reserves about 100 bytes a point of the kernels' 4 GiB, so threads times points is at most this. */
  mostPointsInAll: 16_000_000,
  /** A chunk of a kernel's run holds at least this much work. */
  chunkWork: 8000,
  /** Starting a thread takes some 20 ms of a core, so none starts before this much work could have been shared. */
  workBeforeStart: 10_000_000,
};

const module = new WebAssembly.Module(readFileSync(builtPath("solver", "kernels", "kernels.wasm")));
const kernels: Record<string, Kernel> = new WebAssembly.Instance(module, { env: { memory } }).exports;
const names = Object.keys(kernels);
const board = new Board(Object.values(kernels));
let threads = 1;
let started = 1;
let sharedWork = 0;

/** Sets the threads for the solves that follow. Helpers start only when there is work for them. */
export function useThreads(count: number, pointCount: number = 0): void {
  threads = Math.max(1, Math.min(count, THREADS.most, Math.floor(THREADS.mostPointsInAll / pointCount)));
  board.setThreads(threads);
}

/** A kernel that needs scratch space gets this many pieces of it. */
export function threadCount(): number {
  return threads;
}

function startHelpers(): void {
  for (; started < threads; started++) {
    const workerData: HelperData = { thread: started, module, memory, board: board.shared };
    const helper = new Worker(builtPath("solver", "kernels", "helper.js"), { ...SMALL_THREAD, workerData });
    // A helper that cannot start takes no chunk, and the others do its share.
    helper.on("error", () => {}).unref();
  }
}

/** Into how many chunks to cut this much work, so that each is worth handing to another thread. */
export function chunksFor(work: number, most: number = MOST_CHUNKS): number {
  return Math.max(1, Math.min(most, Math.floor(work / THREADS.chunkWork)));
}

/**
 * Runs each chunk, and returns their results, which last until the next run. `args` follow the chunk and the thread in
 * assembly/, and an array is passed as its address.
 */
export function runKernel(name: string, chunks: number, ...args: (number | KernelArray)[]): Float64Array {
  const kernel = kernels[name];
  if (kernel?.length !== args.length + 2) throw new TypeError(`No kernel ${name} takes ${args.length} arguments`);
  const numbers = args.map((arg) => (typeof arg === "number" ? arg : arg.byteOffset));
  const { results } = board;
  if (chunks > 1 && threads > 1) {
    sharedWork += chunks * THREADS.chunkWork;
    if (sharedWork >= THREADS.workBeforeStart) startHelpers();
    board.run(names.indexOf(name), chunks, numbers);
  } else {
    for (let chunk = 0; chunk < chunks; chunk++) results[chunk] = kernel(chunk, 0, ...numbers) ?? 0;
  }
  return results.subarray(0, chunks);
}
