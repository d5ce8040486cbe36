import { expect, test } from "vitest";
import { randomProblem } from "../../../bench/hunt/mixed.js";
import { blobPoints, referenceInstance, seededRandom } from "../../../bench/instances.js";
import { Workspace } from "../../../solver/engine/workspace.js";
import { Relocator } from "../../../solver/primal/relocate.js";
import { initialMultipliers } from "../../../solver/relaxation/initial-multipliers.js";
import { RootBound } from "../../../solver/relaxation/root.js";
import { NeighbourhoodSearch } from "../../../solver/techniques/neighbourhoods/index.js";
import { bruteForce, priceOf } from "../../support/brute-force.js";
import { solveHere } from "../../support/solve.js";
import { AS_IF_LARGE, proposePoorSolution, runAuto, searchOf } from "./run-auto.js";

/** Six blobs for eight centers: the relaxation opens fractions of a center in each. */
const needsBranching = {
  data: { points: blobPoints({ points: 300, blobs: 6, seed: 5 }) },
  model: { maxCenters: 8, capacity: 35, openingCost: 100, outlierPenalty: 20 },
};

test("branching on regions closes a gap that the root leaves", async () => {
  const { stoppedBy, state, objective } = await solveHere(needsBranching, { nodeLimit: 500 });
  expect(state.rootBound).toBeLessThan(0.995 * (objective ?? NaN));
  expect(stoppedBy).toBe("proof");
});

test("a node limit stops the search, and the same request takes the same path", async () => {
  const first = await solveHere(needsBranching, { nodeLimit: 2, seed: 7 });
  const second = await solveHere(needsBranching, { nodeLimit: 2, seed: 7 });
  expect([first.stoppedBy, first.state.nodes]).toEqual(["nodeLimit", 2]);
  expect([second.solutions, second.state]).toEqual([first.solutions, first.state]);
});

test("a warm start at the best centers gives the optimum before any bound is computed", async () => {
  const cold = await solveHere(needsBranching, {});
  const centers = [...new Set(cold.solutions.at(-1))].filter((site) => site >= 0);
  const warm = await solveHere(needsBranching, { warmStart: { centers }, nodeLimit: 1 });
  const atStart = (log: string[]) => Number(/Starting from a solution of ([\d.]+)/.exec(log.join("\n"))?.[1]);
  expect(atStart(warm.log)).toBeCloseTo(cold.objective ?? NaN, 3);
  expect(atStart(cold.log)).toBeGreaterThan(atStart(warm.log) + 1);
});

test("a warm start with repeats and too many centers is only a hint", async () => {
  const request = referenceInstance(1, 60);
  const hinted = await solveHere(request, { warmStart: { centers: [0, 0, 1, 2, 3, 4, 5, 6] } });
  expect(hinted.objective).toBeCloseTo((await solveHere(request, {})).objective ?? NaN, 6);
});

test("a run that has no time still ends with a true bound", async () => {
  const { stoppedBy, state } = await solveHere(needsBranching, { timeLimit: 1e-6 });
  expect([stoppedBy, state.bound]).toEqual(["timeLimit", 0]);
});

test("demands that fill every center to the brim are packed", async () => {
  const random = seededRandom(6);
  const demands = Array.from({ length: 10 }, () => {
    const cuts = [0, 100, ...Array.from({ length: 11 }, () => Math.floor(100 * random()))].sort((a, b) => a - b);
    return cuts.slice(1).map((cut, at) => cut - cuts[at]);
  }).flat();
  const points = blobPoints({ points: demands.length, blobs: 3, seed: 6 }).map((coords, at) => ({
    coords,
    demand: demands[at],
  }));
  const { objective } = await solveHere(
    { data: { points }, model: { maxCenters: 10, capacity: 100 } },
    { nodeLimit: 1 },
  );
  expect(objective).toBeGreaterThan(0);
});

test("thousands of points get a small proven gap with no tree, from a sample of the sites", async () => {
  const request = {
    data: { points: blobPoints({ points: 2000, blobs: 5, seed: 7 }) },
    model: { maxCenters: 12, capacity: 160, outlierPenalty: 20 },
  };
  const { search } = await runAuto(request, { gap: 0.02, nodeLimit: 200 }, { corePairs: 0, candidatePairs: 100_000 });
  expect(search.stoppedBy).toBe("proof");
  expect(priceOf(request, search.incumbent?.assignment ?? [])).toBeCloseTo(search.objective, 6);
});

test("neighbourhoods alone improve poor solutions, and never break one", async () => {
  let [poor, mended] = [0, 0];
  for (let seed = 50_000; seed < 50_600; seed++) {
    const request = randomProblem(seed);
    const { search, solutions } = searchOf(request, { gap: 0 }, AS_IF_LARGE);
    proposePoorSolution(search, seed);
    const [start, optimum] = [search.objective, bruteForce(request) ?? Infinity];
    if (!search.incumbent || start <= optimum * 1.01 || search.incumbent.assignment.every((site) => site < 0)) continue;
    const workspace = new Workspace(search);
    const root = new RootBound(workspace, initialMultipliers(workspace));
    const neighbourhoods = new NeighbourhoodSearch(workspace, root, new Relocator(workspace));
    for (let turn = 0; turn < 6; turn++) neighbourhoods.improve(1);
    for (const solution of solutions)
      expect(priceOf(request, solution), `seed ${seed}`).toBeGreaterThanOrEqual(optimum * (1 - 1e-9));
    poor++;
    if (search.objective < start) mended++;
  }
  expect(poor).toBeGreaterThan(100);
  expect(mended / poor).toBeGreaterThan(0.9);
});
