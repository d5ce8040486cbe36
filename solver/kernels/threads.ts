/**
 * Runs the kernels of assembly/, on one thread or several.
 *
 * A run is cut into chunks. No chunk's result depends on the thread that takes it, and results are added in the order of
 * the chunks. So every number is the same on any number of threads.
 */
import { readFileSync } from "node:fs";
import { MessageChannel, type MessagePort, Worker } from "node:worker_threads";
import { HELPER_THREAD } from "../../shared/address-space.js";
import { builtPath } from "../../shared/package.js";
import { Board, type Kernel, MOST_CHUNKS } from "./board.js";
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

export interface HelperData {
  thread: number;
  module: WebAssembly.Module;
  memory: WebAssembly.Memory;
  /** The board's memory. */
  shared: SharedArrayBuffer;
  port: MessagePort;
}

const module = new WebAssembly.Module(readFileSync(builtPath("solver", "kernels", "kernels.wasm")));
const kernels: Record<string, Kernel> = new WebAssembly.Instance(module, { env: { memory } }).exports;
const names = Object.keys(kernels);
const board = new Board(Object.values(kernels));
/** One for each helper that has been started. */
export const helperPorts: MessagePort[] = [];
/** With it, another thread can do what `limitThreads` does. */
export const boardMemory: SharedArrayBuffer = board.shared;
let threads = 1;
let sharedWork = 0;

/** Sets the most threads for the solves that follow. Helpers start only when there is work for them. */
export function useThreads(count: number, pointCount: number = 0): void {
  threads = Math.max(1, Math.min(count, THREADS.most, Math.floor(THREADS.mostPointsInAll / pointCount)));
  limitThreads(threads);
}

/** A solve can go on with fewer threads than its most, and with more again later. */
export function limitThreads(count: number): void {
  board.threads = count;
}

/** A kernel that needs scratch space gets this many pieces of it. */
export function threadCount(): number {
  return threads;
}

/** Those that the solve may use at this moment. */
export function activeThreads(): number {
  return threads === 1 ? 1 : Math.min(threads, board.threads);
}

export function startHelpers(): void {
  for (let thread = helperPorts.length + 1; thread < activeThreads(); thread++) {
    const { port1, port2: port } = new MessageChannel();
    const workerData: HelperData = { thread, module, memory, shared: board.shared, port };
    const options = { ...HELPER_THREAD, workerData, transferList: [port] };
    // A helper that cannot start takes nothing on, and the others do its share.
    new Worker(builtPath("solver", "pool", "helper.js"), options).on("error", () => {}).unref();
    helperPorts.push(port1);
  }
}

export function ringHelpers(): void {
  board.ring();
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
  const active = chunks > 1 ? activeThreads() : 1;
  if (active > 1) {
    sharedWork += chunks * THREADS.chunkWork;
    if (sharedWork >= THREADS.workBeforeStart) startHelpers();
    board.run(names.indexOf(name), chunks, active, numbers);
  } else {
    for (let chunk = 0; chunk < chunks; chunk++) results[chunk] = kernel(chunk, 0, ...numbers) ?? 0;
  }
  return results.subarray(0, chunks);
}
