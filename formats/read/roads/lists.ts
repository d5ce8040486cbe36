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
