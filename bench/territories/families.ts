/** Made-up maps of square cells, to be divided into districts of nearly equal population. */
import type { Data, PointObject } from "../../shared/schema/data.js";
import type { Model } from "../../shared/schema/model.js";
import { Dice, several } from "../hunt/dice.js";
import type { BenchRequest } from "../instances.js";

export interface Land {
  cells: number;
  /** People gather in towns. Otherwise each cell has between one and two units of them. */
  towns?: boolean;
  /** Long lakes lie between the cells, so a near center may be a long way round. */
  lakes?: boolean;
  /** A cell's distance counts once, and not once for each person. */
  unweighted?: boolean;
}

/** Each district is within `share` of an equal part of the demand. */
export function balanced(data: Data, districts: number, share: number): Model {
  const equal = (data.points as PointObject[]).reduce((sum, { demand = 1 }) => sum + demand, 0) / districts;
  const [minLoad, capacity] = [(1 - share) * equal, (1 + share) * equal];
  return { maxCenters: districts, minCenters: districts, minLoad, capacity, contiguous: true };
}

export function gridOf({ cells, towns, lakes, unweighted }: Land, districts: number, seed: number): BenchRequest {
  const { random, whole, chance } = new Dice(seed);
  const side = Math.ceil(Math.sqrt(cells));
  const hubs = several(towns ? 15 : 0, (rank) => ({ x: side * random(), y: side * random(), peak: 20 / (1 + rank) }));
  const points = several(cells, (cell): PointObject => {
    const [x, y] = [cell % side, Math.floor(cell / side)];
    const near = hubs.map((hub) => hub.peak * Math.exp((-15 * Math.hypot(x - hub.x, y - hub.y)) / side));
    const demand = Math.round(100 * (1 + random()) * near.reduce((sum, own) => sum + own, 1));
    return { coords: [x, y], demand, weight: unweighted ? 1 : demand };
  });
  const cut = new Set<string>();
  for (let lake = 0; lakes && lake < 8; lake++) {
    const [along, across] = chance(0.5) ? [1, side] : [side, 1];
    const [length, line] = [Math.ceil(side / 5), whole(1, side - 3)];
    const first = across * line + along * whole(1, side - length - 1);
    for (let at = 0; at < length; at++) cut.add([first + at * along, first + at * along + across].join());
  }
  const neighbours = points
    .flatMap((_, cell): [number, number][] => [
      [cell, (cell + 1) % side === 0 ? cells : cell + 1],
      [cell, cell + side],
    ])
    .filter((link) => link[1] < cells && !cut.has(link.join()));
  const data = { points, neighbours };
  return { data, model: balanced(data, districts, 0.05) };
}
