import { expect, test } from "vitest";
import { blobPoints } from "../../../bench/instances.js";
import { resolveModel } from "../../../shared/schema/model.js";
import { resolveSolver } from "../../../shared/schema/solver.js";
import { buildProblem } from "../../../solver/build-problem.js";
import { DEFAULT_TUNING } from "../../../solver/params.js";
import { runSearch } from "../../../solver/run.js";
import { Search } from "../../../solver/search.js";

/** Three centers for four blobs leave a wide gap at the root. */
const data = { points: blobPoints({ points: 150, blobs: 4, seed: 6 }) };
/** The zone bound and the neighbourhoods would begin after the tree's first node. */
const tuning = { ...DEFAULT_TUNING, zonesDelay: 1e-9, treeHeadStart: 0, leastZoneCluster: 1 };

async function solve(treeWork: number, nodeLimit?: number) {
  const lines: string[] = [];
  const emit = (event) => event.type === "log" && lines.push(event.line);
  const problem = buildProblem(data, resolveModel({ maxCenters: 3, capacity: 52, outlierPenalty: 60 }));
  const search = new Search(problem, resolveSolver({ nodeLimit }), { emit, tuning, reused: { treeWork } });
  return { ...(await runSearch(search)), search, triedZones: lines.some((line) => line.includes("zones at once")) };
}

test("where another job's tree has ended its proof, the tree goes first, and finds the same optimum with less work", async () => {
  const [first, later] = [await solve(0), await solve(1e9)];
  expect([first.triedZones, later.triedZones]).toEqual([true, false]);
  expect([first.stoppedBy, later.stoppedBy]).toEqual(["proof", "proof"]);
  expect(later.search.objective / first.search.objective).toBeCloseTo(1, 4);
  expect(later.search.work).toBeLessThan(first.search.work);
  expect(later.treeWork).toBeGreaterThan(0);
});

test("a tree that has not ended its proof earns no head start", async () => {
  expect(await solve(1e9, 1)).toMatchObject({ stoppedBy: "nodeLimit", treeWork: undefined });
});
