/** The screen and the first bound, which serve large problems in many dimensions. */
import { expect, test } from "vitest";
import { blobPoints, seededRandom } from "../../../bench/instances.js";
import { Workspace } from "../../../solver/engine/workspace.js";
import { ascending } from "../../../solver/support/arrays.js";
import { runAuto, searchOf } from "./run-auto.js";

const groups = (points: number) => blobPoints({ points, blobs: 4, dimensions: 13, sigma: 4, seed: 1 });

test.each(["euclidean", "sqeuclidean", "manhattan", "cosine"] as const)(
  "the screen drops many points but no profitable one, and gives the exact costs: %s",
  (metric) => {
    const random = seededRandom(2);
    const points = groups(203).map((coords) => ({ coords, weight: 0.5 + random(), demand: 1 + 3 * random() }));
    const plain = searchOf({ data: { points, metric }, model: {} }).search.problem;
    const near = Float64Array.from(points, (_, point) => plain.costs.distance(point, 0)).sort()[30];
    const request = { data: { points, metric }, model: { capacity: 3.8, maxDistance: 1.2 * near } };
    const { prepared, points: finder } = new Workspace(searchOf(request, {}, { tabulatedPairs: 0 }).search);
    const { screen } = finder;
    if (!screen) throw new Error("There is no screen");
    const rewards = Float64Array.from(points, () => 2 * near * random());
    let dropped = 0;
    for (const site of ascending(203)) {
      const floor = [0, near / 10, -near / 10][site % 3];
      const kept = [...screen.kept.subarray(0, screen.measure(site, ascending(203), 0, 203, rewards, floor))];
      expect([...screen.costs.subarray(0, kept.length)]).toEqual(kept.map((point) => prepared.cost(point, site)));
      const pays = (point: number) => rewards[point] - prepared.cost(point, site) > floor * prepared.demand[point];
      expect(kept.filter(pays)).toEqual([...ascending(203)].filter(pays));
      dropped += 203 - kept.length;
    }
    expect(dropped).toBeGreaterThan(0.3 * 203 ** 2);
  },
);

test("with the screen, auto proves the same optimum as with a table of costs", async () => {
  const request = { data: { points: groups(120) }, model: { maxCenters: 4, capacity: 40 } };
  const { search: tabulated } = await runAuto(request, { gap: 0 });
  const { search } = await runAuto(request, { gap: 0 }, { tabulatedPairs: 0 });
  expect(search.used).toContain("pairScreened");
  expect(search.isProven()).toBe(true);
  expect(search.objective).toBeCloseTo(tabulated.objective, 6);
});
