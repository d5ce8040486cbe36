/** The kernel that opens sites by degrees, against bisection on plain logistic functions. */
import { expect, test } from "vitest";
import { seededRandom } from "../../../bench/instances.js";
import { allocate, copyIn, withScratch } from "../../../solver/kernels/memory.js";
import { runKernel } from "../../../solver/kernels/threads.js";
import { OPEN } from "../../../solver/relaxation/cardinality.js";
import { PairListBuilder } from "../../../solver/relaxation/pair-lists.js";
import { SmoothedPoints } from "../../../solver/relaxation/smoothed-points.js";
import { SmoothedSites } from "../../../solver/relaxation/smoothed-sites.js";
import { seeds } from "../auto/run-auto.js";
import { placesFor, ROW, total, VALUE, WEIGHT } from "./places.js";

type Site = { value: number; openingCost: number; slope: number };
type Region = { parent: number; from: number; to: number; least: number; most: number };

/** How far the sites of a region are open, when the region around it has this threshold. */
function plainOpenness(sites: Site[], regions: Region[], index: number, outer: number): number[] {
  const { from, to, least, most } = regions[index];
  const openAt = (threshold: number) => {
    const open = sites
      .slice(from, to)
      .map(({ value, openingCost, slope }) => 1 / (1 + Math.exp(slope * (threshold - value + openingCost))));
    regions.forEach((inner, at) => {
      if (inner.parent === index)
        open.splice(inner.from - from, inner.to - inner.from, ...plainOpenness(sites, regions, at, threshold));
    });
    return open;
  };
  const count = total(openAt(outer));
  if (count >= least && count <= most) return openAt(outer);
  let [low, high] = [-30, 30];
  while (high - low > 1e-5) {
    if (total(openAt((low + high) / 2)) > Math.max(least, Math.min(most, count))) low = (low + high) / 2;
    else high = (low + high) / 2;
  }
  return openAt(low);
}

const entropy = (open: number) => -open * Math.log(open) - (1 - open) * Math.log(1 - open) || 0;

test("sites open as far as nested limits let them, and gain their value and their entropy", () => {
  const binding = new Set<string>();
  for (const seed of seeds(0, 24)) {
    const random = seededRandom(seed);
    const [free, forced, centerDual] = [20 + (seed % 2), seed % 3, 6 * random()];
    const sites = seeds(0, free + forced).map(() => ({
      value: 5 * random(),
      openingCost: random(),
      slope: 1 + random(),
    }));
    const [atLeast, atMost] = [(least) => ({ least, most: Infinity }), (most) => ({ least: 0, most })];
    const either = (limit: number) => (random() < 0.5 ? atLeast(limit) : atMost(limit));
    const regions = [
      { parent: -1, from: 0, to: free, least: 7, most: seed % 4 ? 9 : 7 },
      { parent: 0, from: 12, to: free, ...either(3) },
      { parent: 0, from: 7, to: 12, ...either(2) },
      { parent: 1, from: 17, to: free, ...either(1) },
    ];
    const plain = [...plainOpenness(sites, regions, 0, centerDual), ...Array(forced).fill(1)];
    const gains = sites.map(
      ({ value, openingCost, slope }, at) =>
        plain[at] * (value - openingCost - centerDual) + entropy(plain[at]) / slope,
    );
    regions.forEach(({ from, to, least, most }, at) => {
      const count = total(plain.slice(from, to));
      binding.add(`${at} ${count > most - 1e-3 ? "most" : count < least + 1e-3 ? "least" : "none"}`);
    });

    withScratch(() => {
      const positions = copyIn(Int32Array, seeds(0, sites.length).reverse());
      const [rows, columns, found] = [ROW * sites.length, 5 * (sites.length + 1), 2].map((length) =>
        allocate(Float64Array, length).fill(0),
      );
      sites.forEach(({ value, openingCost, slope }, at) => {
        rows[ROW * positions[at] + VALUE] = value;
        rows[ROW * positions[at] + WEIGHT] = 1;
        [columns[at], columns[sites.length + 1 + at]] = [openingCost, slope];
      });
      const limits = copyIn(
        Float64Array,
        regions.flatMap(({ parent, from, to, least, most }) => [parent, from, to, least, most, 0, 0, 0]),
      );
      runKernel(
        "openSites",
        1,
        sites.length,
        positions,
        columns,
        regions.length,
        limits,
        rows,
        centerDual,
        -30,
        100,
        found,
      );
      const errors = plain.map((open, at) => Math.abs(open - rows[ROW * positions[at] + WEIGHT]));
      expect(Math.max(...errors), `seed ${seed}`).toBeLessThan(1e-3);
      expect(found[0], `seed ${seed}`).toBeCloseTo(total(gains), 2);
      expect(found[1], `seed ${seed}`).toBeCloseTo(total(plain), 2);
    });
  }
  expect(binding.size).toBeGreaterThanOrEqual(11);
});

test("the smoothed sites keep the limits of every region, also where an inner one repeats its parent's", () => {
  let repeated = 0;
  for (const seed of seeds(0, 60)) {
    const { workspace, prepared, rewards, random, usual } = placesFor(seed, {}, { maxDistance: undefined });
    const below = (count: number) => Math.floor(count * random());
    const parents = [-1, 0, below(2), below(3), below(4)];
    const regionOf = Int32Array.from({ length: 24 }, (_, site) => (site % 2 ? 4 : below(5)));
    const isIn = (region: number, outer: number) => region === outer || (region > 0 && isIn(parents[region], outer));
    const countIn = (region: number, open: ArrayLike<number>) =>
      total(seeds(0, 24).map((site) => (isIn(regionOf[site], region) ? open[site] : 0)));
    // The limits are drawn around one choice of sites, so they can be kept.
    const chosen = seeds(0, 24).map((site) => Number(site < 2 || random() < 0.1));
    const regions = parents.map((parent, region) => {
      const count = countIn(region, chosen);
      return { parent, least: Math.max(0, count - below(2)), most: Math.max(1, count + below(2)) };
    });
    repeated += Number(regions.some(({ parent, most }) => most === regions[parent]?.most));
    const state = new Uint8Array(24).fill(OPEN, 0, seed % 2);

    const builder = new PairListBuilder();
    for (const site of seeds(0, 24)) {
      for (const point of rewards.keys()) builder.add(point, prepared.cost(point, site));
      builder.endSite(site);
    }
    const { capacity, minLoad } = prepared;
    const scope = { lists: builder.build(), cardinality: { state, regionOf, regions }, capacity, minLoad };
    withScratch(() => {
      const points = new SmoothedPoints(
        workspace,
        rewards,
        rewards.map(() => usual),
        0.3,
      );
      const sites = new SmoothedSites(workspace, scope, points, new Float64Array(24));
      sites.evaluate(points.shiftsTo(rewards), seed % 3 ? 0 : 100 * usual);
      sites.finish();
      regions.forEach(({ least, most }, region) => {
        const count = countIn(region, sites.openness);
        expect(Math.max(least - count, count - most), `seed ${seed}, region ${region}`).toBeLessThan(0.01);
      });
    });
  }
  expect(repeated).toBeGreaterThan(20);
});
