/**
 * One step of techniques/cells/settle.ts: how the cells pull on centers that may stand anywhere. It proves nothing, so it is in
 * single precision. Four cells make a block. Each cell is shared between its two cheapest places if their costs differ by
 * less than its width, as the points of a cell on a boundary would be.
 */
import { intAt, setInt, sum32 } from "./lanes";
import { MANHATTAN, SQUARED } from "./metric";

/** The offsets of a block's fields, as in techniques/cells/cell-blocks.ts. */
const X: usize = 0;
const Y: usize = 16;
const Z: usize = 32;
const WEIGHT: usize = 48;
const DEMAND: usize = 64;
const WIDTH: usize = 80;
const BLUR: usize = 96;
const PENALTY: usize = 112;
const SIZE: usize = 128;
const BLOCK: usize = 144;
/** A block lists its near centers in this many integers, of which the first is their number. */
const LIST = 12;
/** A center is near if it costs some cell at most this many widths more than the cheapest. */
const NEAR: f32 = 2.5;
/** What is summed for each center: the gradient on three axes, its curvature, the load, and its slope in the price. */
const SUMS = 6;
/** Cells away from any boundary add this share to the slope, so that it is never 0. */
const INNER_SLOPE: f32 = 0.05;

let kind: i32 = 0;

function offset(block: usize, field: usize, center: usize): v128 {
  return f32x4.sub(v128.load32_splat(center + (field >> 2)), v128.load(block + field));
}

/** The distance to a cell is that to its centroid, with the variance of its points added to the square. */
function distanceTo(block: usize, center: usize): v128 {
  const x = offset(block, X, center);
  const y = offset(block, Y, center);
  const z = offset(block, Z, center);
  if (kind === MANHATTAN) return f32x4.add(f32x4.add(f32x4.abs(x), f32x4.abs(y)), f32x4.abs(z));
  const flat = f32x4.add(f32x4.mul(x, x), f32x4.mul(y, y));
  const squared = f32x4.add(f32x4.add(flat, f32x4.mul(z, z)), v128.load(block, BLUR));
  return kind === SQUARED ? squared : f32x4.sqrt(squared);
}

function pricedCost(block: usize, center: usize, distance: v128): v128 {
  const price = f32x4.mul(v128.load32_splat(center, 12), v128.load(block, DEMAND));
  return f32x4.add(f32x4.mul(v128.load(block, WEIGHT), distance), price);
}

function costAt(block: usize, centers: usize, index: i32): v128 {
  const center = centers + ((<usize>index) << 4);
  return pricedCost(block, center, distanceTo(block, center));
}

/** Lists the near centers anew. The last list, if there is one, gives the cost to compare them with. */
function listNear(block: usize, centers: usize, count: i32, list: usize): void {
  let least = f32x4.splat(Infinity);
  for (let at = 1; at <= intAt(list, 0); at++) least = f32x4.pmin(least, costAt(block, centers, intAt(list, at)));
  for (let slack = NEAR, length = LIST; length >= LIST; slack /= 4) {
    const margin = f32x4.mul(f32x4.splat(slack), v128.load(block, WIDTH));
    length = 0;
    for (let index = 0; index < count; index++) {
      const cost = costAt(block, centers, index);
      if (!v128.any_true(f32x4.le(cost, f32x4.add(least, margin)))) continue;
      least = f32x4.pmin(least, cost);
      if (++length < LIST) setInt(list, length, index);
    }
    setInt(list, 0, min(length, LIST - 1));
    if (slack < 0.01) break;
  }
}

function addTo(sums: usize, field: usize, value: v128): void {
  v128.store(sums + (field << 4), f32x4.add(v128.load(sums + (field << 4)), value));
}

function addLoad(sums: usize, share: v128, isShared: v128, size: v128, slope: v128): void {
  const part = v128.bitselect(f32x4.splat(1), f32x4.mul(share, f32x4.splat(INNER_SLOPE)), isShared);
  addTo(sums, 4, f32x4.mul(share, size));
  addTo(sums, 5, f32x4.mul(f32x4.mul(part, slope), f32x4.mul(size, size)));
}

function addPull(sums: usize, block: usize, center: usize, share: v128, distance: v128): void {
  const weight = f32x4.mul(share, v128.load(block, WEIGHT));
  const radius = kind === MANHATTAN ? f32x4.sqrt(v128.load(block, BLUR)) : f32x4.splat(0);
  const stiffness = kind === SQUARED ? f32x4.add(weight, weight) : f32x4.div(weight, f32x4.add(distance, radius));
  addTo(sums, 3, stiffness);
  for (let axis: usize = 0; axis < 3; axis++) {
    const apart = offset(block, axis << 4, center);
    const factor = kind === MANHATTAN ? f32x4.div(weight, f32x4.pmax(f32x4.abs(apart), radius)) : stiffness;
    addTo(sums, axis, f32x4.mul(factor, apart));
  }
}

