/** Gives an edge a corner wherever another corner lies on it, so that the two sides of a T-junction have the same edges. */
import Flatbush from "flatbush";
import { cornersOf, type Polygon, type Ring, tidied } from "./shapes.js";

/** A corner lies on an edge if it is within `reach` of it. */
export function withJunctions(polygons: Polygon[], reach: number): Polygon[] {
  const corners = [...cornersOf([polygons])];
  if (corners.length === 0) return polygons;
  const index = new Flatbush(corners.length);
  for (const [x, y] of corners) index.add(x, y, x, y);
  index.finish();
  const cornersAlong = ([x, y]: number[], [endX, endY]: number[]): Ring => {
    const length = Math.hypot(endX - x, endY - y);
    const along = (at: number[]): number => ((at[0] - x) * (endX - x) + (at[1] - y) * (endY - y)) / length;
    const aside = (at: number[]): number => Math.abs((at[1] - y) * (endX - x) - (at[0] - x) * (endY - y)) / length;
    return index
      .search(
        Math.min(x, endX) - reach,
        Math.min(y, endY) - reach,
        Math.max(x, endX) + reach,
        Math.max(y, endY) + reach,
      )
      .map((item) => corners[item])
      .filter((corner) => aside(corner) <= reach && along(corner) > reach && along(corner) < length - reach)
      .sort((a, b) => along(a) - along(b));
  };
  const split = (ring: Ring): Ring =>
    ring.flatMap((from, at) => [from, ...cornersAlong(from, ring[at + 1] ?? ring[0])]);
  return tidied(polygons.map((rings) => rings.map(split)));
}
