/** The search for thousands of small clusters. */

import { expect, test } from "vitest";
import { blobPoints, seededRandom } from "../../../bench/instances.js";
import { Workspace } from "../../../solver/engine/workspace.js";
import { Relocator } from "../../../solver/primal/relocate.js";
import { findFirstSolution } from "../../../solver/primal/start.js";
import { ROOT_BOUND } from "../../../solver/relaxation/root.js";
import { anneal } from "../../../solver/techniques/swaps/annealing.js";
import { NearPairs, SwapState } from "../../../solver/techniques/swaps/swap-state.js";
import { runAuto, searchOf, seeds } from "./run-auto.js";

test("a swap changes the cost by what its price says, with penalties, opening costs and a required site", () => {
  const random = seededRandom(1);
  const points = blobPoints({ points: 60, blobs: 2, seed: 1 });
  const sites = points.slice(0, 30).map((coords, at) => ({ coords, openingCost: 9 * random(), required: at === 0 }));
  const { search } = searchOf({ data: { points, sites }, model: { outlierPenalty: 15 } });
  const workspace = new Workspace(search);
  const state = new SwapState(workspace, new NearPairs(workspace, 31, Infinity), seeds(0, 8));
  const cost = () =>
    points.reduce(
      (total, _, point) => total + Math.min(15, ...state.centers.map((site) => search.problem.costs.of(point, site))),
      state.centers.reduce((total, site) => total + sites[site].openingCost, 0),
    );
  for (let swap = 0; swap < 200; swap++) {
    const site = Math.floor(30 * random());
    if (state.position[site] >= 0) continue;
    const before = cost();
    const gain = state.price(site, state.centers[1 + (swap % 7)]);
    state.toggle(site);
    expect(cost()).toBeCloseTo(before - gain, 8);
    state.toggle(state.partner);
    expect(cost()).toBeCloseTo(before - gain + state.partnerLoss, 8);
  }
  expect(state.centers).toContain(0);
});

test("annealing comes close to the optimum of many small clusters, and then ends", async () => {
  const request = { data: { points: blobPoints({ points: 500, blobs: 3, seed: 2 }) }, model: { maxCenters: 200 } };
  const { bound } = (await runAuto(request, { gap: 0.002 })).search;
  const { search } = searchOf(request);
  const workspace = new Workspace(search);
  findFirstSolution(workspace, new Relocator(workspace));
  search.raiseBound(ROOT_BOUND, bound);
  expect(search.objective).toBeGreaterThan(1.03 * bound);
  Array.from(anneal(workspace));
  expect(search.objective).toBeLessThan(1.01 * bound);
});

test("auto anneals where there are enough centers, and no capacity", async () => {
  const anneals = async (model) => {
    const data = { points: blobPoints({ points: 150, blobs: 3, seed: 2 }) };
    const { log } = await runAuto(
      { data, model },
      { gap: 0.01, nodeLimit: 3 },
      { treeHeadStart: -1e6, annealedCenters: 50 },
    );
    return log.join().includes("Annealed");
  };
  expect(await anneals({ maxCenters: 60 })).toBe(true);
  expect(await anneals({ maxCenters: 40 })).toBe(false);
  expect(await anneals({ maxCenters: 60, capacity: 5 })).toBe(false);
});
