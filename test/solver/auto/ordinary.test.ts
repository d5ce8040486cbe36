/** Ordinary requests of the kinds that are hard to answer at all. */
import { expect, test } from "vitest";
import { skewedTowns } from "../../../bench/covering/families.js";
import { leastLoad, planted } from "../../../bench/covering/planted.js";
import { several } from "../../../bench/hunt/dice.js";
import { buildResult } from "../../../shared/result.js";
import { resolveModel } from "../../../shared/schema/model.js";
import { resolveSolver } from "../../../shared/schema/solver.js";
import { Workspace } from "../../../solver/engine/workspace.js";
import { runSearch } from "../../../solver/methods/run.js";
import { allocationOf } from "../../../solver/model/solution.js";
import { searchOf, seeds } from "./run-auto.js";

async function resultOf(request, solver = {}, work?: number) {
  const { search } = searchOf(request, { timeLimit: 1e6, ...solver }, {}, work);
  const end = await runSearch(search);
  const task = { data: request.data, model: resolveModel(request.model), solver: resolveSolver(solver) };
  const found = search.incumbent && allocationOf(search.problem, search.incumbent);
  return { ...buildResult(task, { ...end, assignment: null, ...found, seconds: 0 }), search };
}

test("a tight minLoad with outliers, and large mixes of rules, have a solution after little work", async () => {
  for (const request of [...seeds(1, 3).map(leastLoad), ...seeds(1, 3).map(planted)]) {
    const { objective, search } = await resultOf(request, { gap: 1, seed: 1 }, 1);
    expect(objective).not.toBeNull();
    expect(search.spent).toBeLessThan(200_000_000);
  }
});

test("groups that lie apart are counted one by one", async () => {
  const points = [11, 11, 12].flatMap((size, group) => several(size, (at) => [1000 * group + at, 0]));
  const model = { maxCenters: 4, capacity: 10, maxDistance: 50, maxOutliers: 1 };
  const { outcome, reason } = await resultOf({ data: { points }, model });
  expect(outcome).toBe("infeasible");
  expect(reason).toContain("3 groups that no site within maxDistance 50 joins");
  expect(reason).toContain("at least 5 centers in all, but maxCenters is 4");
  expect((await resultOf({ data: { points }, model: { ...model, maxOutliers: 2 } })).outcome).toBe("optimal");
});

test.each([0, 1e-4])("one place typed twice with heavy weights is optimal at a gap of %s", async (gap) => {
  for (const seed of seeds(1, 20)) {
    const [lat, lon] = [40 + Math.PI / seed, -80 - Math.E / seed];
    const rounded = { lat: Number(lat.toFixed(9)), lon: Number(lon.toFixed(9)) };
    const points = [{ lat, lon }, rounded].map((place) => ({ ...place, weight: 5000 }));
    const { outcome, warnings } = await resultOf({ data: { points }, model: { maxCenters: 1 } }, { gap });
    expect([outcome, warnings.filter(({ code }) => code === "solver_error")]).toEqual(["optimal", []]);
  }
});

test("with skewed demands the tree works on a shortlist of sites, and closes the gap", async () => {
  const request = skewedTowns(300, 2, (total) => ({ maxCenters: 8, capacity: Math.round(0.13 * total) }));
  const { gap, search } = await resultOf(request, { gap: 0.005 }, 400_000_000);
  expect(search.used).toContain("sitesShortlisted");
  expect(gap).toBeLessThanOrEqual(0.005);
});

test("a point whose distance costs nothing finds its cheapest site, though some leaves of the tree are empty", () => {
  for (const cheapest of seeds(0, 17)) {
    const sites = several(17, (at) => ({ coords: [at, at % 3], unitCost: at === cheapest ? 1 : 2 }));
    const request = { data: { points: [[0, 0]], sites }, model: { maxCenters: 1, rate: 0 } };
    const finder = new Workspace(searchOf(request, {}, { leafSize: 1, tabulatedPairs: 0 }).search).sites;
    finder.cheapestFor(0, 1);
    expect([finder.tree?.firstLeaf, finder.count, finder.found[0]]).toEqual([32, 1, cheapest]);
  }
});
