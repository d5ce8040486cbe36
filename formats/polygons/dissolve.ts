/** The union of a district's shapes, as valid polygons. */
import { type Geom, union } from "polyclip-ts";
import { merged } from "./merge.js";
import { gapBeside } from "./neighbours.js";
import { areaOf, type Ring, type Shape, tidied } from "./shapes.js";

function lengthOf(ring: Ring): number {
  return ring.reduce((sum, [x, y], at) => {
    const [nextX, nextY] = ring[at + 1] ?? ring[0];
    return sum + Math.hypot(nextX - x, nextY - y);
  }, 0);
}

/** Holes that are only the gaps of rounding are closed. */
export function dissolved(shapes: Shape[], decimals: number): Shape {
  const gap = shapes.reduce((least, shape) => Math.min(least, gapBeside(shape, decimals) || least), Infinity);
  const withoutSlivers = (shape: Shape): Shape =>
    shape.map(([outer, ...holes]) => [outer, ...holes.filter((hole) => -2 * areaOf(hole) > gap * lengthOf(hole))]);
  // The exact union is slow, so it gets only the edges that are left on the outside.
  const outline = withoutSlivers(merged(shapes.flat()));
  return outline.length > 0 ? withoutSlivers(tidied(union(outline as Geom))) : [];
}
