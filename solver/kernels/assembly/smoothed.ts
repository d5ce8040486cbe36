/**
 * The inner loops of the smoothed dual, on the lists of blocks.ts. It only steers the multipliers and proves nothing, so
 * single precision will do.
 *
 * `shift` has each point's change of multiplier. `terms` has twelve floats for each block: the points' slopes (one over
 * the smoothing width), their sizes, and half their widths.
 */
import { intAt, realAt, setReal, startOf, sum32 } from "./lanes";

/** Sums in single precision are moved to double precision after this many entries. */
const RUN = 64;
/** The doubles of a knapsack's row, as in relaxation/smoothed-knapsacks.ts. */
export const ROW = 6;
const LEAST = 0;
const CAPACITY = 1;
export const ENOUGH = 2;
export const PRICE = 3;
export const VALUE = 4;
export const WEIGHT = 5;

/** What `weigh` found besides the value. Each thread has its own globals. */
let loadFound: f64 = 0;
let curvatureFound: f64 = 0;

function clamped(ramp: v128): v128 {
  return f32x4.pmin(f32x4.pmax(f32x4.add(ramp, f32x4.splat(0.5)), f32x4.splat(0)), f32x4.splat(1));
}

/** The smoothed surplus of some entries at a price for a unit of size. */
function weigh(from: i32, to: i32, blockOf: usize, profits: usize, shift: usize, terms: usize, price: f64): f64 {
  const prices = f32x4.splat(<f32>price);
  const half = f32x4.splat(0.5);
  const zero = f32x4.splat(0);
  const one = f32x4.splat(1);
  let total: f64 = 0;
  loadFound = 0;
  curvatureFound = 0;
  for (let first = from; first < to; first += RUN) {
    let value = zero;
    let loads = zero;
    let curvature = zero;
    const end = min(to, first + RUN);
    for (let entry = first; entry < end; entry++) {
      const offset = (<usize>intAt(blockOf, entry)) << 4;
      const own = terms + 3 * offset;
      const slope = v128.load(own);
      const size = v128.load(own, 16);
      const gross = f32x4.add(v128.load(profits + ((<usize>entry) << 4)), v128.load(shift + offset));
      const profit = f32x4.sub(gross, f32x4.mul(prices, size));
      const fraction = f32x4.pmin(f32x4.pmax(f32x4.add(f32x4.mul(profit, slope), half), zero), one);
      const curve = f32x4.mul(fraction, f32x4.sub(one, fraction));
      value = f32x4.add(value, f32x4.add(f32x4.mul(fraction, profit), f32x4.mul(curve, v128.load(own, 32))));
      loads = f32x4.add(loads, f32x4.mul(fraction, size));
      curvature = f32x4.add(curvature, f32x4.mul(f32x4.mul(curve, slope), f32x4.mul(size, size)));
    }
    total += sum32(value);
    loadFound += sum32(loads);
    curvatureFound += sum32(curvature);
  }
  return total;
}

/**
 * A site's knapsack takes a fraction of each point, rising from 0 to 1 across a smoothing width around break-even.
 * Newton's method, kept within a bracket, looks for the price at which the load is between LEAST and CAPACITY. Any price
 * overstates the value, so it stops as soon as one puts it below ENOUGH. Returns how many entries it weighed.
 */
export function fillKnapsack(
  from: i32,
  to: i32,
  blockOf: usize,
  profits: usize,
  shift: usize,
  terms: usize,
  row: usize,
  loadTolerance: f64,
  mostSteps: i32,
): f64 {
  let weighed: f64 = 0;
  const least = realAt(row, LEAST);
  const capacity = realAt(row, CAPACITY);
  const lowest: f64 = least > 0 ? -Infinity : 0;
  const highest: f64 = capacity < Infinity ? Infinity : 0;
  let price: f64 = from === to ? 0 : max(lowest, min(highest, realAt(row, PRICE)));
  let low: f64 = -Infinity;
  let high: f64 = Infinity;
  let reach: f64 = 0;
  for (let step = 0; ; step++) {
    const value =
      (price > 0 ? price * capacity : price * least) + weigh(from, to, blockOf, profits, shift, terms, price);
    weighed += to - from;
    const wanted = price > 0 ? capacity : price < 0 ? least : max(least, min(capacity, loadFound));
    const excess = loadFound - wanted;
    if (abs(excess) <= loadTolerance * wanted || value < realAt(row, ENOUGH) || step === mostSteps || from === to) {
      setReal(row, VALUE, value);
      break;
    }
    if (step === 0) {
      // The first move is at most one smoothing width for a unit of size.
      const own = terms + 48 * <usize>intAt(blockOf, from);
      const size = <f64>load<f32>(own, 16);
      reach = 1 / (<f64>load<f32>(own) * (size > 0 ? size : 1));
    }
    if (excess > 0) low = price;
    else high = price;
    // Across the smoothing width, fraction · (1 − fraction) averages a sixth.
    let move = excess / (6 * curvatureFound);
    if (!(abs(move) < reach)) {
      move = copysign(reach, excess);
      reach *= 2;
    }
    let next = price + move;
    if (!(next > low && next < high) && F64.isFinite(low + high)) next = (low + high) / 2;
    // The load that is wanted jumps at a price of 0, so a step stops there.
    price = next * price < 0 ? 0 : max(lowest, min(highest, next));
  }
  setReal(row, PRICE, price);
  return weighed;
}

