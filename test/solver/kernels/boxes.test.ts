/** The kernels that descend through boxes of sites, against a plain look at every pair. */
import { expect, test } from "vitest";
import type { Workspace } from "../../../solver/engine/workspace.js";
import { PairListBuilder } from "../../../solver/relaxation/pair-lists.js";
import { EXACT_AIMS } from "../../../solver/relaxation/pricer.js";
import { SiteBoxes } from "../../../solver/relaxation/site-boxes.js";
import { ascending } from "../../../solver/support/arrays.js";
import { seeds } from "../auto/run-auto.js";
import { errorOf, placesFor, total } from "./places.js";

/** Densest first. */
function profitable({ problem, prepared }: Workspace, site: number, rewards: Float64Array) {
  return Array.from(rewards, (reward, point) => {
    const [profit, size] = [reward - problem.costs.of(point, site), prepared.demand[point]];
    return { point, profit, size, density: profit / size };
  })
    .filter(({ profit }) => profit > 0)
    .sort((a, b) => b.density - a.density);
}

function plainGain(workspace: Workspace, site: number, multipliers: Float64Array) {
  let [left, gain] = [workspace.prepared.capacity[site], -workspace.problem.openingCost[site]];
  for (const { size, density } of profitable(workspace, site, multipliers)) {
    gain += Math.min(left, size) * density;
    left -= Math.min(left, size);
  }
  return gain;
}

function price(workspace: Workspace, multipliers: Float64Array, aims = EXACT_AIMS) {
  const gains = new Float64Array(workspace.problem.siteCount);
  expect(SiteBoxes.of(workspace)?.price(ascending(gains.length), multipliers, aims, gains)).toBe(true);
  return Array.from(gains, (gain, site) => ({ gain, plain: plainGain(workspace, site, multipliers) }));
}

test("exact pricing gives each site the gain of its fractional knapsack", () => {
  for (const seed of seeds(0, 48)) {
    const { workspace, rewards, usual } = placesFor(seed);
    const errors = price(workspace, rewards).map(({ gain, plain }) => (gain - plain) / Math.max(usual, plain));
    expect(Math.min(...errors), `seed ${seed}`).toBeGreaterThan(-1e-12);
    expect(Math.max(...errors), `seed ${seed}`).toBeLessThan(1e-7);
  }
});

test("pricing that drops boxes and lowers multipliers never understates a gain, and keeps each to the allowed one", () => {
  let [dropped, lowered] = [0, 0];
  for (const seed of seeds(100, 96)) {
    const { workspace, rewards, usual } = placesFor(seed);
    const sorted = Float64Array.from(rewards, (_, site) => plainGain(workspace, site, rewards)).sort();
    const allowed = sorted[Math.floor(0.9 * sorted.length)];
    const multipliers = rewards.slice();
    const leeway = usual / 100;
    const sites = price(workspace, multipliers, { negligible: allowed, allowed, leeway, known: new Set() });
    expect(Math.min(...sites.map(({ gain, plain }) => gain - plain)), `seed ${seed}`).toBeGreaterThan(-1e-11 * usual);
    expect(Math.max(...sites.map(({ gain }) => gain)), `seed ${seed}`).toBeLessThanOrEqual(allowed + leeway);
    expect(multipliers.every((value, point) => value <= rewards[point])).toBe(true);
    dropped += sites.filter(({ gain, plain }) => gain > plain + leeway).length;
    lowered += Number(total(multipliers) < total(rewards));
  }
  expect(dropped).toBeGreaterThan(1000);
  expect(lowered).toBeGreaterThan(48);
});

test("a candidate list has a site's densest profitable points, with their costs", () => {
  let cut = 0;
  for (const seed of seeds(200, 48)) {
    const { workspace, problem, prepared, rewards, usual } = placesFor(seed, { shortestList: 1 });
    const builder = new PairListBuilder();
    const all = ascending(problem.siteCount).slice();
    SiteBoxes.of(workspace)?.list(builder, all, rewards, { fewestSites: 40, pairs: 100_000, breadth: 1.5 });
    const { sites, start, point, cost } = builder.build();
    expect(sites.toSorted()).toEqual(ascending(problem.siteCount));
    sites.forEach((site, position) => {
      const listed = point.subarray(start[position], start[position + 1]);
      const errors = Array.from(listed, (own, at) =>
        errorOf(cost[start[position] + at], problem.costs.of(own, site), usual),
      );
      const plain = profitable(workspace, site, rewards);
      let left = 1.5 * prepared.capacity[site];
      const needed = plain.filter(({ size }) => {
        left -= size;
        return left >= 0;
      });
      const isRight =
        Math.max(0, ...errors) < 1e-11 &&
        needed.every((own) => listed.includes(own.point)) &&
        listed.every((own) => rewards[own] >= problem.costs.of(own, site));
      if (!isRight) expect.unreachable(`seed ${seed}, site ${site}`);
      cut += Number(listed.length < plain.length);
    });
  }
  expect(cut).toBeGreaterThan(300);
});
