/**
 * An upper bound on the gain of every site, by boxes of sites. relaxation/pricer.ts says what the aims mean.
 *
 * With the tangents of tangents.ts in place of the distances, the gain at a fixed capacity price is a convex function of
 * the site's place. So it is highest in a corner of the box. That overstates the gain by an amount that falls with the
 * square of the box's size.
 *
 * A chunk lowers multipliers in its own list, and each point ends with the lowest value that any chunk gave it. So every
 * gain stays an upper bound, and the order of the chunks does not matter.
 */
import { enclose, halve, leastOpeningCost, mostCapacity } from "./box";
import { startOf, sum64 } from "./lanes";
import { hasThreeAxes, setMetric } from "./metric";
import { addressOf, CAPACITY, INDEX, MULTIPLIER, NOTE, OPENING_COST, RECORD, RESULT, SITE } from "./places";
import { addWork, bestPrice, narrow, narrowedCount, searchPrice, startChunk, surplusAt, work } from "./prices";
import {
  listed,
  measure,
  PROFIT,
  PROFITS,
  profits,
  SIZE,
  startList,
  TILT_X,
  TILT_Y,
  TILT_Z,
  TILTS,
  tilts,
} from "./tangents";

let negligible: f64 = 0;
let allowed: f64 = 0;
let loweredTo: f64 = 0;
let tolerance: f64 = 0;
let hasLowered: bool = false;

/** The greatest surplus in the four corners on one side of the third axis. */
function bestCorner(count: i32, price: f64, side: f64): f64 {
  const prices = f64x2.splat(price);
  const sides = f64x2.splat(side);
  const zero = f64x2.splat(0);
  let first = zero;
  let second = zero;
  let third = zero;
  let fourth = zero;
  const end = profits + <usize>(count >> 1) * PROFITS;
  for (let at = profits, tilt = tilts; at < end; at += PROFITS, tilt += TILTS) {
    let surplus = f64x2.sub(v128.load(at, PROFIT), f64x2.mul(prices, v128.load(at, SIZE)));
    if (side !== 0) surplus = f64x2.add(surplus, f64x2.mul(sides, v128.load(tilt, TILT_Z)));
    const along = f64x2.add(v128.load(tilt, TILT_X), v128.load(tilt, TILT_Y));
    const across = f64x2.sub(v128.load(tilt, TILT_X), v128.load(tilt, TILT_Y));
    first = f64x2.add(first, f64x2.pmax(f64x2.add(surplus, along), zero));
    second = f64x2.add(second, f64x2.pmax(f64x2.sub(surplus, along), zero));
    third = f64x2.add(third, f64x2.pmax(f64x2.add(surplus, across), zero));
    fourth = f64x2.add(fourth, f64x2.pmax(f64x2.sub(surplus, across), zero));
  }
  addWork(count >> 1);
  return max(max(sum64(first), sum64(second)), max(sum64(third), sum64(fourth)));
}

/** Lowers the multipliers of the profitable points in proportion, until the knapsack is worth `target`, and returns its worth. */
function lowerMultipliers(count: i32, capacity: f64, floor: f64, value: f64, target: f64): f64 {
  const price =
    capacity < Infinity && capacity > 0 ? max(floor, min(bestPrice, (0.95 * target) / capacity)) : bestPrice;
  const capacityValue = price > 0 ? price * capacity : 0;
  const total = surplusAt(count, price);
  if (!(target > capacityValue && target < capacityValue + total)) return value;
  const cut = f64x2.splat(1 - (target - capacityValue) / total);
  const prices = f64x2.splat(price);
  const end = profits + <usize>(count >> 1) * PROFITS;
  for (let at = profits, own = listed; at < end; at += PROFITS, own += RECORD) {
    const surplus = f64x2.sub(v128.load(at, PROFIT), f64x2.mul(prices, v128.load(at, SIZE)));
    const lowered = f64x2.sub(v128.load(own, MULTIPLIER), f64x2.mul(cut, f64x2.pmax(surplus, f64x2.splat(0))));
    v128.store(own, lowered, MULTIPLIER);
  }
  hasLowered = true;
  return target;
}

