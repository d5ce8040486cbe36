/**
 * Finds the shapes that share a stretch of border, or overlap. Most share whole edges. The edges that are left are
 * compared with those near them, which finds T-junctions and the gaps that rounding leaves.
 */
import Flatbush from "flatbush";
import { type Edges, edgesOf, isSameCorner } from "./edges.js";
import { areaOf, type Box, boxOf, cornersOf, type Shape } from "./shapes.js";

/** The widest gap that is closed lies between these shares of the smaller shape's width. */
const [LEAST_GAP, MOST_GAP] = [0.001, 0.02];
/** Rounding moves two edges apart by at most this many units of the last decimal. */
const ROUNDING = 1.5;
/** A border across a gap must be this many gaps long. Shapes that meet at a corner reach two. */
const LEAST_BORDER = 3;
/** As shares of a gap: edges this near lie on one line, and then need only this length in common. */
const [ON_LINE, LEAST_ON_LINE] = [1e-6, 1e-3];
/** A map takes about ten comparisons for each edge, and has about three pairs for each shape. Heaps of shapes take far more. */
const [WORK_AN_EDGE, LEAST_WORK, PAIRS_A_SHAPE, LEAST_PAIRS] = [60, 5_000_000, 20, 100_000];
const CORNERS_A_COMPARISON = 20;

/** How far a gap may be taken for rounding beside this shape, if its coordinates have these decimals. */
export function gapBeside(shape: Shape, decimals: number): number {
  const width = Math.sqrt(Math.abs(shape.flat().reduce((sum, ring) => sum + areaOf(ring), 0)));
  return Math.max(LEAST_GAP * width, Math.min(MOST_GAP * width, ROUNDING * 10 ** -decimals));
}

function indexOf(count: number, boxAt: (item: number) => Box): Flatbush {
  const index = new Flatbush(count);
  for (let item = 0; item < count; item++) index.add(...boxAt(item));
  index.finish();
  return index;
}

class Finder {
  /** Each pair is one number, with the lower index first. */
  readonly pairs = new Set<number>();
  private readonly edges: Edges;
  private readonly gaps: number[];
  private readonly mostPairs: number;
  private workLeft: number;

  constructor(
    private readonly shapes: Shape[],
    decimals: number,
    mostPairs: number,
  ) {
    this.edges = edgesOf(shapes);
    this.gaps = shapes.map((shape) => gapBeside(shape, decimals));
    this.mostPairs = Math.min(mostPairs, LEAST_PAIRS + PAIRS_A_SHAPE * shapes.length);
    this.workLeft = LEAST_WORK + WORK_AN_EDGE * this.edges.owners.length;
  }

  get isSpent(): boolean {
    return this.workLeft < 0 || this.pairs.size > this.mostPairs;
  }

  private keyOf(a: number, b: number): number {
    return Math.min(a, b) * this.shapes.length + Math.max(a, b);
  }

  /** Returns the edges that have no shape on their other side yet. */
  joinByEdges(): number[] {
    const { from, to, owners, earlier } = this.edges;
    const isSettled = new Uint8Array(owners.length);
    for (let edge = 0; edge < owners.length && !this.isSpent; edge++) {
      for (let other = earlier[edge]; other >= 0; other = earlier[other], this.workLeft--) {
        if (owners[edge] !== owners[other]) this.pairs.add(this.keyOf(owners[edge], owners[other]));
        if (isSameCorner(from[edge], to[other])) isSettled[edge] = isSettled[other] = 1;
      }
    }
    return owners.map((_, edge) => edge).filter((edge) => !isSettled[edge]);
  }

  joinByNearness(loose: number[]): void {
    const { from, to, owners } = this.edges;
    if (loose.length === 0) return;
    const boxAt = (item: number, margin: number): Box => {
      const [a, b] = [from[loose[item]], to[loose[item]]];
      return [
        Math.min(a[0], b[0]) - margin,
        Math.min(a[1], b[1]) - margin,
        Math.max(a[0], b[0]) + margin,
        Math.max(a[1], b[1]) + margin,
      ];
    };
    const index = indexOf(loose.length, (item) => boxAt(item, 0));
    const borders = new Map<number, number>();
    for (let item = 0; item < loose.length && !this.isSpent; item++) {
      const own = owners[loose[item]];
      for (const near of index.search(...boxAt(item, this.gaps[own]))) {
        this.workLeft--;
        const other = owners[loose[near]];
        if (other <= own) continue;
        const key = this.keyOf(own, other);
        if (this.pairs.has(key)) continue;
        const gap = Math.min(this.gaps[own], this.gaps[other]);
        const length = this.commonLength(loose[item], loose[near], gap);
        if (length === 0) continue;
        const border = (borders.get(key) ?? 0) + length;
        if (border > LEAST_BORDER * gap) this.pairs.add(key);
        else borders.set(key, border);
      }
    }
  }

