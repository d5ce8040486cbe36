import { allocate } from "../kernels/memory.js";
import type { Geometry } from "./geometry.js";

/** Some sites in scratch space, as the kernels of assembly/centers.ts take them: three coordinates and a price each. */
export function loadSiteRows(geometry: Geometry, sites: number[], prices: Float64Array | null = null): Float64Array {
  const { sites: places, dimensions } = geometry;
  const rows = allocate(Float64Array, 4 * sites.length).fill(0);
  sites.forEach((site, at) => {
    for (let axis = 0; axis < dimensions; axis++) rows[4 * at + axis] = places[site * dimensions + axis];
    rows[4 * at + 3] = prices?.[site] ?? 0;
  });
  return rows;
}