function priceSite(site: usize, count: i32, floor: f64): void {
  const capacity = load<f64>(site, CAPACITY);
  const opening = load<f64>(site, OPENING_COST);
  let value = searchPrice(count, capacity, floor, -Infinity, tolerance, 0);
  if (value - opening > allowed && load<f64>(site, NOTE) === 0)
    value = lowerMultipliers(count, capacity, floor, value, loweredTo + opening);
  store<f64>(site, value - opening, RESULT);
}

/** Visits the parts that come of halving the sites `times` times. */
function visitParts(from: usize, to: usize, count: i32, floor: f64, times: i32): void {
  if (times === 0 || to - from === SITE) {
    visit(from, to, count, floor);
    return;
  }
  const middle = halve(from, to);
  visitParts(from, middle, count, floor, times - 1);
  visitParts(middle, to, count, floor, times - 1);
}

function visit(from: usize, to: usize, count: i32, floor: f64): void {
  enclose(from, to);
  measure(count, to - from > SITE);
  addWork(30 + count + <f64>((to - from) / SITE));
  if (to - from === SITE) {
    priceSite(from, count, floor);
    return;
  }
  const enough = negligible + leastOpeningCost;
  const middle = searchPrice(count, mostCapacity, floor, -Infinity, tolerance, 0.01);
  let best: f64 = Infinity;
  if (middle < enough) {
    best = bestCorner(count, bestPrice, hasThreeAxes ? 1 : 0);
    if (hasThreeAxes) best = max(best, bestCorner(count, bestPrice, -1));
    if (bestPrice > 0) best += bestPrice * mostCapacity;
  }
  if (best < enough) {
    for (let site = from; site < to; site += SITE) store<f64>(site, best - load<f64>(site, OPENING_COST), RESULT);
    return;
  }
  const raised = narrow(count, mostCapacity, floor);
  // One halving usually thins the list too little to pay for a pass, and a few sites are quicker to price than their boxes.
  visitParts(from, to, narrowedCount, raised, to - from <= 6 * SITE ? 6 : 2);
}

/** Keeps the lower of each multiplier in the list and its entry in `lowest`, while other threads do the same. */
function publish(count: i32, lowest: usize): void {
  for (let point = 0; point < count; point++) {
    const own = addressOf(listed, RECORD, point);
    const index = <i32>load<f64>(own, INDEX);
    const entry = lowest + ((<usize>max(0, index)) << 3);
    const multiplier = load<f64>(own, MULTIPLIER);
    for (let seen = atomic.load<u64>(entry); index >= 0 && multiplier < reinterpret<f64>(seen); )
      seen = atomic.cmpxchg<u64>(entry, seen, reinterpret<u64>(multiplier));
  }
}

/**
 * Writes each site's gain as its RESULT, and reorders the sites. A site whose NOTE is not 0 lowers no multiplier.
 * This run covers the chunks from `firstChunk` on. Returns the work.
 */
export function priceBoxes(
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
  negligibleGain: f64,
  allowedGain: f64,
  loweredGain: f64,
  gainTolerance: f64,
  lowest: usize,
): f64 {
  negligible = negligibleGain;
  allowed = allowedGain;
  loweredTo = loweredGain;
  tolerance = gainTolerance;
  hasLowered = false;
  setMetric(kind, dimensions, earthRadius, reach);
  startChunk();
  const from = sites + SITE * <usize>startOf(firstChunk + chunk, chunks, siteCount);
  const to = sites + SITE * <usize>startOf(firstChunk + chunk + 1, chunks, siteCount);
  enclose(from, to);
  const count = startList(thread, room, groups, records, summaries);
  visit(from, to, count, 0);
  if (hasLowered) publish(count, lowest);
  return work + 2 * groups + count;
}
