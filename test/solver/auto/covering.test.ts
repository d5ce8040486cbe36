import { expect, test } from "vitest";
import { customers, evenPoints, randomSets } from "../../../bench/covering/families.js";
import { Dice, several } from "../../../bench/hunt/dice.js";
import { solveForm } from "../../../bench/hunt/trial.js";
import { Geometry } from "../../../solver/costs/geometry.js";
import { Places, separationWithin } from "../../../solver/costs/places.js";
import { runSearch } from "../../../solver/methods/run.js";
import { undominated } from "../../../solver/techniques/covering/dominance.js";
import { AS_IF_LARGE, searchOf, seeds } from "./run-auto.js";

const meter = { work: 0, simplexIterations: 0 };

async function solved(request, solver = {}, tuning = {}, work?: number) {
  const { search } = searchOf(request, { gap: 0, timeLimit: 1e6, ...solver }, tuning, work);
  await runSearch(search);
  return search;
}

test.each(["euclidean", "manhattan", "sqeuclidean", "cosine", "haversine"] as const)(
  "the runs near a place hold just the places within reach, even at the very limit, by %s",
  (metric) => {
    const dice = new Dice(1);
    const coords = several(300, () => [dice.whole(1, 20), dice.whole(1, 20)]);
    const points = metric === "haversine" ? coords.map(([lat, lon]) => ({ lat, lon })) : coords;
    const geometry = Geometry.of({ points, metric });
    const places = Places.of(geometry, "points", 300, 4);
    for (const site of seeds(0, 30)) {
      const reach = geometry.distance(site + 100, site);
      const limit = separationWithin(geometry, reach);
      const runs = places.near(geometry.sites, geometry.sites, site * geometry.dimensions, limit, meter);
      const found = runs.flatMap((from, at) => (at % 2 ? [] : [...places.items.subarray(from, runs[at + 1])]));
      expect(found.sort((a, b) => a - b)).toEqual(seeds(0, 300).filter((at) => geometry.distance(at, site) <= reach));
    }
  },
);

test("just the dominated columns go, and one of equal ones stays", () => {
  for (const seed of seeds(0, 50)) {
    const dice = new Dice(seed);
    const masks = Int32Array.from(several(120, () => dice.whole(0, 15) << dice.pick([0, 28])));
    const cost = Float64Array.from(several(60, () => dice.whole(0, 2)));
    const beats = (a, b) => cost[a] <= cost[b] && [0, 1].every((word) => !(masks[2 * b + word] & ~masks[2 * a + word]));
    const kept = [...undominated(masks, 2, cost, meter)];
    for (const own of seeds(0, 60).filter((at) => masks[2 * at] || masks[2 * at + 1]))
      expect(kept.filter((other) => other !== own && beats(other, own)).length > 0).toBe(!kept.includes(own));
  }
});

test("set covering is recognised however it is written", async () => {
  const { data } = randomSets(40, 120, 0.05, 3);
  const matrix = (near, far) =>
    several(40, (point) =>
      several(120, (site) => (data.pairs?.some(([a, b]) => a === point && b === site) ? near : far)),
    );
  const { objective } = await solved({ data, model: {} }, { method: "mip" });
  for (const [written, more] of [
    [data, 0],
    [{ ...data, pairs: data.pairs?.map(([point, site]) => [point, site, 2]) }, 80],
    [{ sites: data.sites, costs: matrix(0, null) }, 0],
    [{ sites: data.sites, costs: matrix(1, 1e6) }, 40],
    [{ sites: data.sites, costs: matrix(7, null), points: several(40, () => ({ weight: 0 })) }, 0],
  ]) {
    const search = await solved({ data: written, model: {} });
    expect([search.objective, search.isProven(), search.used.has("coverBound")]).toEqual([
      objective + more,
      true,
      true,
    ]);
  }
});

const points = evenPoints(90, 30, 5);

test.each([
  ["hardPointAdded", { data: { points }, model: { goal: "centers", maxDistance: 6 } }],
  ["hardPointAdded", { data: { points }, model: { goal: "radius", maxCenters: 6, requiredSites: [3] } }],
  ["cellSplit", { data: { points }, model: { goal: "centers", maxDistance: 5, minCoverage: 0.9 } }],
  ["cellSplit", { data: { points }, model: { goal: "radius", maxCenters: 4, maxOutliers: 7, excludedSites: [0, 1] } }],
  ["cellSplit", { data: { points }, model: { goal: "coverage", maxCenters: 5, maxDistance: 6 } }],
])("%s leads to the optimum of the whole problem, case %#", async (step, request) => {
  const whole = await solved(request);
  for (const heuristics of [true, false]) {
    const search = await solved(request, {}, { ...AS_IF_LARGE, heuristics });
    expect([search.isProven(), search.used.has(step), whole.used.has(step)]).toEqual([true, true, false]);
    expect(search.objective).toBeCloseTo(whole.objective, 7);
  }
});

test("many customers of a few sites are merged, and a large radius is proven from a few points", async () => {
  const merged = await solved({ ...customers(3000, 1), model: { goal: "coverage", maxCenters: 5, maxDistance: 4 } });
  expect([merged.isProven(), merged.used.has("pointsMerged")]).toEqual([true, true]);
  const radius = await solved({ data: { points: evenPoints(6000, 100, 1) }, model: { goal: "radius", maxCenters: 3 } });
  expect(radius.isProven()).toBe(true);
  expect(radius.coverRows.points.size).toBeGreaterThan(0);
  expect(radius.coverRows.points.size).toBeLessThan(300);
});

test("a radius with a capacity is bounded by the radius without it", async () => {
  const model = { goal: "radius", maxCenters: 5 };
  const free = await solved({ data: { points }, model });
  const held = await solved({ data: { points }, model: { ...model, capacity: 19 } }, {}, {}, 30_000_000);
  expect(held.used).toContain("radiusWithoutLoads");
  expect(held.bound).toBeGreaterThan(0.99 * free.objective);
});

test("a program with a free row and no column has a bound", async () => {
  const points = [4, 3, 3, 5].map((weight, at) => ({ weight, demand: at % 2 ? 1 : 2 }));
  const costs = [
    [6, null, 1, null],
    [null, null, null, 8],
    [9, 4, 5, null],
    [2, null, 4, 7],
  ];
  const model = {
    maxCenters: 4,
    maxOutliers: 3,
    minCoverage: 0.75,
    minLoad: 1,
    openingCost: 2.5,
    requiredSites: [2, 3],
    goal: "radius",
  } as const;
  const plan = { solver: {}, tuning: { heuristics: false }, work: 1e7 };
  expect(await solveForm({ data: { points, costs }, model, factor: 1 }, plan)).toMatchObject({
    faults: [],
    proven: true,
    cost: 7,
  });
});
