/** The pieces that a bound rests on, each against plain enumeration. */
import { expect, test } from "vitest";
import { blobPoints, seededRandom } from "../../../bench/instances.js";
import { Workspace } from "../../../solver/engine/workspace.js";
import { assign } from "../../../solver/primal/assign.js";
import { Relocator } from "../../../solver/primal/relocate.js";
import { FREE, OPEN } from "../../../solver/relaxation/cardinality.js";
import { Pricer } from "../../../solver/relaxation/pricer.js";
import { SiteSelection } from "../../../solver/relaxation/site-selection.js";
import { Knapsack } from "../../../solver/support/knapsack.js";
import { swapOnSamples } from "../../../solver/techniques/swaps/sample.js";
import { solveHere } from "../../support/solve.js";
import { AS_IF_LARGE, searchOf } from "./run-auto.js";

const upTo = (count: number) => Array.from({ length: count }, (_, index) => index);
const subsetsOf = (count: number) => upTo(2 ** count).map((bits) => upTo(count).filter((item) => (bits >> item) & 1));
const total = (items: ArrayLike<number>, of: (item: number) => number) =>
  Array.from(items).reduce((sum, item) => sum + of(item), 0);

test("the knapsack takes the best items that fit, with fractional and zero sizes", () => {
  const random = seededRandom(1);
  const subsets = subsetsOf(10);
  const knapsack = new Knapsack(10);
  for (let round = 0; round < 300; round++) {
    const sizes = upTo(10).map(() => (round % 2 ? Math.floor(random() * 5) : random() * 4));
    const profits = sizes.map((size) => (round % 3 ? random() : size) + 0.1);
    const capacity = random() * 15;
    knapsack.clear();
    for (const item of upTo(10)) knapsack.add(item, profits[item], sizes[item]);
    const fitting = subsets.filter((items) => total(items, (item) => sizes[item]) <= capacity);
    const best = Math.max(...fitting.map((items) => total(items, (item) => profits[item])));
    expect(knapsack.solve(capacity)).toBeCloseTo(best, 10);
    const taken = knapsack.taken.subarray(0, knapsack.takenCount);
    expect(total(taken, (item) => profits[item])).toBeCloseTo(best, 10);
    expect(total(taken, (item) => sizes[item])).toBeLessThanOrEqual(capacity);
  }
});

test("the knapsack reaches a least size at the least loss", () => {
  const random = seededRandom(3);
  const subsets = subsetsOf(10);
  const knapsack = new Knapsack(10);
  for (let round = 0; round < 300; round++) {
    const sizes = upTo(10).map(() => (round % 2 ? 1 + Math.floor(random() * 4) : 0.1 + random() * 4));
    const profits = sizes.map(() => random() - 0.8);
    const least = total(upTo(10), (item) => (profits[item] > 0 ? sizes[item] : 0)) + 0.01 + random() * 20;
    knapsack.clear();
    for (const item of upTo(10)) knapsack.add(item, profits[item], sizes[item]);
    const enough = subsets.filter((items) => total(items, (item) => sizes[item]) >= least);
    const best = Math.max(...enough.map((items) => total(items, (item) => profits[item])));
    expect(knapsack.cover(least)).toBeCloseTo(best, 10);
    if (enough.length === 0) continue;
    const taken = knapsack.taken.subarray(0, knapsack.takenCount);
    expect(total(taken, (item) => profits[item])).toBeCloseTo(best, 10);
    expect(total(taken, (item) => sizes[item])).toBeGreaterThanOrEqual(least);
  }
});

