/**
 * How far each site is open in the smoothed dual. It is a logistic function of the site's gain above a threshold, which is
 * the dual price of a center. Nested regions limit their numbers of centers, so each may have a threshold of its own.
 *
 * A region follows its parent's threshold only between the two at which it reaches its limits. These are found from the
 * innermost region outward, and each site keeps the range that its regions leave it.
 */
import { intAt, realAt, setReal, sum64 } from "./lanes";
import { horner } from "./metric";
import { ENOUGH, ROW, VALUE, WEIGHT } from "./smoothed";

/** The doubles of a region, as in relaxation/smoothed-sites.ts. Its free sites, and those of its inner regions, lie together. */
const REGION = 8;
const PARENT = 0;
const FROM = 1;
const TO = 2;
const LEAST = 3;
const MOST = 4;
const LOW = 5;
const HIGH = 6;
const THRESHOLD = 7;
/** The columns of `sites`, in bytes once multiplied by the length of one. */
const OPENING_COST: usize = 0;
const SLOPE: usize = 1;
const GAIN: usize = 2;
const FLOOR: usize = 3;
const CEILING: usize = 4;
/** The count of a region is close enough within this much. */
const TOLERANCE: f64 = 1e-4;

/** Each thread has its own globals. */
let sites: usize = 0;
let column: usize = 0;
let closedOdds: f64 = 0;
let slopeFound: f64 = 0;
let weighed: f64 = 0;

/** e to the power of −|x|, to eight digits. */
function decay(x: v128): v128 {
  const power = f64x2.pmax(f64x2.neg(f64x2.abs(x)), f64x2.splat(-700));
  // Adding this number rounds to a whole one, and leaves the exponent of a double in the lowest bits.
  const rounder = f64x2.splat(6755399441055744.0 + 1023);
  const rounded = f64x2.add(f64x2.mul(power, f64x2.splat(Math.LOG2E)), rounder);
  const rest = f64x2.sub(power, f64x2.mul(f64x2.sub(rounded, rounder), f64x2.splat(Math.LN2)));
  let sum = horner(horner(f64x2.splat(1.0 / 5040), rest, 1.0 / 720), rest, 1.0 / 120);
  sum = horner(horner(horner(sum, rest, 1.0 / 24), rest, 1.0 / 6), rest, 0.5);
  return f64x2.mul(horner(horner(sum, rest, 1), rest, 1), i64x2.shl(rounded, 52));
}

/** log(1 + x) for x from 0 to 1, to eight digits. */
function logOfOnePlus(x: v128): v128 {
  const ratio = f64x2.div(x, f64x2.add(x, f64x2.splat(2)));
  const square = f64x2.mul(ratio, ratio);
  let sum = horner(horner(f64x2.splat(2.0 / 15), square, 2.0 / 13), square, 2.0 / 11);
  sum = horner(horner(horner(sum, square, 2.0 / 9), square, 2.0 / 7), square, 2.0 / 5);
  return f64x2.mul(ratio, horner(horner(sum, square, 2.0 / 3), square, 2));
}

function field(own: usize, name: usize): v128 {
  return v128.load(own + name * column);
}

/** The thresholds of two sites, when the outermost of their regions so far has `threshold`. */
function thresholdsAt(own: usize, threshold: f64): v128 {
  return f64x2.pmin(f64x2.pmax(f64x2.splat(threshold), field(own, FLOOR)), field(own, CEILING));
}

/** The lanes that hold a site below `to`, and whose odds are not those of a closed one. */
function liveLanes(odds: v128, slot: i32, to: i32): v128 {
  const live = f64x2.ge(odds, f64x2.splat(closedOdds));
  return slot + 1 < to ? live : i64x2.replace_lane(live, 1, 0);
}

function logistic(odds: v128, decayed: v128): v128 {
  const one = f64x2.splat(1);
  return f64x2.div(v128.bitselect(decayed, one, f64x2.lt(odds, f64x2.splat(0))), f64x2.add(one, decayed));
}

