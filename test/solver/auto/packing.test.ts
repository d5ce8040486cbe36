import { expect, test } from "vitest";
import { Dice, several } from "../../../bench/hunt/dice.js";
import { FAMILIES } from "../../../bench/hunt/families.js";
import { loadHighs } from "../../../solver/engine/highs.js";
import { Workspace } from "../../../solver/engine/workspace.js";
import { solveMip } from "../../../solver/methods/mip.js";
import { CapacityCover } from "../../../solver/relaxation/capacity-cover.js";
import { FREE, OPEN } from "../../../solver/relaxation/cardinality.js";
import { PairListBuilder } from "../../../solver/relaxation/pair-lists.js";
import { Knapsack } from "../../../solver/support/knapsack.js";
import { dive } from "../../../solver/techniques/diving/dive.js";
import { ColumnGeneration } from "../../../solver/techniques/diving/generation.js";
import { PartitionMaster } from "../../../solver/techniques/diving/master.js";
import { runAuto, searchOf, seeds } from "./run-auto.js";

const total = (items: number[], of: (item: number) => number) => items.reduce((sum, item) => sum + of(item), 0);

test("the knapsack is exact where nearly all items are equally dense", () => {
  const knapsack = new Knapsack(80);
  for (const seed of seeds(1, 100)) {
    const dice = new Dice(seed);
    const sizes = several(80, () => dice.whole(10, 30));
    const profits = sizes.map((size) => 70 * size - 40 * dice.random());
    const capacity = dice.whole(40, 120);
    const best = new Float64Array(capacity + 1);
    knapsack.clear();
    sizes.forEach((size, item) => {
      knapsack.add(item, profits[item], size);
      for (let room = capacity; room >= size; room--)
        best[room] = Math.max(best[room], best[room - size] + profits[item]);
    });
    expect(knapsack.solve(capacity)).toBeCloseTo(best[capacity], 7);
    const taken = [...knapsack.taken.subarray(0, knapsack.takenCount)];
    expect(total(taken, (item) => profits[item])).toBeCloseTo(best[capacity], 7);
  }
});

test("a knapsack that gives up returns its linear relaxation, and items that fit", () => {
  const dice = new Dice(1);
  const sizes = several(60, () => 1 + dice.random());
  const knapsack = new Knapsack(60);
  for (const [item, size] of sizes.entries()) knapsack.add(item, size, size);
  expect(knapsack.solve(30)).toBeCloseTo(30, 12);
  const load = total([...knapsack.taken.subarray(0, knapsack.takenCount)], (item) => sizes[item]);
  expect(load).toBeLessThan(30 - 1e-9);
  expect(load).toBeGreaterThan(29.9);
});

test("the capacity cover never understates a gain, with any site decided either way", () => {
  const sites = seeds(0, 8);
  const subsets = seeds(0, 256).map((bits) => sites.filter((site) => (bits >> site) & 1));
  let bound = 0;
  for (const seed of seeds(1, 400)) {
    const dice = new Dice(seed);
    const capacities = sites.map(() => dice.whole(1, 9));
    const data = { costs: several(12, () => sites.map(() => 1)), sites: capacities.map((capacity) => ({ capacity })) };
    const workspace = new Workspace(searchOf({ data, model: {} }).search);
    const builder = new PairListBuilder();
    for (const site of sites) {
      for (const point of seeds(0, 12)) builder.add(point, 1);
      builder.endSite(site);
    }
    const [most, needed] = [dice.pick([3, 8]), dice.whole(1, 25)];
    const state = Uint8Array.from(sites, () => (dice.chance(0.1) ? OPEN : FREE));
    const cardinality = { state, regionOf: new Int32Array(8), regions: [{ parent: -1, least: 0, most }] };
    const scope = { lists: builder.build(), cardinality, capacity: Float64Array.from(capacities) };
    const cover = new CapacityCover(workspace, scope, needed);
    const gains = Float64Array.from(sites, () => dice.random() - 0.8);
    const allowed = subsets.filter(
      (open) =>
        open.length <= most &&
        total(open, (site) => capacities[site]) >= needed &&
        sites.every((site) => state[site] === FREE || open.includes(site)),
    );
    if (allowed.length === 0) continue;
    const bestOf = (sets: number[][]) => Math.max(...sets.map((open) => total(open, (site) => gains[site])));

    const gain = cover.select(gains);
    bound += Number(cover.binds);
    expect(gain).toBeGreaterThanOrEqual(bestOf(allowed) - 1e-12);
    if (most === 8) expect(gain).toBeCloseTo(bestOf(allowed), 12);
    expect(total([...cover.open.subarray(0, cover.openCount)], (site) => gains[site])).toBeCloseTo(gain, 12);
    cover.findThresholds(gains);
    for (const site of sites.filter((site) => state[site] === FREE)) {
      const flipped = bestOf(allowed.filter((open) => open.includes(site) !== Boolean(cover.isOpen[site])));
      expect(gain - cover.reducedCost(site, gains)).toBeGreaterThanOrEqual(flipped - 1e-12);
    }
  }
  expect(bound).toBeGreaterThan(100);
});

