import { expect, test } from "vitest";
import { Dice, several } from "../../bench/hunt/dice.js";
import { runTrial } from "../../bench/hunt/trial.js";
import { gridOf } from "../../bench/territories/families.js";
import { checkAssignment } from "../../shared/check.js";
import { Instance } from "../../shared/instance.js";
import { resolveModel } from "../../shared/schema/model.js";
import { buildProblem } from "../../solver/costs/build-problem.js";
import { explainByCounting } from "../../solver/techniques/infeasibility/index.js";
import { bruteForce } from "../support/brute-force.js";
import { expectBruteForceAnswer, solveHere } from "../support/solve.js";
import { runAuto, seeds } from "./auto/run-auto.js";
import { expectKnownOptima } from "./known-optima.js";

const METHODS = ["auto", "mip", "branch"] as const;

test.each(METHODS)("%s proves the known optima of contiguous districts", async (method) => {
  await expectKnownOptima("contiguous.jsonl", method);
});

test("tiny problems with contiguity have no false claim, and agree with brute force", async () => {
  const used = new Set<string>();
  for (const seed of seeds(0, 30)) {
    const { runs } = await runTrial(seed, { family: "tiny", contiguous: true });
    for (const run of runs) {
      expect(run.faults, `seed ${seed}`).toEqual([]);
      for (const step of run.used) used.add(step);
    }
  }
  expect(used).toContain("pairCutOff");
});

test.each(METHODS)("%s goes round a bay, although the far shore is nearer", async (method) => {
  const points = [
    [0, 0],
    [0, 5],
    [0, 10],
    [1, 10],
    [1, 5],
    [1, 0],
  ];
  const neighbours = seeds(0, 5).map((at) => [at, at + 1]);
  const model = { maxCenters: 3, capacity: 2 };
  const free = await solveHere({ data: { points, neighbours }, model }, { method });
  const whole = await expectBruteForceAnswer(
    { data: { points, neighbours }, model: { ...model, contiguous: true } },
    { method },
    method,
  );
  expect([free.objective, whole.objective]).toEqual([3, 11]);
});

test("a map of towns and lakes gets whole, balanced districts near the bound", async () => {
  const request = gridOf({ cells: 900, towns: true, lakes: true }, 8, 1);
  const { search, solutions } = await runAuto(request, { gap: 0.03 }, {}, 2e9);
  const plain = await runAuto({ ...request, model: { ...request.model, contiguous: false } }, { gap: 0.03 }, {}, 2e9);
  const instance = new Instance(request.data, resolveModel(request.model));
  for (const assignment of solutions) expect(checkAssignment(instance, assignment).centers).toHaveLength(8);
  expect(solutions.length).toBeGreaterThan(0);
  expect(() => checkAssignment(instance, plain.search.incumbent.assignment)).toThrow("do not connect");
  expect(search.bound).toBeGreaterThan(0.97 * search.objective);
});

test("a small map that no division suits is refused by counting, exactly where brute force finds none", () => {
  let refused = 0;
  for (const seed of seeds(0, 200)) {
    const { whole } = new Dice(seed);
    const points = several(6, (x) => ({ coords: [x], demand: whole(1, 9) }));
    const neighbours = several(whole(4, 8), (at) => [at % 6, whole(0, 5)]);
    const limits = { minCenters: whole(0, 2), maxCenters: whole(2, 3), minLoad: whole(5, 10), capacity: whole(11, 16) };
    const request = { data: { points, neighbours }, model: { ...limits, maxOutliers: whole(0, 1), contiguous: true } };
    const reason = explainByCounting(buildProblem(request.data, resolveModel(request.model)))?.infeasibleReason;
    expect(reason !== undefined, `seed ${seed}`).toBe(bruteForce(request) === null);
    refused += Number(reason?.startsWith("No division") ?? false);
  }
  expect(refused).toBeGreaterThan(20);
});

const coast = {
  points: ["Kyle", "Plockton", "Dornie", "Skye"].map((id, at) => ({ id, coords: [at] })),
  neighbours: [
    [0, 1],
    [1, 2],
  ],
};

test.each([
  [{ maxCenters: 1 }, /cannot serve an island of 1 point \(.*Skye.*at least 2 centers/],
  [{ maxCenters: 2, minLoad: 2 }, /on an island of 1 point \(.*Skye.* too little demand/],
  [{ maxCenters: 2, capacity: 2 }, /cannot serve an island of 1 point \(.*Skye.*at least 3 centers/],
])("the reason names an island, and a link clears it: %j", async (limits, reason) => {
  const model = { ...limits, contiguous: true };
  const { infeasibleReason } = await solveHere({ data: coast, model }, {});
  expect(infeasibleReason).toMatch(reason);
  expect(infeasibleReason).toContain("link it to a neighbour");
  const linked = await solveHere({ data: { ...coast, neighbours: [...coast.neighbours, [2, 3]] }, model }, {});
  expect([linked.stoppedBy, linked.infeasibleReason]).toEqual(["proof", null]);
});
