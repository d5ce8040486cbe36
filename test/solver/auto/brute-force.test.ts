import { expect, test } from "vitest";
import { randomProblem } from "../../../bench/hunt/mixed.js";
import { blobPoints } from "../../../bench/instances.js";
import { runSearch } from "../../../solver/methods/run.js";
import { bruteForce, priceOf } from "../../support/brute-force.js";
import { expectBruteForceAnswer, solveHere } from "../../support/solve.js";
import { AS_IF_COARSE, AS_IF_LARGE, runAuto, searchOf, seeds } from "./run-auto.js";

const SLACK = 2e-9;

test("auto equals brute force on tiny problems that mix every feature", async () => {
  for (const seed of seeds(0, 4000)) await expectBruteForceAnswer(randomProblem(seed), {}, `seed ${seed}`);
});

test("a wide gap is kept, and the bound stays true", async () => {
  for (const seed of seeds(10_000, 500))
    await expectBruteForceAnswer(randomProblem(seed), { gap: 0.2 }, `seed ${seed}`);
});

test.each([
  ["the large-input paths", AS_IF_LARGE, "cornersPriced"],
  ["the large-input paths without the kernels of boxes", { ...AS_IF_LARGE, boxes: false }, "boxPriced"],
  ["the paths for large clusters", AS_IF_COARSE, "multipliersLifted"],
  ["HiGHS on the core", { highsDelay: 1e-9, heuristics: false }, "highsRan"],
])("%s equal brute force", async (_, tuning, step) => {
  let reached = 0;
  for (const seed of seeds(20_000, 1200)) {
    const request = randomProblem(seed);
    const optimum = bruteForce(request);
    const { search, bounds } = await runAuto(request, { gap: 0 }, tuning);
    reached += Number(search.used.has(step));
    expect(search.stoppedBy, `seed ${seed}`).toBe("proof");
    expect(search.incumbent === null, `seed ${seed}`).toBe(optimum === null);
    if (optimum === null || !search.incumbent) continue;
    expect(priceOf(request, search.incumbent.assignment), `seed ${seed}`).toBeLessThanOrEqual(optimum * (1 + SLACK));
    expect(Math.max(...bounds, search.rootBound ?? 0), `seed ${seed}`).toBeLessThanOrEqual(optimum * (1 + SLACK));
  }
  expect(reached).toBeGreaterThan(250);
});

test("with a smoothed ascent at the nodes, the tree proves the optimum that it proves without one", async () => {
  let reached = 0;
  for (const seed of seeds(0, 60)) {
    const [maxCenters, pointCount] = [3 + (seed % 4), 40 + seed];
    const capacity = Math.ceil((pointCount / maxCenters) * (0.9 + 0.1 * (seed % 3)));
    const more = [{ maxOutliers: 15 }, { outlierPenalty: 25 }, { outlierPenalty: 40, minLoad: capacity - 3 }];
    const request = {
      data: { points: blobPoints({ points: pointCount, blobs: 2 + (seed % 5), seed }) },
      model: { maxCenters, capacity, openingCost: 30 * (seed % 2), ...more[Math.floor(seed / 3) % 3] },
    };
    const plain = await runAuto(request, { gap: 0 }, { smoothedNodes: false });
    // The tree starts from the solution before the best, so it must find that one itself.
    const { search, bounds } = searchOf(request, { gap: 0 }, { smoothedNodePairs: 0, heuristics: false });
    search.propose(plain.solutions.at(-2) ?? plain.solutions[0]);
    await runSearch(search);
    reached += Number(search.used.has("nodeSmoothed"));
    expect([plain.search.stoppedBy, search.stoppedBy], `seed ${seed}`).toEqual(["proof", "proof"]);
    expect(search.objective / plain.search.objective, `seed ${seed}`).toBeCloseTo(1, 8);
    expect(Math.max(...bounds), `seed ${seed}`).toBeLessThanOrEqual(plain.search.objective * (1 + SLACK));
  }
  expect(reached).toBeGreaterThan(20);
});

test("with no room for a tree, the root and the neighbourhoods bracket the optimum", async () => {
  let reached = 0;
  let feasible = 0;
  for (const seed of seeds(30_000, 800)) {
    const request = randomProblem(seed);
    const optimum = bruteForce(request);
    if (optimum === null) continue;
    const { search } = await runAuto(request, { gap: 0, nodeLimit: 6 }, { ...AS_IF_LARGE, corePairs: 0 }, 3_000_000);
    expect(search.state.bound, `seed ${seed}`).toBeLessThanOrEqual(optimum * (1 + SLACK));
    if (search.incumbent)
      expect(priceOf(request, search.incumbent.assignment), `seed ${seed}`).toBeGreaterThanOrEqual(
        optimum * (1 - SLACK),
      );
    feasible++;
    if (search.objective <= optimum * (1 + SLACK)) reached++;
  }
  expect(reached / feasible).toBeGreaterThan(0.95);
});

test("auto agrees with mip on problems too large for brute force", async () => {
  for (const seed of seeds(40_000, 60)) {
    const request = randomProblem(seed, 16);
    const mip = await solveHere(request, { method: "mip", gap: 1e-7 });
    for (const tuning of [{}, AS_IF_LARGE]) {
      const { search } = await runAuto(request, { gap: 1e-7 }, tuning);
      expect(search.stoppedBy, `seed ${seed}`).toBe("proof");
      expect(search.incumbent === null, `seed ${seed}`).toBe(mip.objective === null);
      if (mip.objective === null) continue;
      expect(Math.abs(search.objective - mip.objective), `seed ${seed}`).toBeLessThanOrEqual(2e-7 * mip.objective);
      expect(search.state.bound, `seed ${seed}`).toBeLessThanOrEqual(mip.objective * (1 + SLACK));
    }
  }
});
