import { readFileSync } from "node:fs";
import { expect, test } from "vitest";
import { planningProblem } from "../../bench/hunt/planning.js";
import { AS_IF_LARGE } from "../../bench/hunt/plans.js";
import { solveForm } from "../../bench/hunt/trial.js";
import { blobPoints } from "../../bench/instances.js";
import { buildResult } from "../../shared/result.js";
import { parseTask } from "../../shared/validate/task.js";
import { bruteForce } from "../support/brute-force.js";
import { expectBruteForceAnswer, solveHere } from "../support/solve.js";
import { seeds } from "./auto/run-auto.js";

const { cases } = JSON.parse(readFileSync(new URL("planning.json", import.meta.url), "utf8"));

async function resultOf(request, solver = {}) {
  const run = await solveHere(request, solver);
  return buildResult(parseTask({ ...request, solver }), {
    ...run,
    assignment: run.solutions.at(-1) ?? null,
    seconds: 0,
  });
}

test.each(["auto", "mip", "branch"] as const)("%s proves the known optima of the planning features", async (method) => {
  for (const [index, { request, objective }] of cases.entries()) {
    const result = await resultOf(request, { method });
    expect(result.outcome, `case ${index}`).toBe(objective === null ? "infeasible" : "optimal");
    expect(result.objective ?? 0, `case ${index}`).toBeCloseTo(objective ?? 0, 6);
    expect(bruteForce(request) ?? 0, `case ${index}`).toBeCloseTo(objective ?? 0, 6);
  }
});

test.each([
  ["auto", 0, 3000],
  ["mip", 3000, 300],
  ["branch", 4000, 600],
] as const)("%s equals brute force on tiny problems that mix them all", async (method, first, count) => {
  for (const seed of seeds(first, count))
    await expectBruteForceAnswer(planningProblem(seed), { method }, `seed ${seed}`);
});

test.each([
  ["the large-input paths", AS_IF_LARGE, ["minLoadPriced", "siteDominated", "outlierKnapsack", "radius"]],
  ["the tree with no heuristics", { heuristics: false }, ["minLoadCovered", "outlierBisection", "certificate"]],
  ["HiGHS on the core", { heuristics: false, highsDelay: 1e-9 }, ["highsRan"]],
])("%s: proofs and certificates agree with brute force", async (_, tuning, steps) => {
  const used = new Set();
  for (const seed of seeds(10_000, 600)) {
    const request = planningProblem(seed);
    const run = await solveForm({ ...request, factor: 1 }, { solver: { gap: 0, certificate: true }, tuning });
    const optimum = bruteForce(request) ?? Infinity;
    expect(run, `seed ${seed}`).toMatchObject({ faults: [], proven: true });
    expect(run.cost, `seed ${seed}`).toBeLessThanOrEqual(optimum * (1 + 2e-9));
    expect(run.bound, `seed ${seed}`).toBeLessThanOrEqual(optimum * (1 + 2e-9));
    for (const step of run.used) used.add(step);
  }
  expect([...used]).toEqual(expect.arrayContaining(steps));
});

test("among the plans that meet a goal, the answer is a cheap one", async () => {
  const data = { points: [[0], [1], [2], [10], [11], [12]] };
  for (const model of [
    { goal: "centers", maxDistance: 5 },
    { goal: "coverage", maxDistance: 5, maxCenters: 2 },
  ]) {
    const { centers, cost } = await resultOf({ data, model });
    expect([centers?.map(({ site }) => site), cost?.assignment]).toEqual([[1, 4], 4]);
  }
});

test("minCenters opens the cheapest sites that serve nobody, and reports them", async () => {
  const sites = [9, 3, 0, 5].map((openingCost, x) => ({ coords: [100 * (x - 2)], openingCost }));
  const result = await resultOf({ data: { points: [[0], [1]], sites }, model: { minCenters: 3 } });
  expect(result).toMatchObject({ outcome: "optimal", objective: 9 });
  expect(result.centers?.map(({ site, size }) => [site, size])).toEqual([
    [1, 0],
    [2, 2],
    [3, 0],
  ]);
});

test("the least share of coverage still opens a center", async () => {
  const result = await resultOf({ data: { points: [[0], [1]] }, model: { minCoverage: 1e-18, openingCost: 5 } });
  expect(result).toMatchObject({ outcome: "optimal", objective: 5 });
});

test("500 points make exactly five clusters of 100", async () => {
  const data = { points: blobPoints({ points: 500, blobs: 3, seed: 1 }) };
  const result = await resultOf({ data, model: { minCenters: 5, maxCenters: 5, minLoad: 100 } }, { gap: 0.01 });
  expect([result.outcome, result.centers?.map(({ size }) => size)]).toEqual(["optimal", [100, 100, 100, 100, 100]]);
});

test("the goal radius ends with a solution when its time is up before the first probe", async () => {
  const request = { data: { points: [[0], [1], [5], [9]] }, model: { goal: "radius", maxCenters: 2 } };
  const { stoppedBy, objective } = await solveHere(request, { timeLimit: 1e-6 });
  expect([stoppedBy, objective !== null]).toEqual(["timeLimit", true]);
});
