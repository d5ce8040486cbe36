/**
 * The solutions and counters of a few seeded runs that no clock stops. A refactoring must leave them as they are.
 * A change that alters them has changed the search: run the benchmark, then record them again with `vitest -u`.
 */
import { createHash } from "node:crypto";
import { expect, test } from "vitest";
import { blobPoints, referenceInstance } from "../../bench/instances.js";
import { runSearch } from "../../solver/run.js";
import { searchOf } from "./auto/run-auto.js";

const unequal = (points: number[][]) => points.map((coords, at) => ({ coords, demand: 1 + ((at * 7) % 11) }));
const tight = {
  data: { points: unequal(blobPoints({ points: 20, blobs: 3, seed: 3 })) },
  model: { maxCenters: 3, capacity: 42, outlierPenalty: 60 },
};

test.each(
  [
    { part: "root", request: referenceInstance(1), solver: {} },
    {
      part: "tree",
      request: {
        data: { points: blobPoints({ points: 300, blobs: 6, seed: 5 }) },
        model: { maxCenters: 8, capacity: 35, openingCost: 100, outlierPenalty: 20 },
      },
      solver: { nodeLimit: 20 },
    },
    {
      part: "zones",
      request: {
        data: { points: blobPoints({ points: 600, blobs: 8, side: 600, seed: 1 }) },
        model: { maxCenters: 10, capacity: 57, maxOutliers: 30 },
      },
      solver: { nodeLimit: 3 },
      tuning: { zonesDelay: 0 },
    },
    {
      part: "root",
      name: "neighbourhoods",
      request: {
        data: { points: unequal(blobPoints({ points: 400, blobs: 4, seed: 2 })) },
        model: { maxCenters: 33, capacity: 74, maxOutliers: 10 },
      },
      solver: { nodeLimit: 8 },
      tuning: { treeHeadStart: 0, corePairs: 0 },
    },
    { part: "mip", request: tight, solver: { method: "mip", nodeLimit: 5 } },
    { part: "branch", request: tight, solver: { method: "branch", nodeLimit: 100 } },
  ].map((run) => ({ name: run.part, ...run })),
)("the search path through $name", async ({ part, request, solver, tuning }) => {
  const { search, solutions } = searchOf(request, { ...solver, timeLimit: 1e6 }, tuning);
  const { stoppedBy, state } = await runSearch(search);
  const hash = solutions.reduce((sum, solution) => sum.update(solution), createHash("sha256")).digest("hex");
  expect(search.used).toContain(part);
  expect({ stoppedBy, objective: search.objective, ...state, solutions: hash.slice(0, 16) }).toMatchSnapshot();
});
