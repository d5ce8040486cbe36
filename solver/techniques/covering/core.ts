/** Chooses the sites that a program has as columns, and lists its matrix. Each row is given by its runs of sites. */

import { addUp, type Runs } from "../../costs/places.js";
import type { Search } from "../../engine/search.js";
import { pickRows } from "../../support/arrays.js";
import type { Meter } from "../../support/meter.js";
import { selectLargest } from "../../support/select.js";
import { undominated } from "./dominance.js";

/** The search for dominated sites takes this many words of bits for each entry that the core may have. */
const WORDS_PER_ENTRY = 4;

export interface CoreRequest {
  alive: Int32Array;
  /** By site. */
  cost: Float64Array;
  ifOpen: Float64Array;
  reduced: Float64Array;
  limit: number;
  /** About the most that the matrix may have. */
  entries: number;
  kept: number[];
}

/** By position: how many of the sites, which are in ascending order, come before it. */
function ranksOf(sites: number[] | Int32Array, count: number): Int32Array {
  const ranks = new Int32Array(count + 1);
  for (let at = 0, next = 0; at < sites.length; at++) while (next <= sites[at]) ranks[next++] = at;
  return ranks.fill(sites.length, (sites.at(-1) ?? -1) + 1);
}

export function matrixOf(
  rows: Runs[],
  sites: number[] | Int32Array,
  siteCount: number,
  meter: Meter,
): { start: Int32Array; column: Int32Array } {
  const ranks = ranksOf(sites, siteCount);
  const start = new Int32Array(rows.length + 1);
  for (let row = 0; row < rows.length; row++) {
    const runs = rows[row];
    let end = start[row];
    for (let at = 0; at < runs.length; at += 2) end += ranks[runs[at + 1]] - ranks[runs[at]];
    start[row + 1] = end;
    meter.work += 2 * runs.length;
  }
  const column = new Int32Array(start[rows.length]);
  for (let row = 0, next = 0; row < rows.length; row++) {
    const runs = rows[row];
    for (let at = 0; at < runs.length; at += 2)
      for (let own = ranks[runs[at]], end = ranks[runs[at + 1]]; own < end; own++) column[next++] = own;
  }
  meter.work += 2000 + siteCount + column.length;
  return { start, column };
}

function withoutDominated(rows: Runs[], sites: number[], cost: Float64Array, meter: Meter): number[] {
  const [ranks, words] = [ranksOf(sites, cost.length), Math.ceil(rows.length / 32)];
  const masks = new Int32Array((sites.length + 1) * words);
  for (let row = 0; row < rows.length; row++) {
    const runs = rows[row];
    for (let at = 0; at < runs.length; at++) masks[ranks[runs[at]] * words + (row >> 5)] ^= 1 << row;
    meter.work += 2 * runs.length;
  }
  for (let at = words; at < masks.length; at++) masks[at] ^= masks[at - words];
  meter.work += masks.length + cost.length;
  return Array.from(undominated(masks, words, pickRows(cost, sites), meter), (at) => sites[at]);
}

/** The best of each stretch of so many sites. Unlike the best of all, they do not crowd round one place. */
export function thinned(
  sites: number[],
  stride: number,
  reduced: Float64Array,
  sizes: Float64Array = reduced,
): number[] {
  const chosen: number[] = [];
  for (let from = 0; from < sites.length; from += stride) {
    let best = sites[from];
    for (let at = from + 1; at < from + stride && at < sites.length; at++) {
      const site = sites[at];
      if (reduced[site] < reduced[best] || (reduced[site] === reduced[best] && sizes[site] > sizes[best])) best = site;
    }
    chosen.push(best);
  }
  return chosen;
}

/** One in so many: those of least reduced cost. */
function cheapest(sites: number[], stride: number, reduced: Float64Array): number[] {
  const [ids, count] = [new Int32Array(sites), Math.ceil(sites.length / stride)];
  selectLargest(
    pickRows(reduced, sites).map((own) => -own),
    ids,
    0,
    ids.length,
    count,
  );
  return Array.from(ids.subarray(0, count));
}

/** A row that would have no column gets its best site, if it has one under the limit. */
function withSiteForEachRow(rows: Runs[], sites: number[], { ifOpen, reduced, limit }: CoreRequest): number[] {
  const ranks = ranksOf(sites, ifOpen.length);
  const added = new Set<number>();
  for (const runs of rows) {
    let at = 0;
    while (at < runs.length && ranks[runs[at]] === ranks[runs[at + 1]]) at += 2;
    if (at < runs.length) continue;
    let best = -1;
    for (at = 0; at < runs.length; at += 2)
      for (let site = runs[at]; site < runs[at + 1]; site++)
        if (ifOpen[site] < limit && (best < 0 || reduced[site] < reduced[best])) best = site;
    if (best >= 0) added.add(best);
  }
  return [...sites, ...added];
}

export function chooseCore(
  search: Search,
  rows: Runs[],
  request: CoreRequest,
): { sites: number[]; isComplete: boolean } {
  const { alive, cost, ifOpen, reduced, limit, entries, kept } = request;
  const { meter } = search;
  const sizes = addUp(cost.length, rows, null, meter);
  let sites: number[] = [];
  for (let at = 0; at < alive.length; at++)
    if (ifOpen[alive[at]] < limit && sizes[alive[at]] > 0) sites.push(alive[at]);
  meter.work += 10 * alive.length;
  const strideFor = (): number => Math.ceil(sites.reduce((total, site) => total + sizes[site], 0) / entries);
  const masked = Math.ceil((sites.length * Math.ceil(rows.length / 32)) / (WORDS_PER_ENTRY * entries));
  let isComplete = true;
  // Where the bits would take more room than the entries, the matrix is too sparse for them.
  if (masked <= Math.max(1, strideFor())) {
    isComplete = masked <= 1;
    const candidates = isComplete ? sites : thinned(sites, masked, reduced, sizes);
    sites = withoutDominated(rows, candidates, cost, meter);
    if (sites.length < candidates.length) search.used.add("siteDominated");
  }
  const stride = strideFor();
  isComplete &&= stride <= 1;
  if (stride > 1)
    sites = [...thinned(sites, 2 * stride, reduced, sizes), ...cheapest(sites, 2 * stride, reduced)].sort(
      (a, b) => a - b,
    );
  if (!isComplete) sites = withSiteForEachRow(rows, sites, request);
  return { sites: Array.from(new Int32Array(new Set([...sites, ...kept])).sort()), isComplete };
}
