import { expect, test } from "vitest";
import { parseTask } from "../../../shared/validate/index.js";
import { Incumbent } from "../../../solver/pool/incumbent.js";

const task = parseTask({ data: { points: [[0], [1], [9]] }, model: { maxCenters: 1 } });
const [good, best, invalid] = [Int32Array.of(0, 0, 0), Int32Array.of(1, 1, 1), Int32Array.of(0, 1, 2)].map(
  (assignment) => ({ assignment }),
);

function heard(start, claim) {
  const incumbent = new Incumbent({ ...task, start });
  incumbent.unchecked = claim;
  incumbent.state = { ...incumbent.state, bound: 9 };
  return incumbent.result({ stoppedBy: "proof" }, 1);
}

test("the better of the start and the solver's solution is kept", () => {
  expect([heard(good, best).objective, heard(best, good).objective]).toEqual([9, 9]);
});

test("an invalid start is ignored", () => {
  expect(heard(invalid, best)).toMatchObject({ outcome: "optimal", warnings: [] });
});

test("an invalid solution never becomes a result, and voids the bound", () => {
  expect(heard(good, invalid)).toMatchObject({
    outcome: "feasible",
    stoppedBy: "solverError",
    objective: 10,
    bound: null,
  });
  expect(() => heard(undefined, invalid)).toThrow("failed the check: 3 centers are open");
});
