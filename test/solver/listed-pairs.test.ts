import { expect, test } from "vitest";
import { Dice } from "../../bench/hunt/dice.js";
import { randomProblem } from "../../bench/hunt/mixed.js";
import { Instance } from "../../shared/instance.js";
import { ListedPairs } from "../../solver/costs/listed-pairs.js";
import { bruteForce } from "../support/brute-force.js";
import { solveHere } from "../support/solve.js";
import { AS_IF_LARGE, runAuto, seeds } from "./auto/run-auto.js";

/** A random problem as a matrix with some pairs forbidden, and the same as a shuffled list of pairs. */
function bothForms(seed: number) {
  const { data, model } = randomProblem(seed, 7);
  const [instance, dice] = [new Instance(data), new Dice(seed)];
  const points = data.points ?? data.costs.map(() => ({}));
  const sites = data.sites ?? Array.from({ length: instance.siteCount }, () => ({}));
  const costs = points.map((_, i) => sites.map((_, j) => (dice.chance(0.25) ? null : instance.distance(i, j))));
  const pairs = costs.flatMap((row, i) => row.flatMap((distance, j) => (distance === null ? [] : [[i, j, distance]])));
  const shuffled = dice.order(pairs.length).map((at) => pairs[at]);
  return {
    matrix: { data: { points, sites, costs }, model },
    listed: { data: { points, sites, pairs: shuffled }, model },
  };
}

test("every pair is found, in any order of asking", () => {
  for (const seed of seeds(0, 100)) {
    const { matrix, listed } = bothForms(seed);
    const { costs, points, sites } = matrix.data;
    const pairs = new ListedPairs(listed.data.pairs, points.length, sites.length);
    for (const at of new Dice(seed).order(points.length * sites.length)) {
      const [point, site] = [at % points.length, Math.floor(at / points.length)];
      expect(pairs.distance(point, site)).toBe(costs[point][site]);
      expect([...pairs.sitesOf(point)]).toEqual([...sites.keys()].filter((j) => costs[point][j] !== null));
      expect([...pairs.pointsOf(site)]).toEqual([...points.keys()].filter((i) => costs[i][site] !== null));
    }
  }
});

test.each([
  ["auto with no table", (request) => runAuto(request, { gap: 0 }, AS_IF_LARGE).then(({ search }) => search)],
  ["mip", (request) => solveHere(request, { method: "mip", gap: 0 })],
  ["branch", (request) => solveHere(request, { method: "branch", gap: 0 })],
])("%s equals brute force on the matrix that the pairs stand for", async (_, solve) => {
  for (const seed of seeds(100, 200)) {
    const { matrix, listed } = bothForms(seed);
    const [optimum, run] = [bruteForce(matrix) ?? Infinity, await solve(listed)];
    expect(run.stoppedBy, `seed ${seed}`).toBe("proof");
    expect(run.objective ?? Infinity, `seed ${seed}`).toBeLessThanOrEqual(optimum * (1 + 2e-9));
    expect(run.objective ?? Infinity, `seed ${seed}`).toBeGreaterThanOrEqual(optimum * (1 - 2e-9));
  }
});

test("a ring of 100,000 points, whose table would have ten billion cells, is solved", async () => {
  const points = Array.from({ length: 100_000 }, () => ({}));
  const pairs = points.flatMap((_, i) => [-1, 0, 1].map((step) => [i, (i + step + 1e5) % 1e5, Math.abs(step)]));
  const { search } = await runAuto(
    { data: { points, pairs }, model: { openingCost: 4, outlierPenalty: 5 } },
    { gap: 0.3 },
  );
  // At the optimum every third point is a center, and three points cost 6.
  expect(search.stoppedBy).toBe("proof");
  expect(search.bound).toBeLessThanOrEqual(200_002);
  expect(search.objective).toBeGreaterThanOrEqual(200_000);
});
