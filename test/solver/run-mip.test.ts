import { expect, test } from "vitest";
import { referenceInstance } from "../../bench/instances.js";
import { solveTextbook } from "../../bench/textbook.js";
import { resolveModel } from "../../shared/schema/model.js";
import { allPairs } from "../../solver/formulation/pairs.js";
import { loadHighs } from "../../solver/highs.js";
import { runMip } from "../../solver/mip/run-mip.js";
import { buildProblem } from "../../solver/problem.js";
import { bruteForce, priceOf } from "../support/brute-force.js";
import { randomProblem } from "../support/random-problem.js";

const highs = await loadHighs();

function run(request, options = {}) {
  const problem = buildProblem(request.data, resolveModel(request.model));
  const objectives = [];
  const onSolution = (assignment) => objectives.push(priceOf(request, assignment));
  const defaults = { problem, pairs: allPairs(problem), cuts: ["linking"], gap: 0, seconds: Infinity, onSolution };
  return { ...runMip(highs, { ...defaults, ...options }), objectives, objective: objectives.at(-1) ?? Infinity };
}

test("continuous x and z give the optimum too, whatever the demands, with no start to scale by", () => {
  for (let seed = 0; seed < 400; seed++) {
    const request = randomProblem(seed, 7);
    const optimum = bruteForce(request) ?? Infinity;
    const end = run(request, { continuous: true });
    expect(end.closed, `seed ${seed}`).toBe(true);
    expect(end.objective, `seed ${seed}`).toBeLessThanOrEqual(optimum * (1 + 2e-9));
    expect(end.bound, `seed ${seed}`).toBeLessThanOrEqual(optimum * (1 + 2e-9));
  }
});

test("a cutoff hides the solutions above it, and caps the bound", () => {
  for (let seed = 400; seed < 600; seed++) {
    const request = randomProblem(seed, 7);
    const optimum = bruteForce(request);
    if (!optimum) continue;
    expect(run(request, { cutoff: 0.9 * optimum }), `seed ${seed}`).toMatchObject({ closed: true, objectives: [] });
    const above = run(request, { cutoff: 1.1 * optimum });
    expect(above.objective / optimum, `seed ${seed}`).toBeCloseTo(1, 8);
    expect(above.bound / optimum, `seed ${seed}`).toBeCloseTo(1, 8);
  }
});

test("only the listed pairs are used, in any order, and a start outside them serves as a cutoff", () => {
  const request = { data: { points: [[0], [1], [5]] }, model: { maxCenters: 1 } };
  const pairs = { point: [2, 0, 1], site: [2, 2, 2] };
  expect(run(request, { pairs })).toMatchObject({ closed: true, objectives: [9], bound: 9 });
  expect(run(request, { pairs, start: Int32Array.of(0, 0, 0) })).toMatchObject({ objectives: [], bound: 6 });
  expect(run(request, { pairs: { point: [], site: [] } })).toMatchObject({ closed: true, bound: Infinity });
});

test("the textbook baseline solves the same problem", async () => {
  const request = referenceInstance(2, 30);
  const textbook = await solveTextbook(buildProblem(request.data, resolveModel(request.model)));
  expect(textbook.proven).toBe(true);
  expect(textbook.objective).toBeCloseTo(run(request).objective, 6);
});
