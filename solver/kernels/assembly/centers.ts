/**
 * The costs of many points at a few sites, for the heuristics. Two points share a record: X, Y, Z and WEIGHT as in
 * places.ts. A site is three coordinates and a fourth number.
 */
import { intAt, realAt, setInt, setReal, startOf, sum64 } from "./lanes";
import { lengthOf, lengthsOf, lengthToBox, reach, setMetric } from "./metric";
import { addressOf, WEIGHT, X, Y, Z } from "./places";

const MEMBERS: usize = 64;
const CENTER: usize = 32;

/** The costs of a record's two points at a site. */
function costsAt(own: usize, site: usize): v128 {
  const x = f64x2.sub(v128.load(own, X), v128.load64_splat(site));
  const y = f64x2.sub(v128.load(own, Y), v128.load64_splat(site, 8));
  const lengths = lengthsOf(x, y, f64x2.sub(v128.load(own, Z), v128.load64_splat(site, 16)));
  const isFar = f64x2.gt(lengths, f64x2.splat(reach));
  return v128.bitselect(f64x2.splat(Infinity), f64x2.mul(v128.load(own, WEIGHT), lengths), isFar);
}

/** A chunk is a site. Returns the cost of all the points there. */
export function sumCosts(
  chunk: i32,
  _thread: i32,
  kind: i32,
  dimensions: i32,
  earthRadius: f64,
  longest: f64,
  recordCount: i32,
  records: usize,
  sites: usize,
): f64 {
  setMetric(kind, dimensions, earthRadius, longest);
  const site = sites + CENTER * <usize>chunk;
  let total = f64x2.splat(0);
  for (let own = records, end = records + MEMBERS * <usize>recordCount; own < end; own += MEMBERS)
    total = f64x2.add(total, costsAt(own, site));
  return sum64(total);
}

/** As in coarse/cheapest-centers.ts. A group's records have more fields, and its box follows them. */
const GROUP = 128;
const DEMAND: usize = 64;
const FIRST: usize = 80;
const SECOND: usize = 96;
const CHOSEN: usize = 112;
const RECORD: usize = 128;
const BOX: usize = RECORD * (GROUP >> 1);
const BOUNDS: usize = BOX + 64;

/** Copies a group's points, and sets its box. The fourth axis of the box is the demand for a unit of weight. */
function gather(
  group: usize,
  order: usize,
  size: i32,
  dimensions: i32,
  coordinates: usize,
  weights: usize,
  demands: usize,
): void {
  const box = group + BOX;
  for (let field = 0; field < 8; field++) setReal(box, field, field < 4 ? Infinity : -Infinity);
  for (let at = 0; at < GROUP; at++) {
    const point = intAt(order, min(at, size - 1));
    const own = addressOf(group, RECORD, at);
    const weight = realAt(weights, point);
    for (let axis = 0; axis < 4; axis++) {
      const place = axis < dimensions ? realAt(coordinates, point * dimensions + axis) : 0;
      store<f64>(own + ((<usize>axis) << 4), axis < 3 ? place : weight);
      const value = axis < 3 ? place : min(realAt(demands, point) / max(weight, 1e-150), 1e150);
      if (value < realAt(box, axis)) setReal(box, axis, value);
      if (value > realAt(box, 4 + axis)) setReal(box, 4 + axis, value);
    }
    store<f64>(own, realAt(demands, point), DEMAND);
    store<f64>(own, Infinity, FIRST);
    store<f64>(own, Infinity, SECOND);
    store<f64>(own, -1, CHOSEN);
  }
}

function farSide(box: usize, center: usize, axis: i32): f64 {
  return max(realAt(center, axis) - realAt(box, axis), realAt(box, 4 + axis) - realAt(center, axis));
}

/**
 * Writes each center's best case in the group's box, against one center that is cheap there. Returns the limit for those
 * that matter: each that may be the cheapest for a point or near to that, and at least one other.
 */
