/** Ordinary shapes of data on which a plain Lagrangian bound does badly. Each draw has its own size. */
import type { PointObject } from "../../shared/schema/data.js";
import { Dice, several } from "../hunt/dice.js";
import { type BenchRequest, blobPoints } from "../instances.js";

const placeIn = ({ random }: Dice, side: number): number[] =>
  several(2, () => Math.round(1000 * side * random()) / 1000);

/** Orders at a few addresses, and a few more centers than the orders need. */
function addresses(dice: Dice): BenchRequest {
  const places = several(dice.whole(8, 25), () => placeIn(dice, 100));
  const points = several(25 * places.length, () => dice.pick(places));
  return { data: { points }, model: { maxCenters: Math.ceil(1.15 * places.length), capacity: 24 } };
}

/** Unequal points and many sites on a few spots, with too little capacity for them all. */
function heaps(dice: Dice): BenchRequest {
  const spots = several(dice.whole(6, 12), () => placeIn(dice, 100));
  const point = (): PointObject => ({
    coords: dice.pick(spots),
    demand: dice.whole(2, 40) / 10,
    weight: dice.whole(1, 9),
  });
  return {
    data: { points: several(280 * spots.length, point), sites: several(45 * spots.length, () => dice.pick(spots)) },
    model: { maxCenters: 2 * spots.length + 1, capacity: 220, outlierPenalty: 19 },
  };
}

/** Far-apart groups of points and sites. `group` gives the places of one, before they are moved. */
function apart(count: number, group: () => { points: PointObject[]; sites: number[][] }): BenchRequest["data"] {
  const groups = several(count, (at) => ({ ...group(), x: 10_000 * at }));
  return {
    points: groups.flatMap(({ points, x }) =>
      points.map(({ coords = [], ...point }) => ({ ...point, coords: [coords[0] + x, coords[1]] })),
    ),
    sites: groups.flatMap(({ sites, x }) => sites.map((site) => [site[0] + x, site[1]])),
  };
}

function copies(dice: Dice): BenchRequest {
  const [count, places] = [dice.whole(15, 40), several(dice.whole(5, 8), () => placeIn(dice, 100))];
  const points = several(dice.whole(18, 24), () => ({ coords: dice.pick(places) }));
  const sites = several(20, () => dice.pick(places));
  return { data: apart(count, () => ({ points, sites })), model: { maxCenters: 7 * count, capacity: 4 } };
}

function squaredCopies(dice: Dice): BenchRequest {
  const [count, onGrid] = [dice.whole(20, 45), (): number[] => several(2, () => dice.whole(0, 12))];
  const points = several(22, () => ({ coords: onGrid(), demand: dice.pick([0.2, 0.3, 0.3]) }));
  const sites = several(10, onGrid);
  return {
    data: { ...apart(count, () => ({ points, sites })), metric: "sqeuclidean" },
    model: { maxCenters: 4 * count, capacity: 2, openingCost: 22 },
  };
}

/** Each is a little too large for one center. */
function towns(dice: Dice): BenchRequest {
  const town = (): { points: PointObject[]; sites: number[][] } => ({
    points: several(dice.whole(19, 25), () => ({ coords: placeIn(dice, 100) })),
    sites: several(6, () => placeIn(dice, 100)),
  });
  return { data: apart(dice.whole(15, 40), town), model: { openingCost: 1000, capacity: 18, maxDistance: 200 } };
}

/** The capacity is a tenth short, and the penalty is huge. */
function shortOfRoom(dice: Dice): BenchRequest {
  const points = several(dice.whole(60, 200), () => ({ coords: placeIn(dice, 100), demand: dice.whole(1, 9) }));
  const capacity = Math.floor((0.9 * points.reduce((total, { demand }) => total + demand, 0)) / 6);
  return {
    data: { points, sites: several(15, () => placeIn(dice, 100)) },
    model: { maxCenters: 6, capacity, outlierPenalty: 1e6 },
  };
}

/** The fewest centers within a radius, asked through a high opening cost. */
function dearCenters(dice: Dice): BenchRequest {
  const points = blobPoints({ points: dice.whole(500, 1000), blobs: 4, noise: 0, seed: dice.whole(0, 1e9) });
  return { data: { points }, model: { maxDistance: 10, openingCost: 10_000 } };
}

/** Free sites with no limits, and a few points so far off that they make most of the cost. */
function remotePoints(dice: Dice): BenchRequest {
  const points = several(dice.whole(400, 900), () => placeIn(dice, dice.chance(0.1) ? 10_000 : 100));
  return { data: { points, sites: several(70, () => placeIn(dice, 100)) }, model: {} };
}

export const SHAPES: Record<string, (draw: number) => BenchRequest> = Object.fromEntries(
  Object.entries({
    addresses,
    heaps,
    copies,
    "copies, squared": squaredCopies,
    towns,
    "short of room": shortOfRoom,
    "dear centers": dearCenters,
    "remote points": remotePoints,
  }).map(([name, shape]) => [name, (draw: number): BenchRequest => shape(new Dice(draw))]),
);

/** Ten groups in 50 dimensions, of 2% to 20% of the points each. */
export function unequalGroups(count: number, seed: number): number[][] {
  const dice = new Dice(seed);
  const points = several(10, (group) => {
    const size = Math.round((count * (group + 1)) / 55);
    return blobPoints({ points: size, blobs: 1, noise: 0, dimensions: 50, side: 40, seed: 10 * seed + group });
  }).flat();
  return dice.order(points.length).map((at) => points[at]);
}
