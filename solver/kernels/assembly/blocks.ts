/**
 * Packs candidate lists for the smoothed dual. Points are ranked so that neighbours follow each other, and four ranks
 * make a block. A site then has one entry for each block that holds one of its points: the block's index, and four
 * profits. So a vector instruction handles four pairs, and no value has to be gathered.
 */
import { intAt, realAt, setInt, startOf } from "./lanes";

/** The profit of a pair that is not listed. Profits are cut to this size, so that their sums stay finite. */
const ABSENT: f32 = -1e30;

/**
 * With `blockOf` at 0 it writes each site's number of entries to `entryStart`, one place further on. Otherwise it writes
 * the entries, by ascending block. `marks` has a bit for each block, and is left as it was found, all 0.
 */
export function packLists(
  chunk: i32,
  thread: i32,
  chunks: i32,
  sites: i32,
  pairStart: usize,
  point: usize,
  cost: usize,
  rank: usize,
  base: usize,
  unit: f64,
  blocks: i32,
  allMarks: usize,
  allPlaces: usize,
  entryStart: usize,
  blockOf: usize,
  profits: usize,
): void {
  const marks = allMarks + ((<usize>(thread * ((blocks >> 5) + 16))) << 2);
  const places = allPlaces + ((<usize>(thread * blocks)) << 2);
  for (let site = startOf(chunk, chunks, sites); site < startOf(chunk + 1, chunks, sites); site++) {
    const from = intAt(pairStart, site);
    const to = intAt(pairStart, site + 1);
    let firstWord = i32.MAX_VALUE;
    let lastWord = -1;
    for (let pair = from; pair < to; pair++) {
      const block = intAt(rank, intAt(point, pair)) >> 2;
      const word = block >> 5;
      setInt(marks, word, intAt(marks, word) | (1 << (block & 31)));
      firstWord = min(firstWord, word);
      lastWord = max(lastWord, word);
    }
    let entry = blockOf ? intAt(entryStart, site) : 0;
    for (let word = firstWord; word <= lastWord; word++) {
      let bits = intAt(marks, word);
      setInt(marks, word, 0);
      if (!blockOf) entry += popcnt(bits);
      for (; blockOf && bits; bits &= bits - 1) {
        const block = (word << 5) + ctz(bits);
        setInt(blockOf, entry, block);
        v128.store(profits + ((<usize>entry) << 4), f32x4.splat(ABSENT));
        setInt(places, block, entry++);
      }
    }
    if (!blockOf) setInt(entryStart, site + 1, entry);
    for (let pair = from; blockOf && pair < to; pair++) {
      const ranked = intAt(rank, intAt(point, pair));
      const profit = <f32>((realAt(base, ranked) - realAt(cost, pair)) / unit);
      const lane = (intAt(places, ranked >> 2) << 2) + (ranked & 3);
      store<f32>(profits + ((<usize>lane) << 2), max(ABSENT, min(-ABSENT, profit)));
    }
  }
}
