/** Joins the polygons that share whole edges. It is quick, and leaves T-junctions and overlaps as they are. */
import { edgesOf, isSameCorner } from "./edges.js";
import { areaOf, type Polygon, type Ring, type Shape } from "./shapes.js";

/** Follows edges from end to start, and cuts off a ring whenever the walk comes to a corner for the second time. */
function ringsOf(edges: number[], from: number[][], to: number[][]): Ring[] {
  const keyOf = (corner: number[]): string => `${corner[0]} ${corner[1]}`;
  const leaving = new Map<string, number[]>();
  for (const edge of edges) {
    const key = keyOf(from[edge]);
    if (!leaving.get(key)?.push(edge)) leaving.set(key, [edge]);
  }
  const rings: Ring[] = [];
  for (const start of leaving.keys()) {
    const walk: Ring = [];
    const steps = new Map<string, number>();
    for (let key = start, edge = leaving.get(key)?.pop(); edge !== undefined; edge = leaving.get(key)?.pop()) {
      steps.set(key, walk.push(from[edge]) - 1);
      key = keyOf(to[edge]);
      if (!steps.has(key)) continue;
      const ring = walk.splice(steps.get(key) ?? 0);
      for (const corner of ring) steps.delete(keyOf(corner));
      rings.push(ring);
    }
  }
  return rings;
}

export function merged(polygons: Polygon[]): Shape {
  const { from, to, owners, earlier } = edgesOf(polygons.map((polygon) => [polygon]));
  const parents = Int32Array.from(polygons.keys());
  const rootOf = (polygon: number): number => {
    let at = polygon;
    for (; parents[at] !== at; at = parents[at]) parents[at] = parents[parents[at]];
    return at;
  };
  const isInner = new Uint8Array(owners.length);
  earlier.forEach((other, edge) => {
    if (other < 0 || isInner[other] || !isSameCorner(from[edge], to[other])) return;
    isInner[edge] = isInner[other] = 1;
    parents[rootOf(owners[edge])] = rootOf(owners[other]);
  });
  const borders = new Map<number, number[]>();
  owners.forEach((owner, edge) => {
    if (!isInner[edge] && !borders.get(rootOf(owner))?.push(edge)) borders.set(rootOf(owner), [edge]);
  });
  // What hangs together has one outer ring. Any other ring that turns its way is where two of its polygons overlap.
  return [...borders.values()].flatMap((edges) => {
    const rings = ringsOf(edges, from, to).map((ring) => ({ ring, area: areaOf(ring) }));
    const [outer, ...others] = rings.filter(({ area }) => area > 0).sort((a, b) => b.area - a.area);
    const holes = rings.filter(({ area }) => area < 0).map(({ ring }) => ring);
    return outer ? [[outer.ring, ...holes], ...others.map(({ ring }) => [ring])] : [];
  });
}
