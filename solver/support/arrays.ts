export function sum(values: Float64Array | Uint8Array): number {
  let total = 0;
  for (let at = 0; at < values.length; at++) total += values[at];
  return total;
}

/** The indexes below `count` that pass the test. */
export function indexesWhere(count: number, test: (index: number) => boolean): number[] {
  const found: number[] = [];
  for (let index = 0; index < count; index++) if (test(index)) found.push(index);
  return found;
}

export function indexesBelow(count: number): number[] {
  return indexesWhere(count, () => true);
}

let counted = new Int32Array(0);

/** 0, 1, 2 and so on, below `count`. All callers share the storage, so none may change it. */
export function ascending(count: number): Int32Array {
  if (counted.length < count) counted = new Int32Array(count).map((_, index) => index);
  return counted.subarray(0, count);
}

export type NumberArray = Float64Array | Float32Array | Int32Array | Uint32Array | Uint8Array;

/** Shared memory takes longer to get, which a small problem would notice. */
const LEAST_SHARED_BYTES = 2 ** 16;

/** Zeros, for a problem's data. If they are many, other threads can read them without a copy. */
export function shareable<Values extends NumberArray>(
  type: { new (buffer: ArrayBufferLike): Values; new (length: number): Values; readonly BYTES_PER_ELEMENT: number },
  length: number,
): Values {
  const bytes = length * type.BYTES_PER_ELEMENT;
  return bytes < LEAST_SHARED_BYTES ? new type(length) : new type(new SharedArrayBuffer(bytes));
}

/** The rows of a row-major table, in the given order. */
export function pickRows(values: Float64Array, rows: ArrayLike<number>, width: number = 1): Float64Array {
  const picked = new Float64Array(rows.length * width);
  for (let row = 0; row < rows.length; row++) {
    for (let column = 0; column < width; column++) picked[row * width + column] = values[rows[row] * width + column];
  }
  return picked;
}

/** Least key first. Each key is computed once, so it may be random. */
export function sortedBy(items: number[], key: (item: number, index: number) => number): number[] {
  const keys = items.map(key);
  return indexesBelow(items.length)
    .sort((a, b) => keys[a] - keys[b] || 0)
    .map((index) => items[index]);
}

/** The values in ascending order. They are often all equal, and then no copy is made, so do not change the result. */
export function sortedValues(values: Float64Array): Float64Array {
  for (let at = 1; at < values.length; at++) if (!(values[at - 1] <= values[at])) return values.toSorted();
  return values;
}

/** Whether all values equal the given one. A loop is several times quicker than `every`. */
export function allEqual(values: Float64Array, value: number = values[0]): boolean {
  for (let at = 0; at < values.length; at++) if (values[at] !== value) return false;
  return true;
}

/** As `values.map`, which V8 does not inline for a typed array. */
export function mapped(values: Float64Array, change: (value: number, index: number) => number): Float64Array {
  const changed = new Float64Array(values.length);
  for (let at = 0; at < values.length; at++) changed[at] = change(values[at], at);
  return changed;
}
