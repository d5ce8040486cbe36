import { describe, expect, test } from "vitest";
import { buildProgress, buildResult, INITIAL_STATE } from "../../shared/result.js";
import { resolveModel } from "../../shared/schema/model.js";
import { resultSchema } from "../../shared/schema/result.js";
import { resolveSolver } from "../../shared/schema/solver.js";

/** The default assignment costs 1 + 4 + 5 = 10. */
function build({ model = { openingCost: 4, outlierPenalty: 5 }, solver = {}, bound = 10, rootBound = 8, ...report }) {
  const task = { data: { points: [[0], [1], [30]] }, model: resolveModel(model), solver: resolveSolver(solver) };
  const state = { ...INITIAL_STATE, bound, rootBound };
  const claims = { assignment: Int32Array.of(0, 0, -1), state, seconds: 1, stoppedBy: "proof", ...report };
  return resultSchema.parse(buildResult(task, claims));
}
const codes = (result) => result.warnings.map((warning) => warning.code);

test("a proven solution is priced from the request", () => {
  expect(build({})).toMatchObject({
    outcome: "optimal",
    objective: 10,
    gap: 0,
    cost: { assignment: 1, opening: 4, outliers: 5 },
    assignment: [0, 0, null],
    outliers: [2],
    warnings: [],
  });
});

test("optimal means that the rechecked gap is within the one asked for", () => {
  expect(build({ bound: 9, solver: { gap: 0.1 } }).outcome).toBe("optimal");
  expect(build({ bound: 10 - 1e-10, solver: { gap: 0 } }).outcome).toBe("optimal");
  expect(build({ bound: 9, stoppedBy: "timeLimit" })).toMatchObject({ outcome: "feasible", bound: 9, gap: 0.1 });
});

test("a bound above the objective by rounding error is cut down to it", () => {
  expect(build({ bound: 10 + 1e-9 })).toMatchObject({ outcome: "optimal", bound: 10, gap: 0 });
});

test("with no solution, only a proof is infeasible", () => {
  const none = { assignment: null, objective: null, gap: null, centers: null };
  expect(build({ assignment: null, infeasibleReason: "Why" })).toMatchObject({
    ...none,
    outcome: "infeasible",
    reason: "Why",
    bound: null,
  });
  expect(build({ assignment: null, stoppedBy: "timeLimit" })).toMatchObject({ ...none, outcome: "unknown", bound: 10 });
});

test.each([
  ["a bound above the objective", { bound: 10.1 }],
  ["a root bound above the objective", { rootBound: 11 }],
  ["infeasibility beside a solution", { infeasibleReason: "Why" }],
  ["a proof with an open gap", { bound: 9 }],
])("%s is a solver error that keeps the solution and drops the claims", (_, claims) => {
  const result = build(claims);
  expect(result).toMatchObject({
    outcome: "feasible",
    stoppedBy: "solverError",
    objective: 10,
    bound: null,
    reason: null,
  });
  expect(codes(result)).toEqual(["solver_error"]);
});

test("a proof of nothing is a solver error", () => {
  expect(build({ assignment: null })).toMatchObject({ outcome: "unknown", stoppedBy: "solverError" });
});

test("a solution that breaks a constraint gives no result", () => {
  expect(() => build({ model: { capacity: 1, outlierPenalty: 5 } })).toThrow("capacity is 1");
});

test("progress never shows a bound that a solution contradicts", () => {
  expect(buildProgress(resolveSolver(), 10, { ...INITIAL_STATE, bound: 12 }, 1).bound).toBeNull();
});

test("free and unlimited outliers draw a warning", () => {
  const claims = { assignment: Int32Array.of(-1, -1, -1), bound: 0, rootBound: 0 };
  const result = build({ ...claims, model: { outlierPenalty: 0 } });
  expect([result.outcome, result.gap, codes(result)]).toEqual(["optimal", 0, ["zero_outlier_penalty"]]);
  expect(codes(build({ ...claims, model: { outlierPenalty: 0, maxOutliers: 3 } }))).toEqual([]);
});

describe("indexOrder", () => {
  const solver = { cuts: ["indexOrder"] };

  test("is never optimal, and shows only its own gap", () => {
    const result = build({ solver });
    expect(result).toMatchObject({ outcome: "feasible", bound: null, gap: null, stats: { restrictedGap: 0 } });
    expect(codes(result)).toEqual(["index_order_restricts_centers"]);
  });

  test("is never infeasible", () => {
    const result = build({ solver, assignment: null, infeasibleReason: "Why" });
    expect([result.outcome, result.reason, codes(result)]).toEqual([
      "unknown",
      null,
      ["index_order_restricts_centers"],
    ]);
  });
});

test("a gap of rounding error reads 0, and a real one stays", () => {
  const at = (bound: number) => buildProgress(resolveSolver({ gap: 0 }), 9, { ...INITIAL_STATE, bound }, 1);
  expect(at(8.99999999999477)).toMatchObject({ bound: 9, gap: 0 });
  expect(at(8.9999999).bound).toBe(8.9999999);
});
