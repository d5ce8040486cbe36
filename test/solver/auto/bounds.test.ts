/**
 * On a tiny problem the heuristics find the optimum at once, and a rule that wrongly cuts it off then does no harm.
 * So these tests run without them.
 */

import { expect, test } from "vitest";
import { randomProblem } from "../../../bench/hunt/mixed.js";
import { blobPoints } from "../../../bench/instances.js";
import type { Search } from "../../../solver/engine/search.js";
import { Workspace } from "../../../solver/engine/workspace.js";
import { Relocator } from "../../../solver/primal/relocate.js";
import { initialMultipliers } from "../../../solver/relaxation/initial-multipliers.js";
import { RootBound } from "../../../solver/relaxation/root.js";
import { buildCore } from "../../../solver/relaxation/tree/core.js";
import { LagrangianTree } from "../../../solver/relaxation/tree/tree.js";
import { DEFAULT_TUNING, type Tuning } from "../../../solver/support/params.js";
import { ZoneBound } from "../../../solver/techniques/zones/bound.js";
import { zonesOf } from "../../../solver/techniques/zones/draw.js";
import { bruteForce } from "../../support/brute-force.js";
import { AS_IF_LARGE, proposePoorSolution, runAuto, searchOf, seeds } from "./run-auto.js";

const SLACK = 1 + 2e-9;

function ascend(search: Search, rounds: number) {
  const workspace = new Workspace(search);
  const root = new RootBound(workspace, initialMultipliers(workspace));
  for (let round = 0; round < rounds && !workspace.mustStop(); round++) Array.from(root.cycle());
  return { workspace, root };
}

function* poorlyStarted(from: number, count: number, tuning: Partial<Tuning>) {
  for (const seed of seeds(from, count)) {
    const request = randomProblem(seed);
    const { search } = searchOf(request, { gap: 0 }, { ...tuning, heuristics: false });
    const optimum = bruteForce(request) ?? Infinity;
    if (proposePoorSolution(search, seed) && search.objective > 1.01 * optimum) yield { seed, search, optimum };
  }
}

test.each([DEFAULT_TUNING, AS_IF_LARGE])("the root and the tree alone find and prove the optimum (%#)", (tuning) => {
  let branched = 0;
  for (const { seed, search, optimum } of poorlyStarted(60_000, 1200, tuning)) {
    const { workspace, root } = ascend(search, 3);
    expect(search.bound, `seed ${seed}`).toBeLessThanOrEqual(optimum * SLACK);
    const core = root.best && buildCore(workspace, root.cardinality, root.best);
    if (!root.best || !core) throw new Error(`No core for seed ${seed}`);
    const tree = new LagrangianTree(workspace, core, root, root.best, new Relocator(workspace));
    while (!workspace.mustStop()) tree.step();
    expect(search.objective, `seed ${seed}`).toBeLessThanOrEqual(optimum * SLACK);
    if (search.nodes > 1) branched++;
  }
  expect(branched).toBeGreaterThan(300);
});

test("the zone bound never passes the optimum, and often passes the root's", () => {
  let raised = 0;
  for (const { seed, search, optimum } of poorlyStarted(70_000, 1200, AS_IF_LARGE)) {
    const { workspace, root } = ascend(search, 3);
    const zones = zonesOf(workspace, root, seed % 3);
    if (zones.length === 0) continue;
    const bound = new ZoneBound(workspace, root, zones);
    for (let round = 0; round < 4; round++) Array.from(bound.cycle());
    expect(search.bound, `seed ${seed}`).toBeLessThanOrEqual(optimum * SLACK);
    if (search.bound > root.bound) raised++;
  }
  expect(raised).toBeGreaterThan(50);
});

test("on separate groups of points, the zone bound closes most of the root's gap", async () => {
  const request = {
    data: { points: blobPoints({ points: 400, blobs: 8, side: 600, seed: 1 }) },
    model: { maxCenters: 10, capacity: 38, openingCost: 50, outlierPenalty: 40 },
  };
  const optimum = (await runAuto(request, {})).search.objective;
  const { search } = searchOf(request);
  const hinted = await runAuto(request, { gap: 0.5 });
  search.propose(hinted.search.incumbent?.assignment ?? new Int32Array());
  const { workspace, root } = ascend(search, 8);
  const bound = new ZoneBound(workspace, root, zonesOf(workspace, root, 2.5));
  while (!bound.stalled) Array.from(bound.cycle());
  expect(search.bound).toBeLessThanOrEqual(optimum * SLACK);
  expect(optimum - search.bound).toBeLessThan(0.4 * (optimum - root.bound));
});
