/** The kinds of problem that the search draws from. All but `tiny` are too large for brute force. */

import { checkAssignment } from "../../shared/check.js";
import { Instance } from "../../shared/instance.js";
import type { PointObject } from "../../shared/schema/data.js";
import { type Model, resolveModel } from "../../shared/schema/model.js";
import { OUTLIER } from "../../shared/task.js";
import { skewedTowns } from "../covering/families.js";
import { type BenchRequest, blobPoints } from "../instances.js";
import { type Dice, several } from "./dice.js";
import { randomProblem } from "./mixed.js";
import { planningProblem } from "./planning.js";

export interface Drawn extends BenchRequest {
  /** A solution that is known by construction, so that no bound may pass its cost. */
  planted?: number[];
}

/**
 * Demands in groups that each fill a site exactly, shuffled, with the site of each. With a `hair`, other groups that
 * seem to fit pass the capacity by that much.
 */
export function exactGroups(
  dice: Dice,
  sites: number,
  capacity: number,
  hair: number,
): { demands: number[]; planted: number[] } {
  const items = several(sites, (site) => {
    const size = dice.chance(0.85) ? 3 : dice.pick([2, 4]);
    const parts = several(size - 1, () => Math.round((capacity / size) * (0.78 + 0.42 * dice.random())) + hair);
    const rest = parts.reduce((left, part) => left - part, capacity);
    return [...parts, rest].map((demand) => ({ demand, site }));
  }).flat();
  const shuffled = dice.order(items.length).map((at) => items[at]);
  return { demands: shuffled.map(({ demand }) => demand), planted: shuffled.map(({ site }) => site) };
}

/** An exact packing. `amount` makes a cost from a whole number. */
function packing(dice: Dice, amount: (whole: number) => number): Drawn {
  const sites = dice.pick([4, 5, 5, 5, 6, 6]);
  const capacity = dice.pick([100, 1000, 1000]);
  const hair = capacity === 100 && dice.chance(0.5) ? 3e-6 : 0;
  const { demands, planted } = exactGroups(dice, sites, capacity, hair);
  const unit = dice.pick([1, 1, 1, 1, 0.01]);
  const points = demands.map((demand) => ({ demand: demand * unit }));
  const draw = (width: number, row: (point: number) => number | number[], model: Model): Drawn => {
    const costs = several(points.length, row).map((cost) => (Array.isArray(cost) ? cost : several(width, () => cost)));
    return { data: { points, costs }, model: { capacity: capacity * unit, ...model }, planted };
  };
  const [one, two] = [amount(1), amount(2)];
  return dice.pick([
    // Bin packing, with a site to spare.
    (): Drawn => draw(sites + 1, () => 0, { openingCost: one }),
    // Whatever does not fit is an outlier.
    (): Drawn => draw(sites, () => one, { outlierPenalty: two }),
    (): Drawn => draw(sites, () => amount(dice.whole(1, 2)), { outlierPenalty: amount(3) }),
    // The planted sites are among the cheapest, and others tie with them.
    (): Drawn => {
      const row = (point: number): number[] =>
        several(sites, (site) => (site === planted[point] || dice.chance(0.8) ? one : two));
      return draw(sites, row, dice.pick([{ outlierPenalty: amount(3) }, { maxOutliers: 0 }]));
    },
    // The planted sites are the cheapest, but their points overfill them by less than HiGHS can see.
    (): Drawn => {
      const row = (point: number): number[] => several(sites, (site) => (site === planted[point] ? one : two));
      const model = { capacity: capacity * unit * (1 - 2e-8), outlierPenalty: amount(3) };
      return { ...draw(sites, row, model), planted: undefined };
    },
  ])();
}

