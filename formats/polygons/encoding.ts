/**
 * `data.source.polygons`. A ring is an encoded polyline of x and y, a space stands between the rings of a polygon, and
 * a comma between polygons.
 */
import type { Polygons } from "../../shared/schema/data.js";
import { type Ring, type Shape, tidied } from "./shapes.js";

/** Of the largest coordinate. That is a hundredth of a millimetre in degrees, and a thousandth in metres. */
const MOST_DIGITS = 13;
const FIRST_LETTER = 63;
const BASE = 32;

/** The fewest decimals that hold every coordinate, within `MOST_DIGITS`. */
export function decimalsOf(positions: Iterable<number[]>): number {
  let [decimals, scale, largest] = [0, 1, 1];
  for (const position of positions) {
    for (let axis = 0; axis < 2; axis++) {
      const value = position[axis];
      largest = Math.max(largest, Math.abs(value));
      while (decimals < MOST_DIGITS && Math.round(value * scale) / scale !== value) scale = 10 ** ++decimals;
    }
  }
  return Math.max(0, Math.min(decimals, MOST_DIGITS - 1 - Math.floor(Math.log10(largest))));
}

function encodeRing(ring: Ring, scale: number): string {
  const letters: string[] = [];
  const last = [0, 0];
  for (const corner of ring) {
    for (let axis = 0; axis < 2; axis++) {
      const step = Math.round(corner[axis] * scale) - last[axis];
      last[axis] += step;
      // The numbers are too large for the operators on bits.
      let rest = step < 0 ? -2 * step - 1 : 2 * step;
      for (; rest >= BASE; rest = Math.floor(rest / BASE))
        letters.push(String.fromCharCode(FIRST_LETTER + BASE + (rest % BASE)));
      letters.push(String.fromCharCode(FIRST_LETTER + rest));
    }
  }
  return letters.join("");
}

function decodeRing(text: string, scale: number): Ring {
  const ring: Ring = [];
  const last = [0, 0];
  for (let at = 0, axis = 0, value = 0, unit = 1; at < text.length && unit < 2 ** 60; at++) {
    const digit = text.charCodeAt(at) - FIRST_LETTER;
    value += (digit % BASE) * unit;
    unit *= BASE;
    if (digit >= BASE) continue;
    last[axis] += value % 2 === 1 ? -(value + 1) / 2 : value / 2;
    if (axis === 1) ring.push([last[0] / scale, last[1] / scale]);
    axis = 1 - axis;
    value = 0;
    unit = 1;
  }
  return ring;
}

export function encodePolygons(shapes: Shape[], decimals: number): Polygons {
  const scale = 10 ** decimals;
  const textOf = (shape: Shape): string =>
    shape.map((rings) => rings.map((ring) => encodeRing(ring, scale)).join(" ")).join();
  return { decimals, shapes: shapes.map(textOf) };
}

export function decodeShape({ decimals, shapes }: Polygons, point: number): Shape {
  const scale = 10 ** decimals;
  return tidied(shapes[point].split(",").map((rings) => rings.split(" ").map((ring) => decodeRing(ring, scale))));
}

export function decodePolygons(polygons: Polygons): Shape[] {
  return polygons.shapes.map((_, point) => decodeShape(polygons, point));
}
