/** What the SVG and the dashboard fill, for data with polygons. */
import { merged } from "../polygons/merge.js";
import { areaOf, type Ring, type Shape } from "../polygons/shapes.js";
import type { View } from "./layout.js";
import { MOST_SPOKES } from "./style.js";

export interface Areas {
  rings: Ring[];
  /** Very many polygons are joined, and get no borders, which would hide their colours. */
  isMerged: boolean;
}

export function areasToFill<Ink>(
  shapes: Shape[],
  points: Iterable<number>,
  inkOf: (point: number) => Ink,
): Map<Ink, Areas> {
  const byInk = new Map<Ink, Shape[]>();
  for (const point of points)
    if (!byInk.get(inkOf(point))?.push(shapes[point])) byInk.set(inkOf(point), [shapes[point]]);
  const isMerged = shapes.length > MOST_SPOKES;
  return new Map(
    [...byInk].map(([ink, own]) => [ink, { rings: (isMerged ? merged(own.flat()) : own.flat()).flat(), isMerged }]),
  );
}

/** By site: the other centers whose districts touch its own. */
export function touchingCenters(
  neighbours: number[][] = [],
  assignment: (number | null)[] | null,
): Map<number, Set<number>> {
  const touching = new Map<number, Set<number>>();
  const add = (site: number, other: number): unknown =>
    touching.set(site, (touching.get(site) ?? new Set()).add(other));
  for (const [a, b] of neighbours) {
    const [own, other] = [assignment?.[a] ?? null, assignment?.[b] ?? null];
    if (own === null || other === null || own === other) continue;
    add(own, other);
    add(other, own);
  }
  return touching;
}

/** Whether a shape covers enough of a pixel to be seen. */
export function isFilled(shape: Shape | undefined, { scale }: View): boolean {
  return shape?.some(([outer]) => Math.abs(areaOf(outer)) * scale ** 2 >= 1) ?? false;
}
