/** Candidate lists, by the same descent through boxes of sites as in pricing.ts. */
import { enclose, halve, mostCapacity } from "./box";
import { setInt, setReal, startOf } from "./lanes";
import { setMetric } from "./metric";
import { addressOf, CAPACITY, INDEX, MULTIPLIER, NOTE, RECORD, RESULT, SITE } from "./places";
import { addWork, floorFor, narrow, narrowedCount, startChunk, work } from "./prices";
import { listed, measure, PROFIT, PROFITS, profits, SIZE, startList } from "./tangents";

let mostWidening: f64 = 0;
/** The place where all threads count the pairs that they have written, the room for them, and the pairs. */
let written: usize = 0;
let mostPairs: i32 = 0;
let points: usize = 0;
let costs: usize = 0;

function listSite(site: usize, count: i32, floor: f64): void {
  const wanted = load<f64>(site, CAPACITY);
  const price = floorFor(count, wanted, floor);
  // Points that tie are all listed, up to a limit.
  let end = 0;
  let length = 0;
  for (let left = mostWidening * wanted; end < count && left >= 0; end++) {
    const own = addressOf(profits, PROFITS, end);
    const isListed = <i32>(load<f64>(own, PROFIT) > price * load<f64>(own, SIZE));
    length += isListed;
    left -= <f64>isListed * load<f64>(own, SIZE);
  }
  let pair = atomic.add<i32>(written, length);
  store<f64>(site, pair, NOTE);
  store<f64>(site, length, RESULT);
  addWork(count + length);
  if (pair < 0 || pair > mostPairs - length) return;
  // Each point is written, and the next one overwrites it if it is not listed. That spares a branch.
  for (let point = 0, last = pair + length; pair < last; point++) {
    const own = addressOf(profits, PROFITS, point);
    const record = addressOf(listed, RECORD, point);
    setInt(points, pair, <i32>load<f64>(record, INDEX));
    setReal(costs, pair, load<f64>(record, MULTIPLIER) - load<f64>(own, PROFIT));
    pair += <i32>(load<f64>(own, PROFIT) > price * load<f64>(own, SIZE));
  }
}

function visitParts(from: usize, to: usize, count: i32, floor: f64, times: i32): void {
  if (times > 0 && to - from > SITE) {
    const middle = halve(from, to);
    visitParts(from, middle, count, floor, times - 1);
    visitParts(middle, to, count, floor, times - 1);
    return;
  }
  enclose(from, to);
  measure(count, to - from > SITE);
  addWork(30 + count);
  if (to - from === SITE) {
    listSite(from, count, floor);
  } else {
    const raised = narrow(count, mostCapacity, floor);
    visitParts(from, to, narrowedCount, raised, to - from <= 6 * SITE ? 6 : 2);
  }
}

/**
 * Lists each site's profitable points, or the densest of them that have as much demand as its CAPACITY. It writes where
 * the list starts as the site's NOTE and its length as its RESULT, and reorders the sites. If the count at `counter` ends
 * above `pairRoom`, some lists are missing. Returns the work.
 */
export function listBoxes(
  chunk: i32,
  thread: i32,
  firstChunk: i32,
  chunks: i32,
  kind: i32,
  dimensions: i32,
  earthRadius: f64,
  reach: f64,
  groups: i32,
  records: usize,
  summaries: usize,
  room: usize,
  siteCount: i32,
  sites: usize,
  widening: f64,
  counter: usize,
  pairRoom: i32,
  pairPoints: usize,
  pairCosts: usize,
): f64 {
  mostWidening = widening;
  written = counter;
  mostPairs = pairRoom;
  points = pairPoints;
  costs = pairCosts;
  setMetric(kind, dimensions, earthRadius, reach);
  startChunk();
  const from = sites + SITE * <usize>startOf(firstChunk + chunk, chunks, siteCount);
  const to = sites + SITE * <usize>startOf(firstChunk + chunk + 1, chunks, siteCount);
  enclose(from, to);
  const count = startList(thread, room, groups, records, summaries);
  visitParts(from, to, count, 0, 0);
  return work + 2 * groups + count;
}
