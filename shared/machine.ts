/** The cores and the memory that this process may use. In a container they are less than the machine has. */
import { readFileSync } from "node:fs";
import { availableParallelism, totalmem } from "node:os";
import { posix } from "node:path";

/**
 * The memory that is left to the worker's own process, which holds the data of each running job and a cache of earlier
 * ones. With jobs of a million points it needs `base`, and `perSlot` for each slot. A machine too small to solve those
 * leaves it `share` of its memory, because a job takes under half as much there as in its solver.
 */
const WORKER_MB = { least: 256, base: 512, perSlot: 256, share: 1 / 3 };
/** By default there are no more slots than can have this much each. */
const SLOT_MB = 512;
const SOLVER_MB = { least: 256, most: 4096 };

/** The most threads that may be asked for. */
export const MOST_THREADS = 1024;

export interface Machine {
  cores: number;
  /** `Infinity` if nothing limits it. */
  memoryMb: number;
}

/** Empty where the system has no such file. */
export function readText(path: string): string {
  try {
    return readFileSync(path, "utf8");
  } catch {
    return "";
  }
}

/** The cores that Linux's control groups allow: the least quota of this process's group and of those above it. */
export function cpuQuota(read: (path: string) => string = readText): number {
  const limits = [`${read("/sys/fs/cgroup/cpu/cpu.cfs_quota_us")} ${read("/sys/fs/cgroup/cpu/cpu.cfs_period_us")}`];
  for (let group = /^0::(\/.*)$/m.exec(read("/proc/self/cgroup"))?.[1] ?? "/"; ; group = posix.dirname(group)) {
    limits.push(read(posix.join("/sys/fs/cgroup", group, "cpu.max")));
    if (group === "/") break;
  }
  const cores = limits.map((text) => /^(\d+)\s+(\d+)/.exec(text)).map((found) => found && +found[1] / +found[2]);
  return Math.min(...cores.map((quota) => quota || Infinity));
}

export function thisMachine(): Machine {
  const limit = process.constrainedMemory();
  const groupMb = limit && limit < totalmem() ? limit / 2 ** 20 : Infinity;
  return {
    cores: Math.min(availableParallelism(), Math.ceil(cpuQuota())),
    memoryMb: Math.min(groupMb, Number(process.env.AWS_LAMBDA_FUNCTION_MEMORY_SIZE) || Infinity),
  };
}

function forSolvers(memoryMb: number, slots: number): number {
  const { least, base, perSlot, share } = WORKER_MB;
  return memoryMb - Math.max(least, Math.min(share * memoryMb, base + perSlot * slots));
}

/** As many slots of `threads` threads each as the machine has cores and memory for. */
export function defaultSlots(threads: number = 1, { cores, memoryMb }: Machine = thisMachine()): number {
  let slots = Math.max(1, Math.floor(cores / threads));
  while (slots > 1 && forSolvers(memoryMb, slots) < slots * SLOT_MB) slots--;
  return slots;
}

/** The memory limit of each of `slots` solver processes, so that a job that is too large fails alone. */
export function defaultSolverMb(slots: number, { memoryMb }: Machine = thisMachine()): number {
  return Math.max(SOLVER_MB.least, Math.min(SOLVER_MB.most, Math.floor(forSolvers(memoryMb, slots) / slots)));
}

/**
 * The embedded Redis's `maxmemory`. Redis can take twice that while it rewrites its log, which leaves half of the memory
 * to the solvers.
 */
export function defaultRedisMb({ memoryMb }: Machine = thisMachine(), totalMb: number = totalmem() / 2 ** 20): number {
  return Math.floor(Math.min(memoryMb, totalMb) / 4);
}