/** Adds the block to the sums of its centers, writes each cell's cheapest center, and returns the priced costs. */
function pullBlock(block: usize, centers: usize, count: i32, list: usize, room: usize, owners: usize): v128 {
  const length = intAt(list, 0);
  const sums = room + (LIST << 4);
  let first = f32x4.splat(f32.MAX_VALUE);
  let second = first;
  let firstAt = i32x4.splat(-1);
  let secondAt = firstAt;
  for (let at = 1; at <= length + 1; at++) {
    const index = at <= length ? intAt(list, at) : count;
    const center = centers + ((<usize>index) << 4);
    let cost = f32x4.add(v128.load(block, PENALTY), f32x4.mul(v128.load32_splat(center, 12), v128.load(block, SIZE)));
    if (at <= length) {
      v128.store(room + ((<usize>at) << 4), distanceTo(block, center));
      cost = pricedCost(block, center, v128.load(room + ((<usize>at) << 4)));
    } else {
      v128.store(owners, firstAt);
    }
    const isFirst = f32x4.lt(cost, first);
    secondAt = v128.bitselect(firstAt, v128.bitselect(i32x4.splat(index), secondAt, f32x4.lt(cost, second)), isFirst);
    firstAt = v128.bitselect(i32x4.splat(index), firstAt, isFirst);
    second = f32x4.pmin(second, f32x4.pmax(first, cost));
    first = f32x4.pmin(first, cost);
  }
  const width = v128.load(block, WIDTH);
  const slope = f32x4.div(f32x4.splat(1), width);
  const lost = f32x4.pmax(f32x4.splat(0), f32x4.sub(f32x4.splat(0.5), f32x4.mul(f32x4.sub(second, first), slope)));
  const kept = f32x4.sub(f32x4.splat(1), lost);
  const isSplit = f32x4.gt(lost, f32x4.splat(0));
  for (let at = 1; at <= length + 1; at++) {
    const index = at <= length ? intAt(list, at) : count;
    const isFirst = i32x4.eq(firstAt, i32x4.splat(index));
    const isSecond = v128.and(isSplit, i32x4.eq(secondAt, i32x4.splat(index)));
    const isUsed = v128.or(isFirst, isSecond);
    if (!v128.any_true(isUsed)) continue;
    const share = v128.or(v128.and(kept, isFirst), v128.and(lost, isSecond));
    const own = sums + ((<usize>(SUMS * index)) << 4);
    addLoad(own, share, v128.and(isUsed, isSplit), v128.load(block + (at <= length ? DEMAND : SIZE)), slope);
    if (at <= length) addPull(own, block, centers + ((<usize>index) << 4), share, v128.load(room + ((<usize>at) << 4)));
  }
  return f32x4.sub(first, f32x4.mul(f32x4.mul(lost, lost), f32x4.mul(width, f32x4.splat(0.5))));
}

/**
 * A chunk is one of the `parts` of the blocks, for one trial. A trial has `rows` of four floats: its centers' places and
 * prices, and then the outliers' price. It writes the chunk's sums for each row, and returns its cells' priced costs.
 */
export function pullCenters(
  chunk: i32,
  thread: i32,
  metric: i32,
  parts: i32,
  blockCount: i32,
  blocks: usize,
  rows: i32,
  counts: usize,
  allCenters: usize,
  relist: i32,
  lists: usize,
  owners: usize,
  allRoom: usize,
  allSums: usize,
): f64 {
  kind = metric;
  const trial = chunk / parts;
  const count = intAt(counts, trial);
  const centers = allCenters + ((<usize>(trial * rows)) << 4);
  const room = allRoom + ((<usize>(thread * (LIST + SUMS * rows + 4))) << 4);
  const sums = room + (LIST << 4);
  const fields = <usize>(SUMS * (count + 1));
  for (let at: usize = 0; at < fields; at++) v128.store(sums + (at << 4), f32x4.splat(0));
  let total: f64 = 0;
  const end = (blockCount * ((chunk % parts) + 1)) / parts;
  for (let at = (blockCount * (chunk % parts)) / parts; at < end; at++) {
    const block = blocks + BLOCK * <usize>at;
    const own = <usize>(trial * blockCount + at);
    if (relist) listNear(block, centers, count, lists + own * (LIST << 2));
    total += sum32(pullBlock(block, centers, count, lists + own * (LIST << 2), room, owners + (own << 4)));
  }
  const into = allSums + ((<usize>(chunk * SUMS * rows)) << 2);
  for (let at: usize = 0; at < fields; at++) store<f32>(into + (at << 2), <f32>sum32(v128.load(sums + (at << 4))));
  return total;
}