export function fillKnapsacks(
  chunk: i32,
  _thread: i32,
  chunks: i32,
  sites: i32,
  entryStart: usize,
  blockOf: usize,
  profits: usize,
  shift: usize,
  terms: usize,
  rows: usize,
  loadTolerance: f64,
  mostSteps: i32,
): f64 {
  let weighed: f64 = 0;
  for (let site = startOf(chunk, chunks, sites); site < startOf(chunk + 1, chunks, sites); site++) {
    const from = intAt(entryStart, site);
    const to = intAt(entryStart, site + 1);
    const row = rows + ((<usize>(ROW * site)) << 3);
    weighed += fillKnapsack(from, to, blockOf, profits, shift, terms, row, loadTolerance, mostSteps);
  }
  return weighed;
}

/**
 * Takes from each point's entry in `into` how far it is served: its fraction at each site, times the site's WEIGHT and
 * `factor`. A chunk is a range of blocks, so each point gets its terms in the order of the sites, however many chunks there are.
 */
export function subtractService(
  chunk: i32,
  _thread: i32,
  chunks: i32,
  blocks: i32,
  sites: i32,
  entryStart: usize,
  blockOf: usize,
  profits: usize,
  shift: usize,
  terms: usize,
  rows: usize,
  factor: f64,
  into: usize,
): f64 {
  const firstBlock = startOf(chunk, chunks, blocks);
  const endBlock = startOf(chunk + 1, chunks, blocks);
  let served: f64 = 0;
  for (let site = 0; site < sites; site++) {
    const weight = realAt(rows, ROW * site + WEIGHT);
    if (weight === 0) continue;
    let entry = intAt(entryStart, site);
    const to = intAt(entryStart, site + 1);
    if (entry === to || intAt(blockOf, to - 1) < firstBlock) continue;
    for (let above = to; intAt(blockOf, entry) < firstBlock; ) {
      const middle = (entry + above) >> 1;
      if (intAt(blockOf, middle) < firstBlock) entry = middle + 1;
      else above = middle;
    }
    const weights = f32x4.splat(<f32>(factor * weight));
    const prices = f32x4.splat(<f32>realAt(rows, ROW * site + PRICE));
    served -= entry;
    for (; entry < to; entry++) {
      const block = intAt(blockOf, entry);
      if (block >= endBlock) break;
      const offset = (<usize>block) << 4;
      const own = terms + 3 * offset;
      const gross = f32x4.add(v128.load(profits + ((<usize>entry) << 4)), v128.load(shift + offset));
      const fraction = clamped(f32x4.mul(f32x4.sub(gross, f32x4.mul(prices, v128.load(own, 16))), v128.load(own)));
      v128.store(into + offset, f32x4.sub(v128.load(into + offset), f32x4.mul(weights, fraction)));
    }
    served += entry;
  }
  return served;
}

/** Returns the sum of the shifts, less a quadratic penalty outside their ranges. It sets `gradient` to that of this sum. */
export function sumShifts(
  chunk: i32,
  _thread: i32,
  chunks: i32,
  blocks: i32,
  shift: usize,
  floors: usize,
  limits: usize,
  terms: usize,
  gradient: usize,
): f64 {
  const zero = f32x4.splat(0);
  const to = startOf(chunk + 1, chunks, blocks);
  let total: f64 = 0;
  for (let first = startOf(chunk, chunks, blocks); first < to; first += RUN) {
    let value = zero;
    const end = (<usize>min(to, first + RUN)) << 4;
    for (let at = (<usize>first) << 4; at < end; at += 16) {
      const own = v128.load(shift + at);
      const above = f32x4.pmax(zero, f32x4.sub(own, v128.load(limits + at)));
      const over = f32x4.add(above, f32x4.pmin(zero, f32x4.sub(own, v128.load(floors + at))));
      const pull = f32x4.mul(over, v128.load(terms + 3 * at));
      value = f32x4.add(value, f32x4.sub(own, f32x4.mul(f32x4.mul(over, pull), f32x4.splat(0.5))));
      v128.store(gradient + at, f32x4.sub(f32x4.splat(1), pull));
    }
    total += sum32(value);
  }
  return total;
}
