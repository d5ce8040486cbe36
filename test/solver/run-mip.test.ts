import { expect, test } from "vitest";
import { randomProblem } from "../../bench/hunt/mixed.js";
import { referenceInstance } from "../../bench/instances.js";
import { solveTextbook } from "../../bench/textbook.js";
import { resolveModel } from "../../shared/schema/model.js";
import { buildProblem } from "../../solver/costs/build-problem.js";
import { loadHighs } from "../../solver/engine/highs.js";
import { Columns } from "../../solver/formulation/columns.js";
import { assignmentFormulation } from "../../solver/formulation/formulation.js";
import { allPairs } from "../../solver/formulation/pairs.js";
import { runMip } from "../../solver/formulation/run-mip.js";
import { ON_CORE } from "../../solver/techniques/highs/index.js";
import { bruteForce } from "../support/brute-force.js";
import { searchOf } from "./auto/run-auto.js";

const highs = await loadHighs();

function run(request, pairs?, start?) {
  const { search } = searchOf(request, { gap: 0 });
  if (start) search.propose(start);
  const columns = new Columns(search.problem, pairs ?? allPairs(search.problem));
  runMip(search, highs, { source: ON_CORE, formulation: assignmentFormulation(columns, ["linking"]) });
  return search;
}

test("HiGHS finds and proves the optimum with no start to scale the costs by", () => {
  for (let seed = 0; seed < 400; seed++) {
    const request = randomProblem(seed, 7);
    const optimum = bruteForce(request) ?? Infinity;
    const search = run(request);
    expect(search.stoppedBy, `seed ${seed}`).toBe("proof");
    expect(search.objective, `seed ${seed}`).toBeLessThanOrEqual(optimum * (1 + 2e-9));
    expect(search.bound, `seed ${seed}`).toBeLessThanOrEqual(optimum * (1 + 2e-9));
  }
});

test("only the listed pairs are used, in any order, and a start outside them caps the bound", () => {
  const request = { data: { points: [[0], [1], [5]] }, model: { maxCenters: 1 } };
  const pairs = { point: [2, 0, 1], site: [2, 2, 2] };
  expect(run(request, pairs)).toMatchObject({ objective: 9, bound: expect.closeTo(9, 7) });
  expect(run(request, pairs, Int32Array.of(0, 0, 0))).toMatchObject({ objective: 6, bound: expect.closeTo(6, 7) });
  expect(run(request, { point: [], site: [] })).toMatchObject({ stoppedBy: "proof", bound: Infinity });
});

test("the textbook baseline solves the same problem", async () => {
  const request = referenceInstance(2, 30);
  const textbook = await solveTextbook(buildProblem(request.data, resolveModel(request.model)));
  expect(textbook.proven).toBe(true);
  expect(textbook.objective).toBeCloseTo(run(request).objective, 6);
});
