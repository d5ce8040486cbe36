/** Large requests that mix the features, each with limits set just around a solution, so that it is feasible. */
import { checkAssignment } from "../../shared/check.js";
import { Instance } from "../../shared/instance.js";
import type { PointObject } from "../../shared/schema/data.js";
import { type Model, resolveModel } from "../../shared/schema/model.js";
import { OUTLIER } from "../../shared/task.js";
import { Dice, several } from "../hunt/dice.js";
import { type BenchRequest, blobPoints } from "../instances.js";

const total = (values: number[]): number => values.reduce((sum, value) => sum + value, 0);
const most = (values: number[]): number => values.reduce((high, value) => Math.max(high, value), 0);

/** Two centers must each have 95% of half the demand, and a tenth of the points may be left out. */
export function leastLoad(seed: number): BenchRequest {
  const dice = new Dice(seed);
  const place = (): number[] => [100 * dice.random(), 100 * dice.random()];
  const points = several(10_000, () => ({ coords: place(), demand: dice.whole(1, 9) }));
  const maxCenters = dice.pick([2, 2, 3, 5]);
  const minLoad = Math.floor((0.95 * total(points.map(({ demand }) => demand))) / maxCenters);
  const outliers = dice.pick([{ maxOutliers: 1000 }, { minCoverage: 0.9 }]);
  return { data: { points, sites: several(50, place) }, model: { maxCenters, minLoad, ...outliers } };
}

export function planted(seed: number): BenchRequest {
  const dice = new Dice(seed);
  const { chance, pick, whole, random } = dice;
  const count = pick([1000, 3000, 10_000, 20_000]);
  const places = blobPoints({ points: count, blobs: whole(1, 20), sigma: pick([2, 5, 12]), noise: 0.05, seed });
  const amount = pick([(): number => 1, (): number => whole(1, 9), (): number => Math.ceil(random() ** -0.7)]);
  const points = places.map((coords): PointObject & { demand: number; weight: number } => {
    const demand = amount();
    return { coords, demand, weight: seed % 2 === 0 ? demand : 1, demands: { orders: whole(1, 5) } };
  });
  const sites = chance(0.5) ? several(pick([50, 300]), () => pick(places).map((value) => value + random())) : undefined;
  const order = dice.order((sites ?? places).length);
  const centers = order.slice(0, pick([2, 5, 12, 30]));
  const apart = (point: number, site: number): number =>
    Math.hypot(...places[point].map((value, axis) => value - (sites ?? places)[site][axis]));
  const missed = pick([0, 0, 0.01, 0.1]);
  // With `dealt`, a point goes to the emptiest of its three nearest centers, which makes the loads more equal.
  const [dealt, loads] = [chance(0.5), new Map(centers.map((site) => [site, 0]))];
  const assignment = points.map(({ demand }, point) => {
    const near = centers.toSorted((a, b) => apart(point, a) - apart(point, b)).slice(0, dealt ? 3 : 1);
    const site = near.reduce((best, other) => ((loads.get(other) ?? 0) < (loads.get(best) ?? 0) ? other : best));
    if (chance(missed)) return OUTLIER;
    loads.set(site, (loads.get(site) ?? 0) + demand);
    return site;
  });
  const used = centers.filter((site) => loads.get(site));
  const loadsOf = (size: (point: number) => number): number[] =>
    used.map((site) => total(assignment.map((own, point) => (own === site ? size(point) : 0))));
  const [demands, orders] = [loadsOf((at) => points[at].demand), loadsOf((at) => points[at].demands?.orders ?? 0)];
  const served = total(loadsOf((at) => points[at].weight)) / total(points.map(({ weight }) => weight));
  const slack = pick([1.02, 1.05, 1.2]);
  const goal = pick(["cost", "cost", "cost", "cost", "centers", "coverage", "radius"] as const);
  const radius = slack * most(assignment.map((site, point) => (site === OUTLIER ? 0 : apart(point, site))));
  const maybe = (probability: number, rule: Model): Model => (chance(probability) ? rule : {});
  const leftOut = assignment.filter((site) => site === OUTLIER).length;
  const model: Model = {
    goal,
    maxCenters: used.length,
    maxOutliers: leftOut,
    ...maybe(0.3 * Number(leftOut > 0), { maxOutliers: null, minCoverage: Math.floor(1000 * served) / 1000 }),
    ...maybe(0.6, { capacity: Math.ceil(slack * most(demands)) }),
    ...maybe(0.4, { minLoad: Math.floor(Math.min(...demands) / slack) }),
    ...maybe(0.3, { minCenters: used.length }),
    ...maybe(goal === "centers" || goal === "coverage" ? 1 : 0.4 * Number(goal === "cost"), { maxDistance: radius }),
    ...maybe(0.25, { requiredSites: used.slice(0, 2) }),
    ...maybe(0.2, { excludedSites: order.slice(centers.length, centers.length + 15) }),
    ...maybe(0.2, { capacities: { orders: Math.ceil(slack * most(orders)) } }),
    ...maybe(0.15, { groups: [{ sites: [...used.slice(0, 2), ...order.slice(-10)], min: 1, max: 2 }] }),
    ...maybe(0.15, { splitDemand: true }),
    ...maybe(0.3 * Number(goal === "cost"), { openingCost: 500, outlierPenalty: 40 }),
  };
  const data = { points, ...(sites && { sites }) };
  checkAssignment(new Instance(data, resolveModel(model)), assignment);
  return { data, model };
}
