/** The distances of costs/geometry.ts, for the metrics that are convex. Each thread has its own copy of these settings. */

/** The indexes of `KERNEL_METRICS` in costs/kernel-metric.ts. */
export const EUCLIDEAN = 0;
export const SQUARED = 1;
export const MANHATTAN = 2;
export const HAVERSINE = 3;

export let metric: i32 = EUCLIDEAN;
export let earthRadius: f64 = 0;
/** No pair that is further apart is allowed. */
export let reach: f64 = Infinity;
export let hasThreeAxes: bool = false;

export function setMetric(kind: i32, dimensions: i32, radius: f64, longest: f64): void {
  metric = kind;
  hasThreeAxes = dimensions > 2;
  earthRadius = radius;
  reach = longest;
}

/** The distance of two places that differ by these amounts, none of which is below 0. */
export function lengthOf(x: f64, y: f64, z: f64): f64 {
  return f64x2.extract_lane(lengthsOf(f64x2.splat(x), f64x2.splat(y), f64x2.splat(z)), 0);
}

export function horner(sum: v128, square: v128, coefficient: f64): v128 {
  return f64x2.add(f64x2.mul(sum, square), f64x2.splat(coefficient));
}

/** Below a quarter, these terms of the series leave an error of under 1e-15 of the result, and never overstate it. */
export function arcsine(x: v128): v128 {
  if (v128.any_true(f64x2.gt(x, f64x2.splat(0.25)))) {
    const first = f64x2.splat(Math.asin(min(1, f64x2.extract_lane(x, 0))));
    return f64x2.replace_lane(first, 1, Math.asin(min(1, f64x2.extract_lane(x, 1))));
  }
  const square = f64x2.mul(x, x);
  let sum = f64x2.splat(0);
  if (v128.any_true(f64x2.gt(x, f64x2.splat(0.04)))) {
    sum = horner(f64x2.splat(46189.0 / 5505024.0), square, 12155.0 / 1245184.0);
    sum = horner(horner(sum, square, 6435.0 / 557056.0), square, 143.0 / 10240.0);
    sum = horner(horner(sum, square, 231.0 / 13312.0), square, 63.0 / 2816.0);
  }
  sum = horner(horner(sum, square, 35.0 / 1152.0), square, 5.0 / 112.0);
  sum = horner(horner(sum, square, 3.0 / 40.0), square, 1.0 / 6.0);
  return f64x2.mul(x, horner(sum, square, 1));
}

/** The distances of two pairs of places that differ by these amounts. */
export function lengthsOf(x: v128, y: v128, z: v128): v128 {
  if (metric === MANHATTAN) return f64x2.add(f64x2.add(f64x2.abs(x), f64x2.abs(y)), f64x2.abs(z));
  const separation = f64x2.add(f64x2.add(f64x2.mul(x, x), f64x2.mul(y, y)), f64x2.mul(z, z));
  if (metric === SQUARED) return separation;
  const chord = f64x2.sqrt(separation);
  if (metric === EUCLIDEAN) return chord;
  return f64x2.mul(f64x2.splat(2 * earthRadius), arcsine(f64x2.mul(chord, f64x2.splat(0.5))));
}

/** The length from a place to the nearest point of a box. A box has its low sides first, and its high sides four doubles on. */
export function lengthToBox(box: usize, x: f64, y: f64, z: f64): f64 {
  return lengthOf(outside(box, x), outside(box + 8, y), outside(box + 16, z));
}

/** x + |x| is twice the positive part, without a branch that the processor would mispredict. */
function outside(sides: usize, value: f64): f64 {
  const below = load<f64>(sides) - value;
  const above = value - load<f64>(sides, 32);
  return (below + abs(below) + (above + abs(above))) / 2;
}
