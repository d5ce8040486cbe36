/** A site is not needed if another that costs no more covers all its rows. */

import type { Meter } from "../../support/meter.js";
import { sortLargestFirst } from "../../support/select.js";

function bitCount(word: number): number {
  const pairs = word - ((word >>> 1) & 0x55555555);
  const fours = (pairs & 0x33333333) + ((pairs >>> 2) & 0x33333333);
  return Math.imul((fours + (fours >>> 4)) & 0x0f0f0f0f, 0x01010101) >>> 24;
}

/** `masks` has `words` words for each column, with a bit for each row. Returns the columns that stay, in their order. */
export function undominated(masks: Int32Array, words: number, cost: Float64Array, meter: Meter): Int32Array {
  let [tests, lacking] = [0, 0];
  const dominates = (one: number, other: number): boolean => {
    tests++;
    // The word that told two columns apart is likely to do so for the next two.
    if (masks[other * words + lacking] & ~masks[one * words + lacking] || cost[one] > cost[other]) return false;
    for (let word = 0; word < words; word++) {
      if ((masks[other * words + word] & ~masks[one * words + word]) === 0) continue;
      lacking = word;
      tests += word;
      return false;
    }
    tests += words;
    return true;
  };
  // Neighbours in the order are much alike, so one sweep removes most.
  const left = new Int32Array(cost.length);
  let count = 0;
  for (let own = 0; own < cost.length; own++) {
    if (count > 0 && dominates(left[count - 1], own)) continue;
    while (count > 0 && dominates(own, left[count - 1])) count--;
    left[count++] = own;
  }
  const sizes = new Float64Array(count);
  for (let at = 0; at < count; at++) {
    for (let word = 0; word < words; word++) sizes[at] += bitCount(masks[left[at] * words + word]);
    if (sizes[at] > 0) sizes[at] += 1 / (2 + cost[left[at]]);
  }
  sortLargestFirst(sizes, left, 0, count);
  const holders = Array.from({ length: 32 * words }, (): number[] => []);
  let kept = 0;
  for (let at = 0; at < count && sizes[at] > 0; at++) {
    const own = left[at];
    let rarest: number[] | undefined;
    for (let word = 0; word < words; word++) {
      const bits = masks[own * words + word];
      if (bits === 0) continue;
      const highest = holders[32 * word + 31 - Math.clz32(bits)];
      const lowest = holders[32 * word + 31 - Math.clz32(bits & -bits)];
      if (!rarest || highest.length < rarest.length) rarest = highest;
      if (lowest.length < rarest.length) rarest = lowest;
    }
    const others = rarest ?? [];
    let other = 0;
    while (other < others.length && !dominates(others[other], own)) other++;
    if (other < others.length) continue;
    left[kept++] = own;
    for (let word = 0; word < words; word++)
      for (let bits = masks[own * words + word]; bits !== 0; bits &= bits - 1, tests++)
        holders[32 * word + 31 - Math.clz32(bits & -bits)].push(own);
  }
  meter.work += 2 * tests + count * (30 + 3 * words) + 300 * words;
  return left.slice(0, kept).sort();
}
