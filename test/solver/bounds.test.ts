import { expect, test } from "vitest";
import { buildResult } from "../../shared/result.js";
import { parseTask } from "../../shared/validate/task.js";
import { ROOT_BOUND } from "../../solver/relaxation/root.js";
import { boundNeededFor, commonStep, safeBound } from "../../solver/support/bounds.js";
import { searchOf } from "./auto/run-auto.js";

test.each([
  [6.000000000000005, 1, 6],
  [27.000000002, 1, 27],
  [6.005, 1, 6.005 * (1 - 2e-10)],
  [6.02, 1, 7],
  [5.999999999, 1, 6],
  [110, 50, 150],
  [900_000_000.1, 1, 900_000_000],
  [Infinity, 1, Infinity],
  [0, 1, 0],
])("a computed bound of %d with a step of %d claims %d", (computed, step, claimed) => {
  expect(safeBound(computed, step)).toBe(claimed);
});

test("a bound with no step, or too many of them, is only lowered", () => {
  expect(safeBound(6.5, 0)).toBeLessThan(6.5);
  expect(safeBound(6.5, 0)).toBeCloseTo(6.5, 8);
  expect(safeBound(4e9 + 0.5, 1)).toBeLessThan(4e9);
});

test("a search that prunes at the cutoff has proven the cost, and no more", () => {
  for (const step of [1, 0.01, 250]) {
    for (const steps of [1, 7, 123_456, 999_999_999]) {
      const cutoff = boundNeededFor(steps * step * (1 - 5e-10), step);
      expect(cutoff).toBeGreaterThan((steps - 1) * step);
      expect(safeBound(cutoff, step)).toBe(steps * step);
    }
  }
});

test.each([
  [[0, 3, Infinity, 7], 1],
  [[100, 250, 0], 50],
  [[0.1 + 0.2, 0.7], 0.1],
  [[1.25, 2], 0.25],
  [[1, 1 / 3], 0],
  [[1, 1 + 1e-12], 0],
  [[1e-12, 1], 0],
  [[0, 0], 0],
])("the common step of %j is %d", (costs, step) => {
  expect(commonStep([Float64Array.from(costs)])).toBe(step);
});

test.each([1, 1e-6])("a bound above a solution found before or after it is dropped, at a scale of %d", (scale) => {
  const request = { data: { points: [[0], [scale], [5 * scale]] }, model: { maxCenters: 1 } };
  for (const boundFirst of [true, false]) {
    const { search } = searchOf(request);
    if (boundFirst) search.raiseBound(ROOT_BOUND, 5.001 * scale);
    search.propose(Int32Array.of(1, 1, 1));
    search.raiseBound(ROOT_BOUND, 5.001 * scale);
    const report = {
      assignment: search.incumbent.assignment,
      state: search.state,
      stoppedBy: search.stoppedBy,
      seconds: 0,
    };
    expect(buildResult(parseTask(request), report)).toMatchObject({
      outcome: "feasible",
      stoppedBy: "solverError",
      bound: null,
      warnings: [{ code: "solver_error", message: expect.stringContaining("claimed a bound") }],
    });
  }
});