/** Few cost values, many duplicates, and about one percent of spare capacity. */
function ties(dice: Dice): Drawn {
  const [count, centers, side] = [dice.whole(12, 26), dice.whole(2, 5), dice.whole(2, 5)];
  const largest = dice.pick([1, 5, 40]);
  const demands = several(count, () => dice.whole(Math.ceil(largest / 2), largest));
  const total = demands.reduce((sum, demand) => sum + demand);
  const model: Model = {
    maxCenters: dice.pick([centers, centers, null]),
    capacity: Math.ceil((total * dice.pick([0.95, 1, 1.01, 1.02])) / centers),
    openingCost: dice.pick([0, 1, 3, 10]),
    outlierPenalty: dice.pick([null, 3, 8]),
    maxOutliers: dice.pick([null, null, 1, 3]),
  };
  if (dice.chance(0.5)) {
    const points = demands.map((demand) => ({ demand, coords: several(2, () => dice.whole(0, side)) }));
    return { data: { points, metric: dice.pick(["manhattan", "sqeuclidean"] as const) }, model };
  }
  const width = centers + dice.whole(0, 4);
  const costs = several(count, () => several(width, () => (dice.chance(0.05) ? null : dice.whole(0, side))));
  return { data: { points: demands.map((demand) => ({ demand })), costs }, model };
}

/** Many equal points and equal sites at a few places. */
function addresses(dice: Dice): Drawn {
  const places = several(dice.whole(3, 6), () => several(2, () => dice.whole(0, 20)));
  const [count, demands] = [dice.whole(16, 40), dice.pick([[1], [1], [2, 3], [0.3, 0.7, 1.1]])];
  const points = several(count, () => ({ coords: dice.pick(places), demand: dice.pick(demands) }));
  const centers = dice.whole(3, 8);
  const mean = points.reduce((total, { demand }) => total + demand, 0) / centers;
  const model: Model = {
    maxCenters: dice.pick([centers, centers + 1, null]),
    capacity: mean * dice.pick([0.9, 1.05, 1.2]),
    minLoad: dice.pick([null, null, 0.7 * mean]),
    openingCost: dice.pick([0, 7, 20.5]),
    ...dice.pick([{}, { outlierPenalty: 9 }, { maxOutliers: 4 }, { minCoverage: 0.8 }]),
  };
  const sites = dice.chance(0.5) ? several(dice.whole(10, 20), () => dice.pick(places)) : undefined;
  return { data: { points, ...(sites && { sites }) }, model };
}

/** Separate groups whose sizes do not suit the capacity, so that the relaxation opens fractions of centers. */
function groups(dice: Dice): Drawn {
  const [count, blobs] = [dice.whole(24, 48), dice.whole(3, 6)];
  const places = blobPoints({ points: count, blobs, side: 300, seed: dice.whole(0, 1e9) });
  const capacity = dice.whole(4, 9);
  const points = places.map((coords) => ({ coords, weight: dice.pick([1, 1, 2]) }));
  const budget = { maxOutliers: dice.whole(capacity, 2 * capacity) };
  const outliers = dice.pick<Model>([
    { outlierPenalty: 40 },
    budget,
    { ...budget, maxDistance: 25 },
    { ...budget, minLoad: 2 },
  ]);
  const model = { maxCenters: Math.floor(count / capacity), capacity, openingCost: dice.pick([0, 30]), ...outliers };
  return { data: { points }, model };
}

/** The cheapest assignment of a few points to themselves as sites, by trying them all. */
function enumerate(instance: Instance): number[] {
  const { pointCount, model } = instance;
  const assignment = several(pointCount, () => OUTLIER);
  const loads = several(pointCount, () => 0);
  let best = { assignment: [...assignment], cost: Infinity };
  const visit = (point: number, centers: number): void => {
    if (point === pointCount) {
      const cost = checkAssignment(instance, assignment).objective;
      if (cost < best.cost) best = { assignment: [...assignment], cost };
      return;
    }
    assignment[point] = OUTLIER;
    visit(point + 1, centers);
    for (let site = 0; site < pointCount; site++) {
      const open = centers + Number(loads[site] === 0);
      if (open > (model.maxCenters ?? Infinity) || loads[site] + instance.demand(point) > instance.capacity(site))
        continue;
      assignment[point] = site;
      loads[site] += instance.demand(point);
      visit(point + 1, open);
      loads[site] -= instance.demand(point);
    }
  };
  visit(0, 0);
  return best.assignment;
}