/** How many centers some sites open at a threshold. `slopeFound` is how fast that falls as the threshold rises. */
function countAt(from: i32, to: i32, threshold: f64): f64 {
  let count = f64x2.splat(0);
  let slope = count;
  for (let slot = from; slot < to; slot += 2) {
    const own = sites + ((<usize>slot) << 3);
    const thresholds = thresholdsAt(own, threshold);
    const odds = f64x2.mul(f64x2.sub(field(own, GAIN), thresholds), field(own, SLOPE));
    const live = liveLanes(odds, slot, to);
    if (!v128.any_true(live)) continue;
    const open = v128.and(logistic(odds, decay(odds)), live);
    const follows = v128.and(f64x2.eq(thresholds, f64x2.splat(threshold)), live);
    const rate = f64x2.mul(f64x2.mul(open, f64x2.sub(f64x2.splat(1), open)), field(own, SLOPE));
    count = f64x2.add(count, open);
    slope = f64x2.add(slope, v128.and(rate, follows));
  }
  weighed += to - from;
  slopeFound = sum64(slope);
  return sum64(count);
}

/**
 * The threshold at which some sites open `wanted` centers, by Newton's method within a bracket. It is infinite if it lies
 * beyond `floor` or `ceiling`.
 */
function thresholdFor(from: i32, to: i32, wanted: f64, start: f64, floor: f64, ceiling: f64, mostSteps: i32): f64 {
  let threshold = max(floor, min(ceiling, start));
  let low: f64 = -Infinity;
  let high: f64 = Infinity;
  let reach = 4 / realAt(sites + SLOPE * column, from);
  for (let step = 0; step < mostSteps; step++) {
    const count = countAt(from, to, threshold);
    if (abs(count - wanted) <= TOLERANCE) break;
    if (count > wanted) low = threshold;
    else high = threshold;
    if (high <= floor) return -Infinity;
    if (low >= ceiling) return Infinity;
    let move = (count * Math.log(count / wanted)) / slopeFound;
    if (!(abs(move) < reach)) {
      move = copysign(reach, count - wanted);
      reach *= 2;
    }
    threshold += move;
    if (!(threshold > low && threshold < high) && F64.isFinite(low + high)) threshold = (low + high) / 2;
    threshold = max(floor, min(ceiling, threshold));
  }
  return threshold;
}

/** Finds the range of the region's threshold, and narrows those of its sites. `floor` and `ceiling` limit its parent's. */
function boundRegion(region: usize, floor: f64, ceiling: f64, mostSteps: i32): void {
  const from = <i32>realAt(region, FROM);
  const to = <i32>realAt(region, TO);
  const least = realAt(region, LEAST);
  const most = realAt(region, MOST);
  let low: f64 = -Infinity;
  let high: f64 = Infinity;
  if (most < Infinity) low = thresholdFor(from, to, most, realAt(region, LOW), floor, Infinity, mostSteps);
  if (least > 0 && least === most && low > -Infinity) high = low;
  else if (least > 0 && low <= ceiling)
    high = max(low, thresholdFor(from, to, least, realAt(region, HIGH), -Infinity, ceiling, mostSteps));
  setReal(region, LOW, low);
  setReal(region, HIGH, high);
  if (realAt(region, PARENT) < 0 || (low === -Infinity && high === Infinity)) return;
  for (let own = sites + ((<usize>from) << 3); own < sites + ((<usize>to) << 3); own += 8) {
    const lowest = load<f64>(own + FLOOR * column);
    const highest = load<f64>(own + CEILING * column);
    store<f64>(own + FLOOR * column, min(max(low, lowest), highest));
    store<f64>(own + CEILING * column, min(max(high, lowest), highest));
  }
}

