/** Partial sorts in linear time. Each rearranges `keys`, largest first, and `ids` along with them. */

/** After `partition`, keys up to `above` are at least the pivot, keys from `below` at most, and those between equal. */
let above = 0;
let below = 0;

function partition(keys: Float64Array, ids: Int32Array, first: number, last: number): void {
  const a = keys[first];
  const b = keys[(first + last) >> 1];
  const pivot = Math.max(Math.min(a, b), Math.min(Math.max(a, b), keys[last]));
  let left = first;
  let right = last;
  while (left <= right) {
    while (keys[left] > pivot) left++;
    while (keys[right] < pivot) right--;
    if (left > right) break;
    const key = keys[left];
    const id = ids[left];
    keys[left] = keys[right];
    ids[left++] = ids[right];
    keys[right] = key;
    ids[right--] = id;
  }
  above = right;
  below = left;
}

/** Moves the `count` largest keys of the range [from, to) to its front. */
export function selectLargest(keys: Float64Array, ids: Int32Array, from: number, to: number, count: number): void {
  const boundary = from + count;
  let first = from;
  let last = to - 1;
  while (first < boundary && boundary <= last) {
    partition(keys, ids, first, last);
    if (boundary <= above) last = above;
    else if (boundary > below) first = below;
    else return;
  }
}

/**
 * Moves to the front the largest keys whose sizes together fit in `capacity`, and after them the one that does not fit.
 * Returns that one's position, or `count` if all fit. `sizes` is indexed by id.
 */
export function selectFitting(
  keys: Float64Array,
  ids: Int32Array,
  count: number,
  sizes: Float64Array,
  capacity: number,
): number {
  let first = 0;
  let last = count - 1;
  let left = capacity;
  while (first <= last) {
    partition(keys, ids, first, last);
    let size = 0;
    for (let at = first; at <= above; at++) size += sizes[ids[at]];
    if (size > left) {
      last = above;
      continue;
    }
    left -= size;
    for (let at = above + 1; at < below; at++) {
      if (sizes[ids[at]] > left) return at;
      left -= sizes[ids[at]];
    }
    first = below;
  }
  return first;
}

/** Sorts the range [from, to). */
export function sortLargestFirst(keys: Float64Array, ids: Int32Array, from: number, to: number): void {
  if (to - from > 24) {
    partition(keys, ids, from, to - 1);
    const rest = below;
    sortLargestFirst(keys, ids, from, above + 1);
    sortLargestFirst(keys, ids, rest, to);
    return;
  }
  for (let next = from + 1; next < to; next++) {
    const key = keys[next];
    const id = ids[next];
    let at = next;
    for (; at > from && keys[at - 1] < key; at--) {
      keys[at] = keys[at - 1];
      ids[at] = ids[at - 1];
    }
    keys[at] = key;
    ids[at] = id;
  }
}
