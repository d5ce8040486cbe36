/**
 * The points that could be profitable to a site in the box, and their profits there.
 *
 * A distance is a convex function of the site's place, so it is at least its tangent at the box's middle. A point's
 * profit is then at most PROFIT ± TILT_X ± TILT_Y ± TILT_Z, and the signs are those of one corner for all points.
 *
 * A thread has one list. The list of a smaller box is a prefix of it, and always has an even length.
 */
import { halfX, halfY, halfZ, middleX, middleY, middleZ } from "./box";
import { realAt } from "./lanes";
import { arcsine, EUCLIDEAN, earthRadius, hasThreeAxes, lengthOf, MANHATTAN, metric, reach, SQUARED } from "./metric";
import { addressOf, DEMAND, GROUP_POINTS, MULTIPLIER, RECORD, SUMMARY, WEIGHT, X, Y, Z } from "./places";

/** `listed` has the records of places.ts. `tilts` and `profits` have the fields below, for the last box measured. */
export let listed: usize = 0;
export let tilts: usize = 0;
export let profits: usize = 0;
export const TILT_X: usize = 0;
export const TILT_Y: usize = 16;
export const TILT_Z: usize = 32;
export const TILTS: usize = 48;
/** The demand is repeated here, so that the search for a price reads nothing else. */
export const PROFIT: usize = 0;
export const SIZE: usize = 16;
export const PROFITS: usize = 32;

/** The profit of a point that no site in the box may serve. */
const OUT_OF_REACH = -1e300;

/** Starts the thread's list with each group of points that the box might profit from, and returns its length. */
export function startList(thread: i32, room: usize, groups: i32, records: usize, summaries: usize): i32 {
  const pairs = <usize>((groups * GROUP_POINTS) >> 1);
  listed = room + <usize>thread * pairs * (RECORD + TILTS + PROFITS);
  tilts = listed + pairs * RECORD;
  profits = tilts + pairs * TILTS;
  let count = 0;
  for (let group = 0; group < groups; group++) {
    const box = summaries + ((<usize>(SUMMARY * group)) << 3);
    const x = max(0, max(realAt(box, 0) - middleX, middleX - realAt(box, 3)) - halfX);
    const y = max(0, max(realAt(box, 1) - middleY, middleY - realAt(box, 4)) - halfY);
    const z = max(0, max(realAt(box, 2) - middleZ, middleZ - realAt(box, 5)) - halfZ);
    if (lengthOf(x, y, z) > (1 + 1e-12) * min(reach, realAt(box, 6))) continue;
    const from = addressOf(records, RECORD, group * GROUP_POINTS);
    const into = addressOf(listed, RECORD, count);
    for (let at: usize = 0; at < RECORD * (GROUP_POINTS >> 1); at += 16) v128.store(into + at, v128.load(from + at));
    count += GROUP_POINTS;
  }
  return count;
}

