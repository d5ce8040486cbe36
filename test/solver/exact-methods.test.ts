/** What `mip` and `branch` both promise. */
import { describe, expect, test } from "vitest";
import { randomProblem } from "../../bench/hunt/mixed.js";
import { referenceInstance } from "../../bench/instances.js";
import { bruteForce } from "../support/brute-force.js";
import { expectBruteForceAnswer, solveHere } from "../support/solve.js";

const VALID_CUTS = ["linking", "globalCapacity", "consistency", "symmetry"];
const ORDERS = ["xyz", "xzy", "yxz", "yzx", "zxy", "zyx"];

/** Demands that must be packed with little room to spare, which neither method closes at the root. */
function packing() {
  const { data } = referenceInstance(3, 14);
  const demands = data.points.map((_, index) => 3 + ((index * 7) % 11));
  const capacity = Math.ceil(demands.reduce((sum, demand) => sum + demand) / 3) + 1;
  return {
    data: { points: data.points.map((coords, index) => ({ coords, demand: demands[index] })) },
    model: { maxCenters: 3, capacity },
  };
}

describe.each(["mip", "branch"])("method %s", (method) => {
  // Each run of 96 seeds goes through all 16 sets of valid cuts, in all six orders.
  const settingsFor = (seed: number) => ({
    method,
    cuts: VALID_CUTS.filter((_, bit) => (seed >> bit) & 1),
    ...(method === "branch" && { branchPriority: [...ORDERS[(seed >> 4) % 6]] }),
  });

  test.each([0, 1, 2, 3])("equals brute force on random problems, part %i of 4", async (part) => {
    const reasons = [];
    for (let seed = part * 576; seed < (part + 1) * 576; seed++) {
      const run = await expectBruteForceAnswer(randomProblem(seed, 7), settingsFor(seed), `seed ${seed}`);
      reasons.push(run.infeasibleReason);
    }
    expect(reasons.filter((reason) => reason === null).length).toBeGreaterThan(300);
    expect(reasons.some((reason) => reason?.startsWith("The search proved"))).toBe(true);
    expect(reasons.join()).not.toMatch(/NaN|Infinity|undefined| with :/);
  });

  test("keeps its bound true when it stops at a wide gap", async () => {
    for (let seed = 5000; seed < 5288; seed++) {
      await expectBruteForceAnswer(randomProblem(seed, 7), { ...settingsFor(seed), gap: 0.2 }, `seed ${seed}`);
    }
  });

  test.each([
    ["a zero demand", { demand: 0 }, { capacity: 5 }],
    ["no capacity", {}, {}],
    ["a demand that is nothing beside the capacity", {}, { capacity: 1e12 }],
  ])("serves only from an open center with no cuts and %s", async (_, point, model) => {
    const points = [0, 10, 20].map((x) => ({ coords: [x], ...point }));
    const run = await solveHere({ data: { points }, model: { ...model, openingCost: 100 } }, { method, cuts: [] });
    expect(run).toMatchObject({ objective: 120, stoppedBy: "proof" });
  });

  test("does not lose the optimum among loads that pass a capacity by a hair", async () => {
    const demands = [2.0000002, 1, 2, 1.00000002, 1.0000001, 2, 1];
    const data = {
      points: demands.map((demand) => ({ demand })),
      sites: [{}, { capacity: 3.5, required: true }],
      costs: [5.01, 3.91, 3.84, 2.13, 8.14, 2.31, 2.08].map((cost) => [cost, cost]),
    };
    const request = { data, model: { openingCost: 2.5, capacity: 5, maxOutliers: 1 } };
    for (let seed = 0; seed < 16; seed++) await expectBruteForceAnswer(request, settingsFor(seed), `cuts ${seed}`);
  });

  test("fits demands of 0.1 and 0.2 into a capacity of 0.3", async () => {
    const points = [0.1, 0.2].map((demand, x) => ({ coords: [x], demand }));
    const run = await solveHere({ data: { points }, model: { maxCenters: 1, capacity: 0.3 } }, { method });
    expect(run.objective).toBe(1);
  });

  test("proves an optimum that is tiny beside the solution it starts from", async () => {
    const points = [2, 2, 3, 3].map((demand) => ({ demand }));
    const costs = [9e-9, 8e-9, 2e-9, 3e-9].map((second) => [1e-9, second]);
    const request = { data: { points, costs }, model: { capacity: 5, outlierPenalty: 1e9 } };
    const run = await expectBruteForceAnswer(request, { method }, "mixed scales");
    expect(run.objectives[0]).toBeGreaterThan(1e15 * run.objective);
  });

  test("solves a model with no pairs", async () => {
    const request = { data: { costs: [[null], [null]] }, model: { outlierPenalty: 3, maxCenters: 0 } };
    expect(await solveHere(request, { method })).toMatchObject({ objective: 6, stoppedBy: "proof" });
  });

  test("has a solution, and claims no proof, when time runs out before the root LP is solved", async () => {
    const run = await solveHere(referenceInstance(1), { method, timeLimit: 0.001 });
    expect(run).toMatchObject({ stoppedBy: "timeLimit", state: { bound: 0, rootBound: null, nodes: 0 } });
    expect(run.objective).toBeLessThan(300 * 20);
  });

  test("has a start also where a plain greedy choice leaves points out of reach", async () => {
    const points = [0, 1, 2, 2, 2, 3, 3, 3, 4, 5].map((x) => [x]);
    const run = await solveHere({ data: { points }, model: { maxCenters: 2, maxDistance: 1 } }, { method });
    expect(run.log.join()).toContain("Starting from a solution");
  });

  test("stops at nodeLimit with the same answer each time, and takes another path with another seed", async () => {
    const solve = async (seed: number) => {
      const { stoppedBy, state, solutions } = await solveHere(packing(), { method, nodeLimit: 1, seed, gap: 0 });
      return { stoppedBy, state, solutions };
    };
    const first = await solve(0);
    expect(first).toMatchObject({ stoppedBy: "nodeLimit", state: { nodes: 1, bound: first.state.rootBound } });
    expect(await solve(0)).toEqual(first);
    expect((await solve(1)).state.simplexIterations).not.toBe(first.state.simplexIterations);
  });

  test("stops as soon as the gap allows", async () => {
    const run = await solveHere(packing(), { method, gap: 0.3 });
    expect(run.stoppedBy).toBe("proof");
    expect(run.state.bound).toBeGreaterThanOrEqual(0.7 * run.objective);
    expect(run.state.bound).toBeLessThan(0.999 * run.objective);
  });

  test("starts from warmStart, and is not misled by a poor or overlong one", async () => {
    const request = {
      data: { points: [[0], [1], [2], [10], [11], [12]] },
      model: { maxCenters: 2, outlierPenalty: 4 },
    };
    const hinted = await solveHere(request, { method, warmStart: { centers: [5, 0] } });
    expect([...hinted.solutions[0]]).toEqual([0, 0, 0, 5, 5, 5]);
    expect(hinted.objective).toBe(bruteForce(request));
    await expectBruteForceAnswer(request, { method, warmStart: { centers: [0, 0, 1, 2] } }, "overlong");
  });

  test("goes on from an earlier attempt's solution, and ignores one that is infeasible", async () => {
    const request = referenceInstance(1, 20);
    const best = (await solveHere(request, { method, gap: 0 })).solutions.at(-1);
    expect((await solveHere(request, { method }, best)).solutions).toEqual([best]);
    const overfull = await solveHere(request, { method }, new Int32Array(20));
    expect(overfull.objectives).not.toContain(null);
    expect(overfull.stoppedBy).toBe("proof");
  });

  test("logs HiGHS's lines and the course of the gap, and counts its work", async () => {
    const run = await solveHere(referenceInstance(1, 32), { method });
    expect(run.log.join("\n")).toMatch(/(LP|MIP) has \d+ rows/);
    expect(run.log.join("\n")).toMatch(/Gap 100.0000%: objective [\d.]+, bound 0$/m);
    const iterations = run.states.map((state) => state.simplexIterations);
    expect(iterations).toEqual(iterations.toSorted((a, b) => a - b));
    expect(iterations.at(-1)).toBeGreaterThan(0);
  });
});
