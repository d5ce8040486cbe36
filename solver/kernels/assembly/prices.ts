/**
 * The search for a capacity price v, on the profits of tangents.ts. It minimises the convex function
 * v · capacity + Σ max(0, profit − v · demand), whose every value is at least that of the knapsack.
 */
import { mostCapacity } from "./box";
import { sum64 } from "./lanes";
import { reach } from "./metric";
import { PROFIT, PROFITS, profits, SIZE, spanProfits, thin } from "./tangents";

const MOST_STEPS = 60;
/** A floor is close enough when the load at it is within this share of the load wanted. */
const FLOOR_SLACK = 0.04;

/** The points that this thread's chunk has looked at, with a pass of `measure` counted as several. */
export let work: f64 = 0;
/** After `surplusAt`: the demand of the points that are profitable at that price. */
let loadFound: f64 = 0;
/** After `searchPrice`: the best price, and the highest one tried at which the load was about enough. */
export let bestPrice: f64 = 0;
let fullPrice: f64 = 0;

export function addWork(amount: f64): void {
  work += amount;
}

export function startChunk(): void {
  work = 0;
  bestPrice = 0;
}

export function surplusAt(count: i32, price: f64): f64 {
  const prices = f64x2.splat(price);
  const zero = f64x2.splat(0);
  let total = zero;
  let loads = zero;
  const end = profits + <usize>(count >> 1) * PROFITS;
  for (let at = profits; at < end; at += PROFITS) {
    const size = v128.load(at, SIZE);
    const surplus = f64x2.sub(v128.load(at, PROFIT), f64x2.mul(prices, size));
    const isTaken = f64x2.gt(surplus, zero);
    total = f64x2.add(total, v128.and(surplus, isTaken));
    loads = f64x2.add(loads, v128.and(size, isTaken));
  }
  work += 10 + (count >> 2);
  loadFound = sum64(loads);
  return sum64(total);
}

/**
 * Returns the least value found at a price of `floor` or more. It starts from the last search's price, and stops once the
 * value is below `enough`, within about `tolerance` of the least, or at a load within the share `slack` of the capacity.
 */
export function searchPrice(count: i32, capacity: f64, floor: f64, enough: f64, tolerance: f64, slack: f64): f64 {
  fullPrice = floor;
  if (capacity === Infinity) {
    bestPrice = 0;
    return surplusAt(count, 0);
  }
  let price = max(floor, bestPrice);
  let best: f64 = Infinity;
  // The last prices that were too low and too high, with the function's value and slope at each.
  let low: f64 = NaN;
  let lowValue: f64 = 0;
  let lowSlope: f64 = 0;
  let high: f64 = NaN;
  let highValue: f64 = 0;
  let highSlope: f64 = 0;
  for (let step = 0; step < MOST_STEPS; step++) {
    const surplus = surplusAt(count, price);
    const value = price * capacity + surplus;
    const slope = capacity - loadFound;
    if (value < best) {
      best = value;
      bestPrice = price;
    }
    if (slope <= slack * capacity) fullPrice = max(fullPrice, price);
    if (value < enough || abs(slope) <= slack * capacity || (slope > 0 && price === floor)) break;
    if (slope < 0) {
      low = price;
      lowValue = value;
      lowSlope = slope;
    } else {
      high = price;
      highValue = value;
      highSlope = slope;
    }
    if (F64.isNaN(low + high)) {
      // In the plane the load falls with the square of the distance to the price at which it is 0.
      const move = loadFound > 0 ? ((3 * surplus) / loadFound) * (1 - sqrt(capacity / loadFound)) : -Infinity;
      if (abs(move * slope) < tolerance) break;
      price = max(floor, price + move * <f64>(1 << min(step, 30)));
      continue;
    }
    // Nothing is below the crossing of the two tangents. It also finds a kink, where the secant of the slopes would crawl.
    const crossing = low + (lowValue - highValue + highSlope * (high - low)) / (highSlope - lowSlope);
    if (best - lowValue - lowSlope * (crossing - low) <= tolerance + 1e-14 * best) break;
    price = step < 4 || step % 2 === 1 ? low - (lowSlope * (high - low)) / (highSlope - lowSlope) : crossing;
    if (!(price > low && price < high)) break;
  }
  return best;
}

/** The highest price found, from `floor` up, at which the profitable points still have this much demand. */
export function floorFor(count: i32, demand: f64, floor: f64): f64 {
  const start = bestPrice;
  searchPrice(count, demand / (1 - FLOOR_SLACK), floor, -Infinity, 0, FLOOR_SLACK);
  bestPrice = start;
  return fullPrice;
}

/** After `narrow`. */
export let narrowedCount: i32 = 0;

/**
 * After `measure` with tilts: drops the points that no site in the box would take, even with room for `demand`, and
 * returns the new floor. Any floor is valid. The price in the box's worst case loses nothing, as no site of the box has a
 * lower one. The worst case does not know which sites a point is out of reach of, so a limited reach raises no floor.
 */
export function narrow(count: i32, demand: f64, floor: f64): f64 {
  spanProfits(count);
  const raised = mostCapacity < Infinity && reach === Infinity ? floorFor(count, demand, floor) : floor;
  narrowedCount = thin(count, raised);
  work += count;
  return raised;
}
