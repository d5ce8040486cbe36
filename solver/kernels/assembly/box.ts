/** The box around some sites, and how it is halved. Each thread has its own copy of the globals. */
import { CAPACITY, OPENING_COST, SITE } from "./places";

/** After `enclose`: the middle of the box, and how far it extends from there along each axis. */
export let middleX: f64 = 0;
export let middleY: f64 = 0;
export let middleZ: f64 = 0;
export let halfX: f64 = 0;
export let halfY: f64 = 0;
export let halfZ: f64 = 0;
export let mostCapacity: f64 = 0;
export let leastOpeningCost: f64 = 0;

/** A box is this much too large, which outweighs the rounding error of any sum over its extent. */
const MARGIN = 1 + 1e-12;

/** `from` and `to` are addresses of sites. */
export function enclose(from: usize, to: usize): void {
  let low = v128.load(from);
  let high = low;
  let lowRest = v128.load(from, 16);
  let highRest = lowRest;
  leastOpeningCost = Infinity;
  for (let site = from; site < to; site += SITE) {
    low = f64x2.pmin(low, v128.load(site));
    high = f64x2.pmax(high, v128.load(site));
    lowRest = f64x2.pmin(lowRest, v128.load(site, CAPACITY - 8));
    highRest = f64x2.pmax(highRest, v128.load(site, CAPACITY - 8));
    if (load<f64>(site, OPENING_COST) < leastOpeningCost) leastOpeningCost = load<f64>(site, OPENING_COST);
  }
  middleX = (f64x2.extract_lane(low, 0) + f64x2.extract_lane(high, 0)) / 2;
  middleY = (f64x2.extract_lane(low, 1) + f64x2.extract_lane(high, 1)) / 2;
  middleZ = (f64x2.extract_lane(lowRest, 0) + f64x2.extract_lane(highRest, 0)) / 2;
  halfX = MARGIN * max(middleX - f64x2.extract_lane(low, 0), f64x2.extract_lane(high, 0) - middleX);
  halfY = MARGIN * max(middleY - f64x2.extract_lane(low, 1), f64x2.extract_lane(high, 1) - middleY);
  halfZ = MARGIN * max(middleZ - f64x2.extract_lane(lowRest, 0), f64x2.extract_lane(highRest, 0) - middleZ);
  mostCapacity = f64x2.extract_lane(highRest, 1);
}

/**
 * Reorders two or more sites, and returns where the second half starts. It cuts across the middle of the box's longest
 * side, which keeps boxes about square. Sites in one place are halved by their number.
 */
export function halve(from: usize, to: usize): usize {
  enclose(from, to);
  const axis: usize = halfX >= max(halfY, halfZ) ? 0 : halfY >= halfZ ? 8 : 16;
  const middle = axis === 0 ? middleX : axis === 8 ? middleY : middleZ;
  let left = from;
  let right = to - SITE;
  while (true) {
    while (left < right && load<f64>(left + axis) < middle) left += SITE;
    while (left < right && load<f64>(right + axis) >= middle) right -= SITE;
    if (left >= right) return left > from ? left : from + ((to - from) / SITE / 2) * SITE;
    for (let field: usize = 0; field < SITE; field += 16) {
      const held = v128.load(left + field);
      v128.store(left + field, v128.load(right + field));
      v128.store(right + field, held);
    }
  }
}
