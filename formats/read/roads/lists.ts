/** Lists of numbers that stay in typed arrays, as a network has millions of each kind. */

export class NumberList {
  private items = new Float64Array(1024);
  length = 0;

  push(value: number): void {
    if (this.length === this.items.length) {
      const longer = new Float64Array(2 * this.length);
      longer.set(this.items);
      this.items = longer;
    }
    this.items[this.length++] = value;
  }

  at(index: number): number {
    return this.items[index];
  }

  /** A view, which a later `push` may leave behind. */
  values(): Float64Array {
    return this.items.subarray(0, this.length);
  }
}

/** Numbers a set of ids in rising order. */
export class IdIndex {
  readonly size: number;
  private readonly sorted: Float64Array;
  /** Files list ids in rising order, mostly, so the next one is tried first. */
  private next = 0;

  constructor(ids: Float64Array) {
    const sorted = ids.slice().sort();
    let size = 0;
    for (let at = 0; at < sorted.length; at++)
      if (size === 0 || sorted[at] !== sorted[size - 1]) sorted[size++] = sorted[at];
    this.sorted = sorted;
    this.size = size;
  }

  /** -1 for an id that is not in the set. */
  indexOf(id: number): number {
    const { sorted, next } = this;
    const isNext = next > 0 && next < this.size && sorted[next - 1] < id && id <= sorted[next];
    let low = isNext ? next : 0;
    for (let high = isNext ? next : this.size - 1; low < high; ) {
      const middle = (low + high) >> 1;
      if (sorted[middle] < id) low = middle + 1;
      else high = middle;
    }
    this.next = sorted[low] === id ? low + 1 : low;
    return sorted[low] === id ? low : -1;
  }
}

/** The items whose key is `k` are `items[starts[k]]` up to, but not including, `items[starts[k + 1]]`. */
export interface Groups {
  starts: Int32Array;
  items: Int32Array;
}

/** Groups the indexes of `keys`. Those with a negative key are left out. */
export function groupBy(keys: Int32Array, keyCount: number): Groups {
  const starts = new Int32Array(keyCount + 1);
  for (let item = 0; item < keys.length; item++) if (keys[item] >= 0) starts[keys[item]]++;
  for (let key = 0; key < keyCount; key++) starts[key + 1] += starts[key];
  const items = new Int32Array(starts[keyCount]);
  for (let item = keys.length - 1; item >= 0; item--) if (keys[item] >= 0) items[--starts[keys[item]]] = item;
  return { starts, items };
}
