/**
 * The solutions and counters of a few seeded runs that no clock stops. A refactoring must leave them as they are.
 * A change that alters them has changed the search: run the benchmark, then record them again with `vitest -u`.
 */
import { createHash } from "node:crypto";
import { expect, test } from "vitest";
import { blobPoints, referenceInstance } from "../../bench/instances.js";
import { SHAPES } from "../../bench/solver/shapes.js";
import { runSearch } from "../../solver/methods/run.js";
import { searchOf } from "./auto/run-auto.js";

const blobs = (points: number, count: number, seed: number) => blobPoints({ points, blobs: count, seed });
const unequal = (points: number[][]) => points.map((coords, at) => ({ coords, demand: 1 + ((at * 7) % 11) }));
const tight = {
  data: { points: unequal(blobs(20, 3, 3)) },
  model: { maxCenters: 3, capacity: 42, outlierPenalty: 60 },
};
const onCells = { tabulatedPairs: 0, leastCells: 0, cellsPerCenter: 40 };

/** `sign` is a source of a bound, a step of a proof or a part of the log, and shows that the run took its path. */
test.each(
  [
    { sign: "root", request: referenceInstance(1) },
    {
      sign: "tree",
      request: {
        data: { points: blobs(300, 6, 5) },
        model: { maxCenters: 8, capacity: 35, openingCost: 100, outlierPenalty: 20 },
      },
      solver: { nodeLimit: 20 },
    },
    {
      sign: "zones",
      request: {
        data: { points: blobPoints({ points: 600, blobs: 8, side: 600, seed: 1 }) },
        model: { maxCenters: 10, capacity: 57, maxOutliers: 30 },
      },
      solver: { nodeLimit: 3 },
      tuning: { zonesDelay: 0 },
    },
    {
      sign: "root",
      name: "neighbourhoods",
      request: {
        data: { points: unequal(blobs(400, 4, 2)) },
        model: { maxCenters: 33, capacity: 74, maxOutliers: 10 },
      },
      solver: { nodeLimit: 8 },
      tuning: { treeHeadStart: 0, corePairs: 0 },
    },
    {
      sign: "multipliersLifted",
      name: "cells with free centers",
      request: { data: { points: blobs(2000, 5, 1) }, model: { maxCenters: 6, capacity: 350 } },
      solver: { gap: 0.01 },
      tuning: { ...onCells, treeHeadStart: 0 },
    },
    {
      sign: "multipliersLifted",
      name: "cells among given sites",
      request: {
        data: { points: unequal(blobs(2000, 5, 2)), sites: blobs(150, 5, 2) },
        model: { maxCenters: 6, capacity: 2100, maxOutliers: 20 },
      },
      solver: { gap: 0.01 },
      tuning: { ...onCells, treeHeadStart: 0 },
    },
    {
      sign: "siteDominated",
      name: "covering",
      request: { data: { points: blobs(300, 8, 3) }, model: { goal: "centers", maxDistance: 14 } },
    },
    { sign: "radius", request: { data: { points: blobs(100, 4, 4) }, model: { goal: "radius", maxCenters: 5 } } },
    { sign: "components", request: SHAPES.towns(1), tuning: { auxiliaryDelay: 0.1 } },
    { sign: "merging", name: "merged", request: SHAPES.addresses(1) },
    {
      sign: "Diving",
      name: "dives",
      request: { data: { points: unequal(blobs(45, 3, 6)) }, model: { maxCenters: 10, capacity: 27 } },
      solver: { nodeLimit: 12 },
      tuning: { auxiliaryDelay: 0.01, components: false },
    },
    { sign: "mip", request: tight, solver: { method: "mip", nodeLimit: 5 } },
    { sign: "branch", request: tight, solver: { method: "branch", nodeLimit: 100 } },
  ].map((run) => ({ name: run.sign, ...run })),
)("the search path through $name", async ({ sign, request, solver, tuning }) => {
  const { search, solutions, log } = searchOf(request, { ...solver, timeLimit: 1e6 }, tuning);
  const { stoppedBy, state } = await runSearch(search);
  const hash = solutions.reduce((sum, solution) => sum.update(solution), createHash("sha256")).digest("hex");
  expect(search.used.has(sign) || log.some((line) => line.includes(`s  ${sign} `))).toBe(true);
  expect({ stoppedBy, objective: search.objective, ...state, solutions: hash.slice(0, 16) }).toMatchSnapshot();
});
