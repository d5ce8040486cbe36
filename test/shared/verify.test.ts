import { expect, test } from "vitest";
import { parseTask } from "../../shared/validate/task.js";
import { verifyResult } from "../../shared/verify.js";

const task = parseTask({
  data: { points: [[0], [1], [10], [11], [50]] },
  model: { maxCenters: 2, capacity: 2, outlierPenalty: 5 },
});
const RESULT = {
  outcome: "optimal",
  objective: 7,
  bound: 7,
  gap: 0,
  cost: { assignment: 2, opening: 0, outliers: 5 },
  centers: [0, 2].map((site) => ({ site, id: null, size: 2, load: 2 })),
  assignment: [0, 0, 2, 2, null],
  outliers: [4],
  certificate: { bound: 7, multipliers: [3, 3, 3, 3, 5] },
};

test("a true result passes", () => {
  expect(verifyResult(task, RESULT)).toEqual({ faults: [], objective: 7, certifiedBound: expect.closeTo(7, 9) });
});

test.each([
  [{ assignment: [0, 0, 0, 2, null] }, "site 0 holds 3"],
  [{ assignment: [0, 1, 2, 2, null] }, "3 centers are open"],
  [{ assignment: [0, 2, 0, 2, null] }, "objective is 7, but the assignment costs 25"],
  [{ assignment: [0, 0, 2, 2, -1] }, "does not exist"],
  [{ assignment: [0, 0, 2, 2] }, "4 points are assigned"],
  [{ assignment: null }, "no assignment"],
  [{ objective: 6.99999 }, "objective is 6.99999"],
  [{ cost: { assignment: 1, opening: 1, outliers: 5 } }, "cost.assignment is 1"],
  [{ outliers: [] }, "outliers does not list"],
  [{ centers: RESULT.centers.map((center) => ({ ...center, load: 1 })) }, "centers should hold"],
  [{ centers: [...RESULT.centers, { site: 4, id: null, size: 0, load: 0 }] }, "centers lists 3"],
  [{ bound: 7.1 }, "own solution costs only 7"],
  [{ bound: 6 }, "gap is 0, but"],
  [{ bound: 3.5, gap: 0.5 }, "outcome is optimal, but its gap"],
  [{ bound: null }, "has no bound"],
  [{ outcome: "infeasible" }, "but there is a solution"],
  [{ certificate: { bound: 7.0001, multipliers: [3, 3, 3, 3, 5] } }, "multipliers prove only 6.99"],
  [{ certificate: { bound: 7, multipliers: [1, 1, 1, 1, 5] } }, "multipliers prove only 2.99"],
  [{ certificate: { bound: 7, multipliers: [3, 3] } }, "has 2 multipliers"],
  [{ certificate: { bound: 7, multipliers: [3e17, 3e17, 3e17, 3e17, 5] } }, "multipliers prove only 0"],
  [{ certificate: { bound: 7, multipliers: Array(5).fill(1e308) } }, "multipliers prove only"],
])("%j is refused", (change, fault) => {
  expect(verifyResult(task, { ...RESULT, ...change }).faults.join("\n")).toContain(fault);
});