/** Sets the profits at the middle of the box, and with `withTilts` the tilts too. */
export function measure(count: i32, withTilts: bool): void {
  const kind = metric;
  const isSolid = hasThreeAxes;
  const isLimited = reach < Infinity;
  const one = f64x2.splat(1);
  const zero = f64x2.splat(0);
  const signs = f64x2.splat(-0.0);
  const atX = f64x2.splat(middleX);
  const atY = f64x2.splat(middleY);
  const atZ = f64x2.splat(middleZ);
  const extentX = f64x2.splat(halfX);
  const extentY = f64x2.splat(halfY);
  const extentZ = f64x2.splat(halfZ);
  const end = listed + <usize>(count >> 1) * RECORD;
  for (let own = listed, tilt = tilts, out = profits; own < end; own += RECORD, tilt += TILTS, out += PROFITS) {
    let x = f64x2.sub(v128.load(own, X), atX);
    let y = f64x2.sub(v128.load(own, Y), atY);
    let z = isSolid ? f64x2.sub(v128.load(own, Z), atZ) : zero;
    let separation = f64x2.add(f64x2.mul(x, x), f64x2.mul(y, y));
    if (isSolid) separation = f64x2.add(separation, f64x2.mul(z, z));
    // The gradient of the distance is (x, y, z) times this.
    let factor = one;
    let distance = separation;
    if (kind === SQUARED) {
      factor = f64x2.splat(2);
    } else if (kind === MANHATTAN) {
      distance = f64x2.add(f64x2.add(f64x2.abs(x), f64x2.abs(y)), f64x2.abs(z));
      x = v128.or(v128.and(x, signs), one);
      y = v128.or(v128.and(y, signs), one);
      z = v128.or(v128.and(z, signs), one);
    } else if (kind === EUCLIDEAN) {
      distance = f64x2.sqrt(separation);
      if (withTilts) factor = f64x2.div(one, f64x2.pmax(distance, f64x2.splat(1e-150)));
    } else {
      const chord = f64x2.sqrt(separation);
      distance = f64x2.mul(f64x2.splat(2 * earthRadius), arcsine(f64x2.mul(chord, f64x2.splat(0.5))));
      if (withTilts) {
        // The arc's slope is infinite at the antipode. Near it the chord stands in, which is shorter and convex too.
        const isNear = f64x2.lt(separation, f64x2.splat(3.9));
        const squaredCosine = v128.bitselect(f64x2.sub(one, f64x2.mul(separation, f64x2.splat(0.25))), one, isNear);
        const divisor = f64x2.pmax(f64x2.sqrt(f64x2.mul(separation, squaredCosine)), f64x2.splat(1e-150));
        factor = f64x2.div(f64x2.splat(earthRadius), divisor);
        distance = v128.bitselect(distance, f64x2.mul(chord, f64x2.splat(earthRadius)), isNear);
      }
    }
    const weight = v128.load(own, WEIGHT);
    let least = distance;
    if (withTilts) {
      x = f64x2.mul(f64x2.mul(x, factor), extentX);
      y = f64x2.mul(f64x2.mul(y, factor), extentY);
      z = f64x2.mul(f64x2.mul(z, factor), extentZ);
      v128.store(tilt, f64x2.mul(weight, x), TILT_X);
      v128.store(tilt, f64x2.mul(weight, y), TILT_Y);
      v128.store(tilt, f64x2.mul(weight, z), TILT_Z);
      if (isLimited) least = f64x2.sub(distance, f64x2.add(f64x2.add(f64x2.abs(x), f64x2.abs(y)), f64x2.abs(z)));
    }
    let profit = f64x2.sub(v128.load(own, MULTIPLIER), f64x2.mul(weight, distance));
    if (isLimited) profit = v128.bitselect(f64x2.splat(OUT_OF_REACH), profit, f64x2.gt(least, f64x2.splat(reach)));
    v128.store(out, profit, PROFIT);
    v128.store(out, v128.load(own, DEMAND), SIZE);
  }
}

/** Turns each PROFIT into the point's worst case in the box, and its TILT_X into its best case. */
export function spanProfits(count: i32): void {
  const radius = f64x2.splat(lengthOf(halfX, halfY, halfZ));
  const end = listed + <usize>(count >> 1) * RECORD;
  for (let own = listed, tilt = tilts, out = profits; own < end; own += RECORD, tilt += TILTS, out += PROFITS) {
    const across = f64x2.add(f64x2.abs(v128.load(tilt, TILT_X)), f64x2.abs(v128.load(tilt, TILT_Y)));
    const spread = f64x2.add(across, f64x2.abs(v128.load(tilt, TILT_Z)));
    const profit = v128.load(out, PROFIT);
    const worst = f64x2.sub(profit, f64x2.mul(v128.load(own, WEIGHT), radius));
    v128.store(tilt, f64x2.add(profit, spread), TILT_X);
    v128.store(out, metric === SQUARED ? f64x2.sub(worst, spread) : worst, PROFIT);
  }
}

function staysListed(point: i32, floor: f64): bool {
  return (
    load<f64>(addressOf(tilts, TILTS, point), TILT_X) > floor * load<f64>(addressOf(profits, PROFITS, point), SIZE)
  );
}

/** After `spanProfits`: moves the points whose best case pays more than `floor` to the front, and returns how many stay. */
export function thin(count: i32, floor: f64): i32 {
  let left = 0;
  let right = count - 1;
  while (true) {
    while (left <= right && staysListed(left, floor)) left++;
    while (left < right && !staysListed(right, floor)) right--;
    if (left >= right) return (left + 1) & ~1;
    const first = addressOf(listed, RECORD, left++);
    const second = addressOf(listed, RECORD, right--);
    for (let field: usize = 0; field < RECORD; field += 16) {
      const held = load<f64>(first + field);
      store<f64>(first + field, load<f64>(second + field));
      store<f64>(second + field, held);
    }
  }
}
