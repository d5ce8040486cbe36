/** Polygons as plain lists of numbers. This folder runs in a browser too. */

/** `[x, y]` corners. The first is not repeated at the end. */
export type Ring = number[][];
/** The outer ring, which turns anticlockwise, and then the holes, which turn clockwise. */
export type Polygon = Ring[];
/** The polygons of one place. It is empty for a place that has none. */
export type Shape = Polygon[];

export type Box = [left: number, bottom: number, right: number, top: number];

/** It is positive for a ring that turns anticlockwise. */
export function areaOf(ring: Ring): number {
  let twice = 0;
  for (let at = 2; at < ring.length; at++) {
    const [origin, from, to] = [ring[0], ring[at - 1], ring[at]];
    twice += (from[0] - origin[0]) * (to[1] - origin[1]) - (to[0] - origin[0]) * (from[1] - origin[1]);
  }
  return twice / 2;
}

export function boxOf(positions: Iterable<readonly number[]>): Box {
  const box: Box = [Infinity, Infinity, -Infinity, -Infinity];
  for (const position of positions) {
    for (let axis = 0; axis < 2; axis++) {
      box[axis] = Math.min(box[axis], position[axis]);
      box[axis + 2] = Math.max(box[axis + 2], position[axis]);
    }
  }
  return box;
}

export function* cornersOf(shapes: Shape[]): Generator<number[]> {
  for (const shape of shapes) for (const polygon of shape) for (const ring of polygon) yield* ring;
}

export function mapShape(shape: Shape, move: (position: number[]) => number[]): Shape {
  return shape.map((polygon) => polygon.map((ring) => ring.map((position) => move(position))));
}

/** Drops repeated corners and rings with under three, and turns each ring the right way. */
export function tidied(polygons: number[][][][]): Shape {
  const tidy = (given: Ring, index: number): Ring => {
    const ring = given.filter((corner, at) => {
      const next = given[at + 1] ?? given[0];
      return corner[0] !== next[0] || corner[1] !== next[1];
    });
    return areaOf(ring) < 0 === (index === 0) ? [...ring.slice(0, 1), ...ring.slice(1).reverse()] : ring;
  };
  return polygons
    .map((rings) => rings.map(tidy))
    .filter(([outer]) => outer?.length > 2)
    .map((rings) => rings.filter(({ length }) => length > 2));
}

/** The polygons of a GeoJSON geometry, which may be anything. */
export function polygonsIn(geometry: unknown): Shape {
  const { type, coordinates, geometries } = Object(geometry);
  if (type === "GeometryCollection" && Array.isArray(geometries)) return geometries.flatMap(polygonsIn);
  const polygons: unknown = type === "Polygon" ? [coordinates] : type === "MultiPolygon" ? coordinates : [];
  const isRing = (ring: unknown): boolean =>
    Array.isArray(ring) && ring.every((corner) => Math.abs(corner?.[0]) + Math.abs(corner?.[1]) < 1e15);
  const isSound = Array.isArray(polygons) && polygons.every((rings) => Array.isArray(rings) && rings.every(isRing));
  return isSound ? tidied(polygons) : [];
}

/** The coordinates of a GeoJSON MultiPolygon, whose rings end where they start. */
export function closed(shape: Shape): number[][][][] {
  return shape.map((polygon) => polygon.map((ring) => [...ring, ring[0]]));
}
