/** A binary heap, smallest key first. */
export class Heap<Value> {
  private readonly keys: number[] = [];
  private readonly values: Value[] = [];

  get size(): number {
    return this.keys.length;
  }

  get topKey(): number {
    return this.keys.length > 0 ? this.keys[0] : Infinity;
  }

  get top(): Value {
    return this.values[0];
  }

  /** The values of the smallest keys, in order. They stay in the heap. */
  least(count: number): Value[] {
    const [found, next] = [[] as Value[], new Heap<number>()];
    if (this.size > 0) next.push(this.topKey, 0);
    while (found.length < count && next.size > 0) {
      const at = next.pop();
      found.push(this.values[at]);
      for (const child of [2 * at + 1, 2 * at + 2]) if (child < this.size) next.push(this.keys[child], child);
    }
    return found;
  }

  push(key: number, value: Value): void {
    const { keys, values } = this;
    let at = keys.length;
    while (at > 0) {
      const parent = (at - 1) >> 1;
      if (keys[parent] <= key) break;
      keys[at] = keys[parent];
      values[at] = values[parent];
      at = parent;
    }
    keys[at] = key;
    values[at] = value;
  }

  pop(): Value {
    const { keys, values } = this;
    const top = values[0];
    const key = keys.pop() as number;
    const value = values.pop() as Value;
    const size = keys.length;
    if (size === 0) return top;
    let at = 0;
    for (let child = 1; child < size; child = 2 * at + 1) {
      if (child + 1 < size && keys[child + 1] < keys[child]) child++;
      if (keys[child] >= key) break;
      keys[at] = keys[child];
      values[at] = values[child];
      at = child;
    }
    keys[at] = key;
    values[at] = value;
    return top;
  }
}