test("site selection opens the best sites within nested regions, and never overstates a reduced cost", () => {
  const random = seededRandom(2);
  const below = (limit: number) => Math.floor(random() * limit);
  const subsets = subsetsOf(8);
  for (let round = 0; round < 500; round++) {
    const regions = upTo(4).map((region) => {
      const least = below(2);
      return { parent: region ? below(region) : -1, least, most: least + below(region ? 3 : 6) };
    });
    const regionOf = Int32Array.from(upTo(8), () => below(4));
    const state = Uint8Array.from(upTo(8), () => (random() < 0.1 ? OPEN : FREE));
    const gains = Float64Array.from(upTo(8), () => random() - 0.4);
    const within = (inner: number, outer: number): boolean =>
      inner === outer || (inner > 0 && within(regions[inner].parent, outer));
    const allowed = subsets.filter(
      (open) =>
        state.every((value, site) => value === FREE || open.includes(site)) &&
        regions.every(({ least, most }, region) => {
          const count = open.filter((site) => within(regionOf[site], region)).length;
          return count >= least && count <= most;
        }),
    );
    const bestOf = (choices: number[][]) => Math.max(...choices.map((open) => total(open, (site) => gains[site])));

    const selection = new SiteSelection({ state, regionOf, regions }, Int32Array.from(upTo(8)));
    expect(selection.select(gains)).toBeCloseTo(bestOf(allowed), 10);
    if (allowed.length === 0) continue;
    selection.findThresholds(gains);
    for (const site of upTo(8).filter((free) => state[free] === FREE)) {
      const flipped = allowed.filter((open) => open.includes(site) !== Boolean(selection.isOpen[site]));
      expect(selection.reducedCost(site, gains)).toBeLessThanOrEqual(bestOf(allowed) - bestOf(flipped) + 1e-12);
    }
  }
});

test.each(["euclidean", "sqeuclidean", "manhattan", "haversine"] as const)(
  "pricing by boxes counts every point: %s",
  (metric) => {
    const random = seededRandom(3);
    const points = blobPoints({ points: 400, blobs: 3, seed: 3, side: 40, sigma: 5 }).map(([x, y]) => ({
      ...(metric === "haversine" ? { lat: y / 100, lon: 179.8 + x / 100 } : { coords: [x, y] }),
      weight: 0.5 + random(),
    }));
    const { search } = searchOf(
      { data: { points, metric }, model: { capacity: 25, openingCost: 3, maxDistance: 15 } },
      {},
      { ...AS_IF_LARGE, leafSize: 4 },
    );
    const multipliers = Float64Array.from(points, () => 20 * random());
    const exact = upTo(400).map((site) => {
      const profits = upTo(400).map((point) => Math.max(0, multipliers[point] - search.problem.costs.of(point, site)));
      return total(profits.sort((a, b) => b - a).slice(0, 25), (profit) => profit) - 3;
    });
    const negligible = exact.toSorted((a, b) => a - b)[300];

    const pricer = new Pricer(new Workspace(search));
    Array.from(
      pricer.priceAll(Int32Array.from(upTo(400)), multipliers, { negligible, allowed: Infinity, known: new Set() }),
    );
    exact.forEach((gain, site) => {
      expect(pricer.gains[site]).toBeGreaterThanOrEqual(gain - 1e-9);
      if (gain >= negligible) expect(pricer.gains[site]).toBeCloseTo(gain, 8);
    });
  },
);

test.each([{ outlierPenalty: 25 }, { maxOutliers: 12 }, { maxOutliers: 14, outlierPenalty: 9 }])(
  "with unit demands the assignment to given centers is the best one, from any prices: %o",
  async (outliers) => {
    const points = blobPoints({ points: 60, blobs: 2, seed: 4 });
    const sites = points.slice(0, 6).map((coords) => ({ coords, required: true }));
    const request = { data: { points, sites }, model: { capacity: 8, ...outliers } };
    const { objective } = await solveHere(request, { method: "mip", gap: 0 });
    const workspace = new Workspace(searchOf(request).search);
    for (const prices of [[0], [50, 0, 3, 90, 0, 7]]) {
      workspace.prices.set(prices);
      expect(assign(workspace, upTo(6))?.cost).toBeCloseTo(objective ?? NaN, 8);
    }
  },
);

test("in many dimensions, swaps on a sample give each group a center, and relocation finds its medoid", () => {
  const group = (seed) => blobPoints({ points: 30 * seed, blobs: 1, noise: 0, dimensions: 20, side: 200, seed });
  const groups = [1, 2, 3, 4].map(group);
  const request = { data: { points: groups.flat() }, model: { maxCenters: 4 } };
  const { search } = searchOf(request, {}, { tabulatedPairs: 0 });
  const workspace = new Workspace(search);
  search.propose(Int32Array.from(groups.flat(), (_, point) => 299 - (point % 4)));
  swapOnSamples(workspace, new Relocator(workspace));
  const costFrom = (points, center) =>
    total(upTo(points.length), (at) => Math.hypot(...points[at].map((x, axis) => x - center[axis])));
  const medoids = groups.map((points) => Math.min(...points.map((center) => costFrom(points, center))));
  expect(search.objective).toBeCloseTo(
    total(upTo(4), (at) => medoids[at]),
    6,
  );
});
