import { describe, expect, test } from "vitest";
import { randomProblem } from "../../bench/hunt/mixed.js";
import { referenceInstance } from "../../bench/instances.js";
import { solve } from "../../solver/pool/solve.js";
import { bruteForce } from "../support/brute-force.js";
import { expectBruteForceAnswer, solveHere } from "../support/solve.js";

const rootBound = async (request, cuts: string[]) =>
  (await solveHere(request, { method: "branch", cuts, nodeLimit: 1 })).state.rootBound;

describe("the root bound of branch", () => {
  const request = referenceInstance(1, 40);

  test("is the plain LP's with no cuts: k·C points serve themselves, and the rest are outliers", async () => {
    const { maxCenters, capacity, openingCost, outlierPenalty } = request.model;
    const plain = maxCenters * openingCost + (40 - maxCenters * capacity) * outlierPenalty;
    for (const cuts of [[], ["globalCapacity"], ["consistency"], ["symmetry"]]) {
      expect(await rootBound(request, cuts)).toBeCloseTo(plain, 6);
    }
  });

  test("is lifted by linking", async () => {
    expect(await rootBound(request, ["linking"])).toBeGreaterThan(2 * (await rootBound(request, [])));
  });

  test("is lifted by consistency where the LP opens less than one center", async () => {
    const roomy = { data: { points: [[0], [1]] }, model: { capacity: 10, openingCost: 5 } };
    expect(await rootBound(roomy, [])).toBeCloseTo(1, 7);
    expect(await rootBound(roomy, ["consistency"])).toBeCloseTo(5, 7);
  });
});

describe.each(["mip", "branch"])("with method %s", (method) => {
  test("each cut reaches HiGHS as its own rows", async () => {
    const request = { data: { points: [[0], [0], [0], [5], [7]] }, model: { maxCenters: 2, capacity: 3 } };
    const rows = async (cuts: string[]) =>
      Number(/has (\d+) rows/.exec((await solveHere(request, { method, cuts })).log.join())[1]);
    const added = { linking: 25, globalCapacity: 1, consistency: 5, symmetry: 2, indexOrder: 4 };
    expect(await rows([])).toBe(11);
    for (const [cut, count] of Object.entries(added)) expect(await rows([cut]), cut).toBe(11 + count);
    expect(await rows(Object.keys(added))).toBe(11 + 37);
  });

  test("symmetry keeps the optimum with duplicate points, also when twins must both open", async () => {
    const points = [[9], [0], [4], [0], [4], [0], [0], [9]];
    for (const capacity of [2, 3, 4, 8]) {
      const request = { data: { points }, model: { maxCenters: 4, capacity, openingCost: 3 } };
      await expectBruteForceAnswer(request, { method, cuts: ["symmetry"] }, `capacity ${capacity}`);
    }
  });

  test.each([
    [{ capacity: 1 }, {}],
    [{ openingCost: 9 }, {}],
    [{}, { required: true }],
  ])("symmetry does not tie sites in one place that differ: %o and %o", async (first, second) => {
    const sites = [first, second].map((site) => ({ coords: [0], ...site }));
    const request = { data: { points: [[1], [2]], sites }, model: { maxCenters: 1, openingCost: 1 } };
    await expectBruteForceAnswer(request, { method, cuts: ["symmetry"] }, "unlike twins");
  });

  test("indexOrder gives a worse answer, with its warning and no claim", async () => {
    const request = { data: { points: [[0], [1], [10], [11]] }, model: { maxCenters: 2 } };
    const result = await solve({ ...request, solver: { method, cuts: ["linking", "indexOrder"] } });
    expect(bruteForce(request)).toBe(2);
    expect(result).toMatchObject({ outcome: "feasible", objective: 19, bound: null, gap: null });
    expect(result.stats.restrictedGap).toBeCloseTo(0, 7);
    expect(result.warnings.map((warning) => warning.code)).toEqual(["index_order_restricts_centers"]);
  });

  test("indexOrder opens only the first k sites, and never calls a problem infeasible", async () => {
    for (let seed = 0; seed < 200; seed++) {
      const request = randomProblem(seed, 6);
      const run = await solveHere(request, { method, cuts: ["indexOrder"], warmStart: { centers: [0] } });
      expect(run, `seed ${seed}`).toMatchObject({ stoppedBy: "proof", infeasibleReason: null });
      expect(run.objectives).not.toContain(null);
      const last = Math.max(...run.solutions.flatMap((assignment) => [...assignment]));
      expect(last, `seed ${seed}`).toBeLessThan(request.model.maxCenters ?? Infinity);
    }
  });
});

test("symmetry spares branch the mirror images", async () => {
  const request = { data: { points: [0, 0, 0, 4, 4, 4, 9, 9].map((x) => [x]) }, model: { maxCenters: 2, capacity: 4 } };
  const nodes = async (cuts: string[]) => (await solveHere(request, { method: "branch", cuts })).state.nodes;
  expect(await nodes(["symmetry"])).toBeLessThan(await nodes([]));
});
