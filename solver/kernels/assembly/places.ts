/**
 * Points and sites with up to three coordinates, as the kernels of boxes hold them.
 *
 * Two points share a record, so that one vector holds a field of both. Points come in the order of a k-d tree, and each
 * group of 32 has a summary: its box, and the greatest distance at which one of them is profitable.
 */
import { intAt, realAt, setReal, startOf } from "./lanes";

/** The offsets of a point's fields. */
export const X: usize = 0;
export const Y: usize = 16;
export const Z: usize = 32;
export const WEIGHT: usize = 48;
export const MULTIPLIER: usize = 64;
export const INDEX: usize = 80;
export const DEMAND: usize = 96;
export const RECORD: usize = 112;

export const GROUP_POINTS = 32;
/** The doubles of a summary: three least coordinates, three greatest, and the distance. */
export const SUMMARY = 7;

/** The offsets of a site's fields, after its three coordinates. They are as in relaxation/site-boxes.ts. */
export const CAPACITY: usize = 24;
export const OPENING_COST: usize = 32;
/** What `priceBoxes` and `listBoxes` read and write there is said beside each. */
export const NOTE: usize = 40;
export const RESULT: usize = 48;
export const SITE: usize = 64;

/** The address of a point's first field, among records of `size` bytes. */
export function addressOf(records: usize, size: usize, point: i32): usize {
  return records + <usize>(point >> 1) * size + ((<usize>(point & 1)) << 3);
}

/** The last group is filled up with points that have no demand, no profit and the index -1. */
export function loadPoints(
  chunk: i32,
  _thread: i32,
  chunks: i32,
  count: i32,
  order: usize,
  dimensions: i32,
  coordinates: usize,
  weights: usize,
  demands: usize,
  multipliers: usize,
  records: usize,
  summaries: usize,
): void {
  const groups = (count + GROUP_POINTS - 1) / GROUP_POINTS;
  for (let group = startOf(chunk, chunks, groups); group < startOf(chunk + 1, chunks, groups); group++) {
    const summary = summaries + ((<usize>(SUMMARY * group)) << 3);
    for (let field = 0; field < SUMMARY; field++) setReal(summary, field, field < 3 ? Infinity : -Infinity);
    for (let rank = group * GROUP_POINTS; rank < (group + 1) * GROUP_POINTS; rank++) {
      const isReal = rank < count;
      const point = intAt(order, min(rank, count - 1));
      const own = addressOf(records, RECORD, rank);
      for (let axis = 0; axis < 3; axis++) {
        const value = axis < dimensions ? realAt(coordinates, point * dimensions + axis) : 0;
        store<f64>(own + ((<usize>axis) << 4), value);
        if (value < realAt(summary, axis)) setReal(summary, axis, value);
        if (value > realAt(summary, 3 + axis)) setReal(summary, 3 + axis, value);
      }
      const weight = isReal ? realAt(weights, point) : 0;
      const multiplier = isReal ? realAt(multipliers, point) : 0;
      store<f64>(own, weight, WEIGHT);
      store<f64>(own, multiplier, MULTIPLIER);
      store<f64>(own, isReal ? point : -1, INDEX);
      store<f64>(own, isReal ? realAt(demands, point) : 0, DEMAND);
      if (multiplier > 0 && multiplier / weight > realAt(summary, 6)) setReal(summary, 6, multiplier / weight);
    }
  }
}
