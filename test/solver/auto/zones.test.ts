import { expect, test } from "vitest";
import { blobPoints } from "../../../bench/instances.js";
import { Workspace } from "../../../solver/engine/workspace.js";
import { Relocator } from "../../../solver/primal/relocate.js";
import { initialMultipliers } from "../../../solver/relaxation/initial-multipliers.js";
import { RootBound } from "../../../solver/relaxation/root.js";
import { CountSearch } from "../../../solver/techniques/zones/count-search.js";
import { zonesOf } from "../../../solver/techniques/zones/draw.js";
import { searchOf, seeds } from "./run-auto.js";

/** Blobs of these sizes in a row, whose points must fill every center. */
function row(sizes: number[], spacing: number, capacity: number) {
  const points = sizes.flatMap((size, at) =>
    blobPoints({ points: size, blobs: 1, side: 0, noise: 0, sigma: 1, seed: at }).map(([x, y]) => [
      x + spacing * at,
      y,
    ]),
  );
  const { search } = searchOf({ data: { points }, model: { capacity, maxCenters: points.length / capacity } });
  return { search, workspace: new Workspace(search) };
}

test("the search over counts moves a center to the zone that lacks one, and tries no counts twice", () => {
  const { search, workspace } = row([20, 20, 20], 100, 10);
  const zones = seeds(0, 3).map((at) => ({ points: seeds(20 * at, 20), sites: seeds(20 * at, 20), mass: 2 }));
  const solution = Int32Array.from(seeds(0, 60), (point) => [0, 1, 20, 21, 22, 40][Math.floor(point / 10)]);
  search.propose(solution);
  const asked: number[][] = [];
  const counts = new CountSearch(workspace, zones, { parent: -1, least: 6, most: 6 }, (zone, count) => {
    asked.push([zone, count]);
    return zones[zone].sites.slice(0, count);
  });
  const proof = { bound: 0, counts: [2, 2, 2], costs: zones.map(() => [Infinity, 5, 0, 5]), outlierTerm: 0 };
  expect(search.objective).toBeGreaterThan(900);
  const tries = Array.from(counts.improve(proof, Infinity)).length;
  expect(asked.slice(0, 2)).toEqual([
    [1, 2],
    [2, 2],
  ]);
  expect(search.objective).toBeLessThan(100);
  // The balanced counts have six neighbours, and the start was one of them.
  expect(tries).toBe(6);
  expect(Array.from(counts.improve(proof, Infinity))).toEqual([]);
});

test.each([
  { sizes: [60, 60], zones: 2 },
  { sizes: [40, 80], zones: 1 },
])("near blobs of $sizes points are parted only if they share a center", ({ sizes, zones }) => {
  const { workspace } = row(sizes, 10, 40);
  new Relocator(workspace).descend([0, 118, 119], Infinity);
  const root = new RootBound(workspace, initialMultipliers(workspace));
  for (let cycle = 0; cycle < 4; cycle++) Array.from(root.cycle());
  expect(zonesOf(workspace, root, 11)).toHaveLength(zones);
  expect(zonesOf(workspace, root, 40)).toHaveLength(1);
});
