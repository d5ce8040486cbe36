import { expect, test } from "vitest";
import { resolveModel } from "../../shared/schema/model.js";
import { buildProblem } from "../../solver/costs/build-problem.js";
import { loadHighs } from "../../solver/engine/highs.js";
import { subsolve } from "../../solver/engine/subsolve.js";
import { solveMip } from "../../solver/methods/mip.js";
import { costOf, objectiveOf } from "../../solver/model/feasibility.js";
import { Ledger } from "../../solver/model/loads.js";
import { solutionOf } from "../../solver/model/solution.js";
import { searchOf } from "./auto/run-auto.js";

const data = { points: [0, 4, 10].map((x) => ({ coords: [x], demand: 4 })), sites: [[0], [10], [50]] };
const problem = buildProblem(data, resolveModel({ capacity: 7, openingCost: 1 }));

test("a solution can hold shares and idle centers, which count in its loads and its cost", () => {
  const solution = solutionOf(problem, Int32Array.of(0, 0, 1), [2], [{ point: 1, site: 1, part: 0.25 }]);
  expect(solution.centers).toEqual([0, 1, 2]);
  expect([...new Ledger(problem, solution).loads[0]]).toEqual([7, 5, 0]);
  expect(costOf(problem, solution)).toBe(0.75 * 4 + 0.25 * 6 + 3);
  // No field of the model lets a point split.
  expect(objectiveOf(problem, solution)).toBe(Infinity);
});

test("a ledger keeps the limits of every kind of demand", () => {
  const orders = {
    demand: Float64Array.of(1, 9, 1),
    capacity: Float64Array.of(5, 20, 5),
    minLoad: Float64Array.of(0, 2, 0),
  };
  const ledger = new Ledger(problem, undefined, [problem, orders]);
  expect([ledger.hasRoom(0, 0), ledger.hasRoom(0, 1), ledger.hasRoom(1, 1)]).toEqual([true, false, true]);
  ledger.add(2, 1);
  expect([ledger.hasRoom(1, 0), ledger.isShort(1), ledger.isShort(1, 0)]).toEqual([false, true, false]);
});

test("the work of a sub-solve in HiGHS counts for the whole, and stops at the limit of the whole", async () => {
  const highs = await loadHighs();
  const { search } = searchOf(
    { data, model: { capacity: 8, openingCost: 1 } },
    { method: "mip" },
    { heuristics: false },
  );
  const part = subsolve(search, { problem: search.problem }, (own) => solveMip(own, highs));
  expect([part.stoppedBy, search.nodes, search.spent]).toEqual(["proof", 1, part.spent]);
  expect(part.spent).toBeGreaterThan(1e6);

  const limited = subsolve(search, { problem: search.problem, work: 10 }, (own) => {
    own.meter.work += 10;
    expect(subsolve(own, { problem: own.problem }, (inner) => solveMip(inner, highs)).spent).toBe(0);
  });
  expect(limited.stoppedBy).toBe("timeLimit");
});