  /** How far two edges run within `gap` of each other. It is infinite if they cross clearly, or lie on one line. */
  private commonLength(edge: number, other: number, gap: number): number {
    const { from, to } = this.edges;
    const [x, y] = from[edge];
    const length = Math.hypot(to[edge][0] - x, to[edge][1] - y);
    const [cos, sin] = [(to[edge][0] - x) / length, (to[edge][1] - y) / length];
    // The other edge's ends, as distances along this edge and to its side.
    const along = (corner: number[]): number => (corner[0] - x) * cos + (corner[1] - y) * sin;
    const aside = (corner: number[]): number => (corner[1] - y) * cos - (corner[0] - x) * sin;
    const [u0, u1, v0, v1] = [along(from[other]), along(to[other]), aside(from[other]), aside(to[other])];
    const [start, end] = [Math.max(0, Math.min(u0, u1)), Math.min(length, Math.max(u0, u1))];
    const offsetAt = (u: number): number => Math.abs(v0 + ((v1 - v0) * (u - u0)) / (u1 - u0));
    const offset = end > start ? Math.max(offsetAt(start), offsetAt(end)) : Infinity;
    if (offset <= ON_LINE * gap && end - start > LEAST_ON_LINE * gap) return Infinity;
    if (offset <= gap) return end - start;
    const depth = LEAST_BORDER * gap;
    if (v0 * v1 >= 0 || Math.min(Math.abs(v0), Math.abs(v1)) <= depth) return 0;
    const crossing = u0 + ((u1 - u0) * v0) / (v0 - v1);
    const slope = Math.abs(v1 - v0) / Math.hypot(u1 - u0, v1 - v0);
    return Math.min(crossing, length - crossing) * slope > depth ? Infinity : 0;
  }

  /** An enclave is often drawn on top of the shape around it, which then has no hole. */
  joinEnclaves(): void {
    const { shapes } = this;
    const isJoined = new Uint8Array(shapes.length);
    for (const key of this.pairs) isJoined[Math.floor(key / shapes.length)] = isJoined[key % shapes.length] = 1;
    const lone = [...shapes.keys()].filter((own) => !isJoined[own] && shapes[own].length > 0);
    if (lone.length === 0) return;
    const boxes = shapes.map((shape) => boxOf(cornersOf([shape])));
    const index = indexOf(lone.length, (item) => boxes[lone[item]]);
    for (let other = 0; other < shapes.length && !this.isSpent; other++) {
      const around = boxes[other];
      for (const item of index.search(...around)) {
        if (--this.workLeft < 0) return;
        const own = lone[item];
        const isWithin = boxes[own].every((edge, side) => (side < 2 ? edge > around[side] : edge < around[side]));
        if (!isWithin) continue;
        this.workLeft -= shapes[other].reduce((sum, [outer]) => sum + outer.length, 0) / CORNERS_A_COMPARISON;
        const ring = shapes[own][0][0];
        const corners = [0, 1, 2].map((third) => ring[Math.floor((third * ring.length) / 3)]);
        if (corners.every((corner) => holds(shapes[other], corner))) this.pairs.add(this.keyOf(own, other));
      }
    }
  }
}

function holds(shape: Shape, [x, y]: number[]): boolean {
  let isInside = false;
  for (const ring of shape.flat()) {
    for (let at = 0; at < ring.length; at++) {
      const [a, b] = [ring[at], ring[at + 1] ?? ring[0]];
      if (a[1] > y !== b[1] > y && x < a[0] + ((b[0] - a[0]) * (y - a[1])) / (b[1] - a[1])) isInside = !isInside;
    }
  }
  return isInside;
}

/** The pairs by index, in ascending order. It is `null` if the shapes lie in heaps, and so are no map. */
export function findNeighbours(shapes: Shape[], decimals: number, mostPairs: number): [number, number][] | null {
  const finder = new Finder(shapes, decimals, mostPairs);
  finder.joinByNearness(finder.joinByEdges());
  finder.joinEnclaves();
  if (finder.isSpent) return null;
  const { length } = shapes;
  return Array.from(Float64Array.from(finder.pairs).sort(), (key) => [Math.floor(key / length), key % length]);
}
