import { afterEach, expect, test, vi } from "vitest";
import { blobPoints } from "../../../bench/instances.js";
import { SHAPES } from "../../../bench/solver/shapes.js";
import { Offer } from "../../../solver/errands/offers.js";
import { limitThreads, useThreads } from "../../../solver/kernels/threads.js";
import { runSearch } from "../../../solver/methods/run.js";
import { searchOf } from "../auto/run-auto.js";

const unequal = (points: number[][]) => points.map((coords, at) => ({ coords, demand: 1 + ((at * 7) % 11) }));
const CLUSTERS = {
  data: { points: unequal(blobPoints({ points: 200, blobs: 4, seed: 2 })) },
  model: { maxCenters: 33, capacity: 37, maxOutliers: 5 },
};
const SMALL_NEIGHBOURHOODS = { treeHeadStart: 0, neighbourhoodPoints: 20, corePairs: 0 };

const MOST_RUNS = 30;

async function solveOn(threads: number, request, solver, tuning) {
  useThreads(threads);
  const offered = { ...tuning, workBeforeOffers: 0, leastOfferedWork: 0 };
  const { search, solutions, log } = searchOf(request, { ...solver, timeLimit: 1e6 }, offered);
  const { stoppedBy, state } = await runSearch(search);
  const helped = log.find((line) => line.includes("Solved by other threads")) ?? "";
  return { path: { stoppedBy, state, solutions, work: search.spent, used: search.used }, helped };
}

afterEach(() => {
  useThreads(1);
  vi.restoreAllMocks();
});

test.each([
  [
    "nodes",
    CLUSTERS,
    { nodeLimit: 40 },
    { neighbourhoods: false, components: false, diving: false, highsOnCore: false },
  ],
  ["neighbourhoods", CLUSTERS, { nodeLimit: 80 }, SMALL_NEIGHBOURHOODS],
  ["components", SHAPES.towns(1), {}, { auxiliaryDelay: 0.1 }],
])("a search takes the same path when helpers solve some of its %s", async (kind, request, solver, tuning) => {
  const alone = await solveOn(1, request, solver, tuning);
  expect(alone.helped).toBe("");
  for (const threads of [2, 3]) {
    // A helper that is still loading takes nothing on, so the run is repeated until one has.
    for (let [helped, runs] = ["", 0]; !helped.includes(kind); runs++) {
      expect(runs).toBeLessThan(MOST_RUNS);
      const run = await solveOn(threads, request, solver, tuning);
      expect(run.path).toEqual(alone.path);
      ({ helped } = run);
    }
  }
});

test("a search takes the same path when its second core is taken away and given back, again and again", async () => {
  const args = [CLUSTERS, { nodeLimit: 80 }, SMALL_NEIGHBOURHOODS] as const;
  const alone = await solveOn(1, ...args);
  const { withdraw } = Offer.prototype;
  let ended = 0;
  vi.spyOn(Offer.prototype, "withdraw").mockImplementation(function () {
    // The core comes back while offers from before are still standing.
    if (++ended % 7 < 2) limitThreads(1 + (ended % 7));
    withdraw.call(this);
  });
  for (let [helped, runs] = ["", 0]; !helped; runs++) {
    expect(runs).toBeLessThan(MOST_RUNS);
    ended = 1;
    const run = await solveOn(2, ...args);
    expect([run.path, ended > 8]).toEqual([alone.path, true]);
    ({ helped } = run);
  }
});
