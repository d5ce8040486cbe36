import { expect, test } from "vitest";
import { blobPoints } from "../../../bench/instances.js";
import { Workspace } from "../../../solver/engine/workspace.js";
import { Relocator } from "../../../solver/primal/relocate.js";
import { initialMultipliers } from "../../../solver/relaxation/initial-multipliers.js";
import { RootBound } from "../../../solver/relaxation/root.js";
import { cheapestCounts } from "../../../solver/techniques/zones/counts.js";
import { zonesOf } from "../../../solver/techniques/zones/draw.js";
import { searchOf } from "./run-auto.js";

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

test("with a least number of centers, a zone may take more than both that number and its own cheapest count", () => {
  const dipsAgain = [0, 9, 9, 1];
  expect(cheapestCounts([dipsAgain, [0, 5, 5, 5]], 4, 2)).toEqual({ cost: 1, counts: [3, 0] });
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
