import { expect, test } from "vitest";
import { Dice, several } from "../../../bench/hunt/dice.js";
import { planningProblem } from "../../../bench/hunt/planning.js";
import { solveForm } from "../../../bench/hunt/trial.js";
import { blobPoints } from "../../../bench/instances.js";
import { SHAPES } from "../../../bench/solver/shapes.js";
import { resolveModel } from "../../../shared/schema/model.js";
import { OUTLIER } from "../../../shared/task.js";
import { buildProblem } from "../../../solver/costs/build-problem.js";
import { Workspace } from "../../../solver/engine/workspace.js";
import { CostScale } from "../../../solver/formulation/scale.js";
import { objectiveOf } from "../../../solver/model/feasibility.js";
import { solutionOf } from "../../../solver/model/solution.js";
import { findDuplicates } from "../../../solver/techniques/merging/duplicates.js";
import { MergedFormulation, mergedPairs } from "../../../solver/techniques/merging/formulation.js";
import { bruteForce } from "../../support/brute-force.js";
import { searchOf, seeds } from "./run-auto.js";

/** A tiny problem of the goal cost, whose points lie at the places that `placeOf` gives. */
function tiny(seed: number, placeOf: (dice: Dice) => number[]) {
  const dice = new Dice(seed);
  const demands = dice.pick([[1], [1, 2], [0.3, 0.7]]);
  const points = several(7, () => ({
    coords: placeOf(dice),
    demand: dice.pick(demands),
    weight: dice.pick([1, 1, 1, 3]),
  }));
  const model = {
    maxCenters: dice.pick([2, 3, 4, null]),
    capacity: dice.pick([2, 3]) * demands.at(-1),
    openingCost: dice.pick([0, 2, 30]),
    ...dice.pick([{}, { outlierPenalty: 25 }, { maxOutliers: 1 }, { minCoverage: 0.7 }]),
    ...dice.pick([{}, {}, { minLoad: 2 * demands[0] }, { minCenters: 3 }, { requiredSites: [0] }, { maxDistance: 4 }]),
  };
  return { data: { points }, model };
}

test.each([
  ["merging", (seed) => tiny(seed, (dice) => [3 * dice.whole(0, 2)])],
  ["components", (seed) => tiny(seed, (dice) => [20 * dice.whole(0, 2) + dice.whole(0, 3)])],
  ["centerCount", (seed) => planningProblem(seed, 7, 6)],
])("%s: proofs agree with brute force", async (step, draw) => {
  let reached = 0;
  for (const seed of seeds(0, 250)) {
    const request = draw(seed);
    const plan = { solver: { gap: 0 }, tuning: { auxiliaryDelay: 1e-9, heuristics: seed % 2 === 0 } };
    const run = await solveForm({ ...request, factor: 1 }, plan);
    const optimum = bruteForce(request) ?? Infinity;
    expect(run, `seed ${seed}`).toMatchObject({ faults: [], proven: true });
    expect(run.cost, `seed ${seed}`).toBeLessThanOrEqual(optimum * (1 + 2e-9));
    expect(run.bound, `seed ${seed}`).toBeLessThanOrEqual(optimum * (1 + 2e-9));
    reached += Number(run.used.has(step));
  }
  expect(reached).toBeGreaterThan(5);
});

test.each([
  ["addresses", "merging"],
  ["towns", "components"],
  ["short of room", "outliersCounted"],
])("a draw of %s is proven in few nodes, by way of %s", async (shape, step) => {
  const run = await solveForm({ ...SHAPES[shape](1), factor: 1 }, { solver: { nodeLimit: 1000 }, tuning: {} });
  expect(run).toMatchObject({ faults: [], proven: true });
  expect([...run.used]).toContain(step);
});

test("duplicates are equal in every distance and setting, with coordinates or a matrix", () => {
  const points = [{ coords: [0] }, { coords: [0], demand: 2 }, { coords: [1] }, { coords: [0] }];
  const located = findDuplicates(buildProblem({ points }, resolveModel({ requiredSites: [3] })));
  expect(located).toEqual({ points: [[0, 3], [1], [2]], sites: [[0, 1], [2], [3]] });
  const costs = [
    [1, 1, 2e9],
    [1, 1, null],
    [1, 1, 2e9],
  ];
  expect(findDuplicates(buildProblem({ costs }, resolveModel()))).toEqual({
    points: [[0, 2], [1]],
    sites: [[0, 1], [2]],
  });
});

test("no move of one point improves a result, however early the search was stopped", async () => {
  for (const seed of seeds(0, 30)) {
    const dice = new Dice(seed);
    const points = blobPoints({ points: 40, blobs: 3, seed }).map((coords) => ({ coords, demand: dice.whole(1, 5) }));
    const model = {
      maxCenters: dice.pick([12, null]),
      capacity: dice.pick([14, null]),
      openingCost: dice.pick([0, 3, 30]),
      ...dice.pick([{}, { outlierPenalty: 15 }, { maxOutliers: 3 }, { minLoad: 4 }]),
    };
    const { best, cost } = await solveForm({ data: { points }, model, factor: 1 }, { solver: { gap: 1 }, tuning: {} });
    const problem = buildProblem({ points }, resolveModel(model));
    const { assignment: own } = best;
    const moves = own.flatMap((_, point) => [OUTLIER, ...own.keys()].map((site) => own.with(point, site)));
    const cheapest = Math.min(
      ...moves.map((moved) => objectiveOf(problem, solutionOf(problem, Int32Array.from(moved)))),
    );
    expect(cheapest, `seed ${seed}`).toBeGreaterThanOrEqual(cost * (1 - 1e-8));
  }
});

test("the merged problem has no linking rows for the small classes of a spot that overfills a site", () => {
  const rowsAt = (capacity: number) => {
    const points = several(12, (at) => ({ coords: [at % 2], demand: 1 + at / 100 }));
    const { prepared, problem } = new Workspace(searchOf({ data: { points }, model: { capacity } }).search);
    const classes = findDuplicates(problem);
    const merged = new MergedFormulation(
      prepared,
      classes,
      mergedPairs(prepared, classes, 100) ?? [],
      () => new Int32Array(),
    );
    return merged.model(new CostScale(merged, 1)).numRows;
  };
  expect(rowsAt(8) - rowsAt(4)).toBe(24);
});
