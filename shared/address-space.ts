/**
 * What a limit on address space, as from `ulimit -v`, means for WebAssembly. To spare itself bounds checks, V8 reserves
 * 10 GB for each WebAssembly memory, however little of it is used. A solver process has two, and Node's `fetch` has one.
 */
import type { WorkerOptions } from "node:worker_threads";
import { readText } from "./machine.js";

const GB = 2 ** 30;
const RESERVED_BYTES = 10 * GB;
/** What Node itself reserves, with room for its heap. */
const NODE_BYTES = 4 * GB;
/** With this flag, a memory reserves only its greatest size. Node has it from 20.15 and 22.2. */
const CHECK_BOUNDS = "--disable-wasm-trap-handler";
const KERNEL_BYTES = 4 * GB;

/** The options of a thread that runs little JavaScript. By default, each would reserve half a gigabyte for code. */
export const SMALL_THREAD: WorkerOptions = { execArgv: [], resourceLimits: { codeRangeSizeMb: 16 } };

/** The same for a solver's helper, which compiles much of the solver. */
export const HELPER_THREAD: WorkerOptions = { execArgv: [], resourceLimits: { codeRangeSizeMb: 64 } };

export interface AddressSpace {
  /** `Infinity` if nothing limits it. */
  bytes: number;
  /** Whether this Node has the flag. */
  canCheckBounds: boolean;
}

function thisAddressSpace(): AddressSpace {
  const bytes = Number(/^Max address space +(\d+)/m.exec(readText("/proc/self/limits"))?.[1] ?? Infinity);
  return { bytes, canCheckBounds: bytes < Infinity && process.allowedNodeEnvironmentFlags.has(CHECK_BOUNDS) };
}

/** Whether the solver's two reservations would crowd its heap. */
function isTight({ bytes }: AddressSpace): boolean {
  return bytes < 4 * RESERVED_BYTES;
}

function describe({ bytes }: AddressSpace): string {
  return `The address space is limited to ${Number((bytes / GB).toFixed(1))} GB (ulimit -v)`;
}

/** Node's flags for a solver process. */
export function addressSpaceFlags(space: AddressSpace = thisAddressSpace()): string[] {
  return isTight(space) && space.canCheckBounds ? [CHECK_BOUNDS] : [];
}

/** The greatest size of the kernels' memory. All of it is reserved, so under a limit it must leave room for the rest. */
export function mostKernelBytes({ bytes }: AddressSpace = thisAddressSpace()): number {
  return Math.min(KERNEL_BYTES, Math.floor(bytes / GB) * (GB / 4));
}

/** What to do about a solver process that has run out of memory, if the limit is the likely cause. */
export function addressSpaceAdvice(space: AddressSpace = thisAddressSpace()): string | null {
  if (!isTight(space)) return null;
  if (!space.canCheckBounds) {
    return `${describe(space)}, and this Node reserves 20 GB for a solver. Raise the limit, or use Node 20.15, 22.2 or later.`;
  }
  return `${describe(space)}, and a solver reserves several times what it uses. Raise the limit.`;
}

/**
 * The `NODE_OPTIONS` that this process would need for `fetch` and `Response`, or `null` if it needs no others or has no
 * flag that helps.
 */
export function optionsForFetch(space: AddressSpace = thisAddressSpace()): string | null {
  const { NODE_OPTIONS = "" } = process.env;
  const isCramped = space.bytes < RESERVED_BYTES + NODE_BYTES && !NODE_OPTIONS.includes(CHECK_BOUNDS);
  return isCramped && space.canCheckBounds ? `${NODE_OPTIONS} ${CHECK_BOUNDS}`.trim() : null;
}
