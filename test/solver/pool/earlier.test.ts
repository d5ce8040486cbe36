import { expect, test } from "vitest";
import { DEFAULT_LIMITS } from "../../../shared/limits.js";
import { INITIAL_STATE } from "../../../shared/result.js";
import { parseTask } from "../../../shared/validate/task.js";
import { Incumbent } from "../../../solver/pool/incumbent.js";

const request = { data: { points: [[0], [1], [5]] }, model: { maxCenters: 1 }, solver: { certificate: true } };
/** Its start costs 6, and the optimum 5. */
const task = { ...parseTask(request, DEFAULT_LIMITS), start: { assignment: Int32Array.of(0, 0, 0) } };
const resume = (bound: number, certificate = null) =>
  new Incumbent(task, { seconds: 1, bound, certificate, history: [] });
const end = (incumbent: Incumbent) => incumbent.result({ stoppedBy: "timeLimit" }, 2);

test.each([
  [null, 3],
  [2, 3],
  [4, 4],
])("with a carried bound of 3 and the solver's of %s, the bound is %i", (own, bound) => {
  const incumbent = resume(3);
  incumbent.state = { ...INITIAL_STATE, bound: own };
  expect(end(incumbent)).toMatchObject({ outcome: "feasible", bound });
});

test("a carried bound that a later solution contradicts proves nothing", () => {
  const incumbent = resume(5.5);
  incumbent.unchecked = { assignment: Int32Array.of(1, 1, 1) };
  expect(end(incumbent)).toMatchObject({ outcome: "feasible", objective: 5, bound: null, stoppedBy: "solverError" });
});

test("a carried certificate gives way only to one that is as strong", () => {
  const [weak, carried, strong] = [1, 2, 3].map((bound) => ({ bound, multipliers: [bound, 0, 0] }));
  const incumbent = resume(null, carried);
  expect(incumbent.considerCertificate(weak)).toBe(false);
  expect(end(incumbent)).toMatchObject({ certificate: carried, bound: 2 });
  incumbent.considerCertificate(strong);
  expect(end(incumbent).certificate).toEqual(strong);
});
