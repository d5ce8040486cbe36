/** The edges of many shapes, with those that have the same two ends found by hashing. */
import type { Shape } from "./shapes.js";

export interface Edges {
  from: number[][];
  to: number[][];
  /** The index of each edge's shape. */
  owners: number[];
  /** The latest earlier edge between the same two corners, in either direction, or -1. */
  earlier: Int32Array;
}

const number = new Float64Array(1);
const words = new Int32Array(number.buffer);

function hashOf(corner: number[]): number {
  let hash = 0;
  for (let axis = 0; axis < 2; axis++) {
    // Adding 0 turns -0 into 0.
    number[0] = corner[axis] + 0;
    for (let word = 0; word < 2; word++) {
      hash = Math.imul(hash ^ words[word], 0x9e37_79b1);
      hash = Math.imul(hash ^ (hash >>> 16), 0x85eb_ca6b);
      hash ^= hash >>> 13;
    }
  }
  return hash;
}

export function isSameCorner(a: number[], b: number[]): boolean {
  return a[0] === b[0] && a[1] === b[1];
}

export function edgesOf(shapes: Shape[]): Edges {
  const [from, to]: number[][][] = [[], []];
  const owners: number[] = [];
  shapes.forEach((shape, owner) => {
    for (const polygon of shape) {
      for (const ring of polygon) {
        for (let at = 0; at < ring.length; at++) {
          from.push(ring[at]);
          to.push(ring[at + 1] ?? ring[0]);
          owners.push(owner);
        }
      }
    }
  });
  const slots = new Int32Array(2 ** Math.ceil(Math.log2(2 * from.length + 1))).fill(-1);
  const mask = slots.length - 1;
  const areAlike = (a: number, b: number): boolean =>
    (isSameCorner(from[a], to[b]) && isSameCorner(to[a], from[b])) ||
    (isSameCorner(from[a], from[b]) && isSameCorner(to[a], to[b]));
  const earlier = new Int32Array(from.length);
  for (let edge = 0; edge < from.length; edge++) {
    let slot = (hashOf(from[edge]) + hashOf(to[edge])) & mask;
    while (slots[slot] >= 0 && !areAlike(edge, slots[slot])) slot = (slot + 1) & mask;
    earlier[edge] = slots[slot];
    slots[slot] = edge;
  }
  return { from, to, owners, earlier };
}