/** Far-apart copies of a tiny problem. Its optimum, repeated in each copy, is the planted solution. */
function copies(dice: Dice): Drawn {
  const [size, count, maxCenters] = [dice.whole(4, 6), dice.whole(3, 7), dice.whole(1, 2)];
  const metric = dice.pick(["euclidean", "manhattan", "sqeuclidean"] as const);
  const tile = several(size, () => ({ coords: several(2, () => dice.whole(0, 6)), demand: dice.whole(1, 5) }));
  const model = {
    maxCenters,
    capacity: dice.whole(5, 10),
    openingCost: dice.whole(0, 6),
    outlierPenalty: dice.whole(3, 12),
  };
  const optimum = enumerate(new Instance({ points: tile, metric }, resolveModel(model)));
  const shifted = (copy: number): PointObject[] =>
    tile.map(({ coords: [x, y], demand }) => ({ coords: [x + 1000 * copy, y], demand }));
  return {
    data: { points: several(count, shifted).flat(), metric },
    model: { ...model, maxCenters: count * maxCenters },
    planted: several(count, (copy) => optimum.map((site) => (site === OUTLIER ? site : site + size * copy))).flat(),
  };
}

/** The three goals on a grid, mostly with no limit on loads, so that `auto` solves them as covering problems. */
function covering(dice: Dice): Drawn {
  const weights = dice.pick([[1], [1, 2, 3, 20], [0.1, 0.7, 1 / 3, 5.5]]);
  const points = several(dice.whole(25, 48), () => ({
    coords: several(2, () => dice.whole(0, 30)),
    weight: dice.pick(weights),
  }));
  const goal = dice.pick(["coverage", "centers", "radius"] as const);
  const model: Model = {
    goal,
    maxCenters: goal === "centers" ? null : dice.whole(3, 8),
    maxDistance: goal === "radius" ? null : dice.whole(5, 10),
    minCoverage: goal === "coverage" ? null : dice.pick([null, null, 0.8, 0.93]),
    maxOutliers: dice.pick([null, null, null, 4]),
    requiredSites: dice.pick([null, null, [0]]),
  };
  const loads = goal === "radius" ? dice.pick([{}, {}, { capacity: 12 }, { minLoad: 2 }]) : {};
  const sites = dice.chance(0.3) ? several(dice.whole(10, 40), () => several(2, () => dice.whole(0, 30))) : undefined;
  const metric = dice.pick(["euclidean", "manhattan"] as const);
  return { data: { points, ...(sites && { sites }), metric }, model: { ...model, ...loads } };
}

/** Set covering with opening costs, in each of the ways that people write it. */
function sets(dice: Dice): Drawn {
  const [count, width, density] = [dice.whole(12, 40), dice.whole(8, 30), dice.pick([0.1, 0.2, 0.35])];
  const [near, far] = dice.pick([
    [0, null],
    [0, null],
    [1, null],
    [0, 1e6],
    [0, 3],
    [0.5, 2.25],
  ] as const);
  const weights = dice.pick([[1], [1, 2, 5], [0.1, 1 / 3, 4.5]]);
  const points = several(count, () => ({ weight: dice.pick(weights) }));
  const prices = dice.pick([[0], [1], [1, 2, 3, 4, 5, 9], [0, 1.1, Math.PI, 7 / 3]]);
  const sites = several(width, () => ({ openingCost: dice.pick(prices) }));
  const costs = several(count, (point) =>
    several(width, (site) => (site === point % width || dice.chance(density) ? near : far)),
  );
  const model: Model = {
    maxCenters: dice.pick([null, null, dice.whole(2, 8)]),
    minCenters: dice.pick([0, 0, 0, dice.whole(1, 2)]),
    ...dice.pick([{}, {}, {}, { outlierPenalty: 2 }, { maxOutliers: 3 }, { minCoverage: 0.8, outlierPenalty: 1.5 }]),
  };
  if (!dice.chance(0.2)) return { data: { points, sites, costs }, model };
  // These charges add the same to all of a point's pairs, or raise all its near ones, so it is still a covering problem.
  const [unitCost, minCharge, moveCost] = several(3, () => dice.pick([0, 0.25, 0.75]));
  const moving = points.map((point, at) =>
    costs[at].includes(null) ? { ...point, currentSite: costs[at].indexOf(null) } : point,
  );
  return {
    data: { points: moving, sites: sites.map((site) => ({ ...site, unitCost })), costs },
    model: { ...model, minCharge, moveCost },
  };
}