test("with dear sites of unequal capacity, the tree alone proves what HiGHS proves", async () => {
  const highs = await loadHighs();
  const reached = { capacityCovered: 0, branchedOnSite: 0 };
  for (const seed of seeds(5, 9)) {
    const { data, model } = FAMILIES.warehouses(new Dice(seed));
    const request = { data: { ...data, points: data.points.slice(0, 11), costs: data.costs.slice(0, 11) }, model };
    const { search } = await runAuto(request, { gap: 0 }, { highsOnCore: false, diving: false });
    const peer = searchOf(request, { gap: 0, method: "mip" }).search;
    solveMip(peer, highs);
    expect(search.isProven()).toBe(true);
    expect(search.objective).toBe(peer.objective);
    for (const step of ["capacityCovered", "branchedOnSite"] as const) reached[step] += Number(search.used.has(step));
  }
  expect(Math.min(...Object.values(reached))).toBeGreaterThanOrEqual(2);
});

/** Twelve sites that three points each fill exactly, and the cost of that packing. */
function plantedPacking(seed: number, outliers: number = 0) {
  const dice = new Dice(seed);
  const points = several(36 + outliers, () => ({ demand: dice.whole(10, 60) }));
  const sites = several(12, (site) => ({ capacity: total(seeds(3 * site, 3), (point) => points[point].demand) }));
  const costs = points.map(() => sites.map(() => dice.whole(0, 100)));
  const planted = total(seeds(0, 36), (point) => costs[point][Math.floor(point / 3)]);
  return { request: { data: { points, sites, costs }, model: { maxOutliers: outliers } }, planted };
}

test.each([0, 2])("a dive fills the centers exactly, with %i outliers, near the bound of its LP", async (outliers) => {
  const highs = await loadHighs();
  for (const seed of seeds(1, 4)) {
    const { request, planted } = plantedPacking(seed, outliers);
    const { search } = searchOf(request);
    const workspace = new Workspace(search);
    highs.withModel((model) => {
      const generation = new ColumnGeneration(
        workspace,
        new PartitionMaster(workspace, highs, model, 12, 20),
        seeds(0, 12),
      );
      const root = generation.solve([], new Float64Array(36 + outliers), Infinity);
      if (!root) throw new Error("The LP has no solution");
      dive(workspace, generation, root, 2);
      expect(search.objective).toBeLessThan(planted);
      expect(search.objective).toBeGreaterThanOrEqual(root.bound);
      expect(search.objective).toBeLessThan(1.2 * root.bound);
    });
  }
});

test("auto dives on a tight packing, and finds a cheaper solution than without", async () => {
  const { request } = plantedPacking(1);
  const tuning = { highsOnCore: false, neighbourhoods: false, auxiliaryDelay: 0 };
  const dived = await runAuto(request, { nodeLimit: 6 }, tuning);
  const plain = await runAuto(request, { nodeLimit: 6 }, { ...tuning, diving: false });
  expect(dived.log.join()).toContain("Diving");
  expect(dived.search.objective).toBeLessThan(plain.search.objective);
});
