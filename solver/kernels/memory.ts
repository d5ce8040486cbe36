/**
 * The memory that the kernels and all their threads work on. It is a stack of scratch space: a caller copies its inputs
 * in, runs kernels, and copies the results out. Nothing stays there, so nothing has to be freed.
 */
import { mostKernelBytes } from "../../shared/address-space.js";

const PAGE_BYTES = 2 ** 16;
const MOST_PAGES = mostKernelBytes() / PAGE_BYTES;
/** Two threads that write to one cache line slow each other down, so each array starts its own. */
const ALIGNMENT = 64;

export type KernelArray = Float64Array | Float32Array | Int32Array;
interface ArrayType<Values> {
  new (buffer: ArrayBufferLike, byteOffset: number, length: number): Values;
  readonly BYTES_PER_ELEMENT: number;
}

export const memory: WebAssembly.Memory = new WebAssembly.Memory({ initial: 16, maximum: MOST_PAGES, shared: true });
let { buffer } = memory;
/** The first page holds the kernels' constants. */
let top = PAGE_BYTES;

/** What `use` allocates ends when it returns. */
export function withScratch<Result>(use: () => Result): Result {
  const mark = top;
  try {
    return use();
  } finally {
    top = mark;
  }
}

/** The array holds whatever was there before. A page that is never touched takes no physical memory. */
export function allocate<Values extends KernelArray>(type: ArrayType<Values>, length: number): Values {
  const start = top;
  const end = start + Math.ceil((length * type.BYTES_PER_ELEMENT) / ALIGNMENT) * ALIGNMENT;
  if (end > buffer.byteLength) {
    if (end >= MOST_PAGES * PAGE_BYTES) throw new Error(`The solver's kernels ran out of memory, at ${end} bytes`);
    memory.grow(Math.ceil((end - buffer.byteLength) / PAGE_BYTES));
    ({ buffer } = memory);
  }
  top = end;
  return new type(buffer, start, length);
}

export function copyIn<Values extends KernelArray>(type: ArrayType<Values>, values: ArrayLike<number>): Values {
  const copy = allocate(type, values.length);
  copy.set(values);
  return copy;
}