/** Towns whose sizes are as skewed as those of cities, with a tight capacity or in nearly equal territories. */
function towns(dice: Dice): Drawn {
  const [count, centers] = [dice.whole(18, 44), dice.whole(2, 5)];
  return skewedTowns(count, dice.whole(0, 1e9), (total) => ({
    maxCenters: centers,
    capacity: Math.round((total * dice.pick([1.05, 1.2, 1.5])) / centers),
    ...dice.pick([{}, { minCenters: centers, minLoad: Math.round((0.9 * total) / centers) }, { maxOutliers: 2 }]),
  }));
}

/** Groups of unequal size, and centers whose loads must be nearly equal. */
function territories(dice: Dice): Drawn {
  const [count, centers, largest] = [dice.whole(18, 40), dice.whole(2, 6), dice.pick([1, 1, 9])];
  const places = blobPoints({ points: count, blobs: dice.whole(2, 5), side: 200, seed: dice.whole(0, 1e9) });
  const points = places.map((coords) => ({ coords, demand: dice.whole(1, largest), weight: dice.whole(1, 4) }));
  const mean = points.reduce((total, { demand }) => total + demand, 0) / centers;
  const outliers = dice.pick([
    {},
    {},
    { outlierPenalty: 30 },
    { minCoverage: 0.85 },
    { minCoverage: 0.85, maxOutliers: 3 },
  ]);
  const counts = dice.pick([{ minCenters: centers, maxCenters: centers }, { openingCost: 20 }]);
  const loads = {
    minLoad: Math.floor(mean * dice.pick([0.7, 0.9, 1])),
    capacity: dice.pick([null, Math.ceil(1.1 * mean)]),
  };
  return { data: { points }, model: { ...counts, ...loads, ...outliers } };
}

/** Dear sites of unequal capacity, of which a few must be filled almost exactly. */
function warehouses(dice: Dice): Drawn {
  const unit = dice.pick([1, 1, 0.1, 1 / 3]);
  const points = several(dice.whole(12, 22), () => ({ demand: unit * dice.whole(5, 20) }));
  const sites = several(dice.whole(7, 12), () => {
    const capacity = dice.whole(20, 75);
    return { capacity: unit * capacity, openingCost: capacity * dice.whole(8, 12) };
  });
  const costs = points.map(() => sites.map(() => (dice.chance(0.05) ? null : dice.whole(0, 40))));
  const model = dice.pick<Model>([{}, {}, { maxCenters: 5 }, { maxOutliers: 1 }, { minLoad: 15 * unit }]);
  return { data: { points, sites, costs }, model };
}

/** A few large customers and many small ones on a map, and warehouses that come in several sizes. */
function supply(dice: Dice): Drawn {
  const places = blobPoints({
    points: dice.whole(14, 36),
    blobs: dice.whole(2, 5),
    side: 200,
    seed: dice.whole(0, 1e9),
  });
  const points = places.map((coords) => {
    const demand = Math.round(3 / (0.02 + dice.random()));
    return { coords, demand, weight: demand };
  });
  const total = points.reduce((sum, { demand }) => sum + demand, 0);
  const sizes = dice.pick([[0.45], [0.25, 0.5], [0.15, 0.3, 0.6]]);
  const sites = several(dice.whole(4, 6), () => dice.pick(places)).flatMap((coords) =>
    sizes.map((size) => ({
      coords,
      capacity: Math.ceil(size * total),
      openingCost: Math.round(total * size ** 0.7 * dice.whole(10, 20)),
    })),
  );
  const model = dice.pick<Model>([
    {},
    {},
    { maxCenters: 4 },
    { outlierPenalty: 60 },
    { minCoverage: 0.9 },
    { minLoad: total / 10 },
  ]);
  return { data: { points, sites }, model };
}

export const FAMILIES: Record<string, (dice: Dice) => Drawn> = {
  wholePacking: (dice) => packing(dice, (whole) => whole),
  fractionalPacking: (dice) => {
    const unit = dice.pick([0.7, 1 / 3, null]);
    return packing(dice, (whole) => (unit ? whole * unit : whole + dice.random() / 2));
  },
  ties,
  addresses,
  groups,
  copies,
  mixed: (dice) => randomProblem(dice.whole(0, 1e9), 26, 11),
  planning: (dice) => planningProblem(dice.whole(0, 1e9), 26, 11),
  covering,
  sets,
  towns,
  territories,
  warehouses,
  supply,
  tiny: (dice) => (dice.chance(0.5) ? randomProblem : planningProblem)(dice.whole(0, 1e9), dice.whole(5, 6)),
};
