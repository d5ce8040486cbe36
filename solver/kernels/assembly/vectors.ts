/** The passes of L-BFGS over its vectors, which have `blocks` times four floats each. */
import { realAt, setReal, startOf, sum32 } from "./lanes";

/** Returns the largest move of any variable, in units of its scale. */
export function combineVectors(
  chunk: i32,
  _thread: i32,
  chunks: i32,
  blocks: i32,
  gradient: usize,
  scales: usize,
  history: usize,
  count: i32,
  factors: usize,
  direction: usize,
): f64 {
  const from = (<usize>startOf(chunk, chunks, blocks)) << 4;
  const to = (<usize>startOf(chunk + 1, chunks, blocks)) << 4;
  const bytes = (<usize>blocks) << 4;
  const stretch = f32x4.splat(<f32>realAt(factors, 2 * count));
  for (let at = from; at < to; at += 16)
    v128.store(direction + at, f32x4.mul(stretch, f32x4.mul(v128.load(scales + at), v128.load(gradient + at))));
  for (let slot = 0; slot < count; slot++) {
    const step = history + <usize>(2 * slot) * bytes;
    const fall = step + bytes;
    const ofStep = f32x4.splat(<f32>realAt(factors, 2 * slot));
    const ofFall = f32x4.splat(<f32>realAt(factors, 2 * slot + 1));
    for (let at = from; at < to; at += 16) {
      const scaled = f32x4.mul(f32x4.mul(ofFall, v128.load(scales + at)), v128.load(fall + at));
      const added = f32x4.add(f32x4.mul(ofStep, v128.load(step + at)), scaled);
      v128.store(direction + at, f32x4.add(v128.load(direction + at), added));
    }
  }
  let largest = f32x4.splat(0);
  // Padding has a scale of 0, and pmax passes over the NaN that it gives.
  for (let at = from; at < to; at += 16)
    largest = f32x4.pmax(largest, f32x4.div(f32x4.abs(v128.load(direction + at)), v128.load(scales + at)));
  const low = max(f32x4.extract_lane(largest, 0), f32x4.extract_lane(largest, 1));
  return <f64>max(low, max(f32x4.extract_lane(largest, 2), f32x4.extract_lane(largest, 3)));
}

export function advanceVector(
  chunk: i32,
  _thread: i32,
  chunks: i32,
  blocks: i32,
  start: usize,
  length: f32,
  direction: usize,
  into: usize,
): void {
  const to = (<usize>startOf(chunk + 1, chunks, blocks)) << 4;
  const factor = f32x4.splat(length);
  for (let at = (<usize>startOf(chunk, chunks, blocks)) << 4; at < to; at += 16)
    v128.store(into + at, f32x4.add(v128.load(start + at), f32x4.mul(factor, v128.load(direction + at))));
}

/**
 * Unless `newest` is below 0, it first stores the last step and the gradient's fall in that slot. Then, for each slot, it
 * writes four products: step · gradient, step · newest fall, and the same two for fall · scales. It returns
 * gradient · scales · gradient.
 */
export function multiplyVectors(
  chunk: i32,
  _thread: i32,
  chunks: i32,
  blocks: i32,
  pointBefore: usize,
  point: usize,
  gradientBefore: usize,
  gradient: usize,
  scales: usize,
  history: usize,
  count: i32,
  newest: i32,
  products: usize,
): f64 {
  const from = (<usize>startOf(chunk, chunks, blocks)) << 4;
  const to = (<usize>startOf(chunk + 1, chunks, blocks)) << 4;
  const bytes = (<usize>blocks) << 4;
  const newStep = history + <usize>(2 * max(0, newest)) * bytes;
  const newFall = newStep + bytes;
  let norm = f32x4.splat(0);
  for (let at = from; at < to; at += 16) {
    const slope = v128.load(gradient + at);
    norm = f32x4.add(norm, f32x4.mul(f32x4.mul(slope, slope), v128.load(scales + at)));
    if (newest < 0) continue;
    v128.store(newStep + at, f32x4.sub(v128.load(point + at), v128.load(pointBefore + at)));
    v128.store(newFall + at, f32x4.sub(v128.load(gradientBefore + at), slope));
  }
  for (let slot = 0; slot < count; slot++) {
    const steps = history + <usize>(2 * slot) * bytes;
    const falls = steps + bytes;
    let stepGradient = f32x4.splat(0);
    let stepFall = stepGradient;
    let fallGradient = stepGradient;
    let fallFall = stepGradient;
    for (let at = from; at < to; at += 16) {
      const step = v128.load(steps + at);
      const fall = f32x4.mul(v128.load(falls + at), v128.load(scales + at));
      const slope = v128.load(gradient + at);
      const latest = v128.load(newFall + at);
      stepGradient = f32x4.add(stepGradient, f32x4.mul(step, slope));
      stepFall = f32x4.add(stepFall, f32x4.mul(step, latest));
      fallGradient = f32x4.add(fallGradient, f32x4.mul(fall, slope));
      fallFall = f32x4.add(fallFall, f32x4.mul(fall, latest));
    }
    const first = 4 * (chunk * count + slot);
    setReal(products, first, sum32(stepGradient));
    setReal(products, first + 1, sum32(stepFall));
    setReal(products, first + 2, sum32(fallGradient));
    setReal(products, first + 3, sum32(fallFall));
  }
  return sum32(norm);
}