function boundCenters(group: usize, count: i32, centers: usize): f64 {
  const box = group + BOX;
  const bounds = group + BOUNDS;
  let best = centers;
  let least: f64 = Infinity;
  for (let at = 0; at < count; at++) {
    const center = centers + CENTER * <usize>at;
    const near = lengthToBox(box, realAt(center, 0), realAt(center, 1), realAt(center, 2));
    setReal(bounds, at, near > reach ? Infinity : near);
    const priced = realAt(bounds, at) + realAt(box, 3) * realAt(center, 3);
    best = priced < least ? center : best;
    least = min(least, priced);
  }
  const near = realAt(bounds, <i32>((best - centers) / CENTER));
  const far = lengthOf(farSide(box, best, 0), farSide(box, best, 1), farSide(box, best, 2));
  let rival: f64 = f64.MAX_VALUE;
  for (let at = 0; at < count; at++) {
    const center = centers + CENTER * <usize>at;
    const dearer = realAt(center, 3) - realAt(best, 3);
    setReal(bounds, at, realAt(bounds, at) + dearer * realAt(box, dearer > 0 ? 3 : 7));
    if (center !== best) rival = min(rival, realAt(bounds, at));
  }
  return far > reach ? f64.MAX_VALUE : max(2 * far - near, rival);
}

function offer(group: usize, center: usize, index: i32): void {
  const price = v128.load64_splat(center, 24);
  const chosen = f64x2.splat(index);
  for (let own = group; own < group + BOX; own += RECORD) {
    const cost = f64x2.add(costsAt(own, center), f64x2.mul(price, v128.load(own, DEMAND)));
    const first = v128.load(own, FIRST);
    v128.store(own, v128.bitselect(chosen, v128.load(own, CHOSEN), f64x2.lt(cost, first)), CHOSEN);
    v128.store(own, f64x2.pmin(v128.load(own, SECOND), f64x2.pmax(first, cost)), SECOND);
    v128.store(own, f64x2.pmin(first, cost), FIRST);
  }
}

/**
 * Writes each point's cheapest center or -1, its cost there, and its cost at the next. A center's fourth number is its
 * price for a unit of demand, which these costs include. The second cost is exact only where it is near the first.
 * Returns the pairs that it looked at.
 */
export function rankCenters(
  chunk: i32,
  thread: i32,
  chunks: i32,
  kind: i32,
  dimensions: i32,
  earthRadius: f64,
  longest: f64,
  count: i32,
  order: usize,
  coordinates: usize,
  weights: usize,
  demands: usize,
  centerCount: i32,
  centers: usize,
  room: usize,
  chosen: usize,
  first: usize,
  second: usize,
): f64 {
  setMetric(kind, dimensions, earthRadius, longest);
  const group = room + <usize>thread * (BOUNDS + 64 + ((<usize>(centerCount & ~7)) << 3));
  let pairs: f64 = 0;
  const end = startOf(chunk + 1, chunks, count);
  for (let from = startOf(chunk, chunks, count); from < end; from += GROUP) {
    const size = min(GROUP, end - from);
    gather(group, order + ((<usize>from) << 2), size, dimensions, coordinates, weights, demands);
    const limit = centerCount > 0 ? boundCenters(group, centerCount, centers) : 0;
    for (let at = 0; at < centerCount; at++) {
      if (realAt(group + BOUNDS, at) > limit) continue;
      offer(group, centers + CENTER * <usize>at, at);
      pairs += size;
    }
    pairs += 2 * centerCount;
    for (let at = 0; at < size; at++) {
      const own = addressOf(group, RECORD, at);
      const point = intAt(order, from + at);
      setInt(chosen, point, <i32>load<f64>(own, CHOSEN));
      setReal(first, point, load<f64>(own, FIRST));
      setReal(second, point, load<f64>(own, SECOND));
    }
  }
  return pairs;
}