/** Writes each free site's WEIGHT and ENOUGH to its knapsack's row. Returns what they gain above their thresholds. */
function openAt(threshold: f64, count: i32, positions: usize, rows: usize): f64 {
  let total = f64x2.splat(0);
  for (let slot = 0; slot < count; slot += 2) {
    const own = sites + ((<usize>slot) << 3);
    const thresholds = thresholdsAt(own, threshold);
    const odds = f64x2.mul(f64x2.sub(field(own, GAIN), thresholds), field(own, SLOPE));
    const widths = f64x2.div(f64x2.splat(1), field(own, SLOPE));
    const live = liveLanes(odds, slot, count);
    let open = f64x2.splat(0);
    if (v128.any_true(live)) {
      const decayed = decay(odds);
      const softplus = f64x2.add(f64x2.pmax(odds, open), logOfOnePlus(decayed));
      total = f64x2.add(total, v128.and(f64x2.mul(widths, softplus), live));
      open = v128.and(logistic(odds, decayed), live);
    }
    const margins = f64x2.mul(widths, f64x2.splat(closedOdds - 2));
    const enough = f64x2.add(f64x2.add(thresholds, field(own, OPENING_COST)), margins);
    const first = ROW * intAt(positions, slot);
    setReal(rows, first + WEIGHT, f64x2.extract_lane(open, 0));
    setReal(rows, first + ENOUGH, f64x2.extract_lane(enough, 0));
    if (slot + 1 === count) break;
    const second = ROW * intAt(positions, slot + 1);
    setReal(rows, second + WEIGHT, f64x2.extract_lane(open, 1));
    setReal(rows, second + ENOUGH, f64x2.extract_lane(enough, 1));
  }
  return sum64(total);
}

/**
 * One chunk, after `fillKnapsacks`. `positions` has the knapsack of each site: first the free sites, and then those that must
 * open. Each center pays `centerDual`. It writes the centers' total gain and their number to `found`, and returns how
 * many sites it weighed.
 */
export function openSites(
  _chunk: i32,
  _thread: i32,
  siteCount: i32,
  positions: usize,
  allSites: usize,
  regionCount: i32,
  regions: usize,
  rows: usize,
  centerDual: f64,
  closedLogOdds: f64,
  mostSteps: i32,
  found: usize,
): f64 {
  sites = allSites;
  column = (<usize>(siteCount + 1)) << 3;
  closedOdds = closedLogOdds;
  weighed = 2 * siteCount;
  const free = <i32>realAt(regions, TO);
  let total: f64 = 0;
  for (let slot = 0; slot < siteCount; slot++) {
    const own = sites + ((<usize>slot) << 3);
    const gain = realAt(rows, ROW * intAt(positions, slot) + VALUE) - load<f64>(own + OPENING_COST * column);
    store<f64>(own + GAIN * column, gain);
    store<f64>(own + FLOOR * column, -Infinity);
    store<f64>(own + CEILING * column, Infinity);
    if (slot >= free) total += gain - centerDual;
  }
  for (let index = regionCount - 1; index > 0; index--)
    boundRegion(regions + ((<usize>(REGION * index)) << 3), -Infinity, Infinity, mostSteps);
  boundRegion(regions, centerDual, centerDual, mostSteps);
  for (let index = 0; index < regionCount; index++) {
    const region = regions + ((<usize>(REGION * index)) << 3);
    const outer = index > 0 ? realAt(regions, REGION * <i32>realAt(region, PARENT) + THRESHOLD) : centerDual;
    const threshold = min(max(outer, realAt(region, LOW)), realAt(region, HIGH));
    setReal(region, THRESHOLD, threshold);
    if (threshold !== outer) total += (threshold - outer) * realAt(region, threshold > outer ? MOST : LEAST);
  }
  setReal(found, 0, total + openAt(realAt(regions, THRESHOLD), free, positions, rows));
  let count: f64 = 0;
  for (let site = 0; site < siteCount; site++) count += realAt(rows, ROW * site + WEIGHT);
  setReal(found, 1, count);
  return weighed;
}
