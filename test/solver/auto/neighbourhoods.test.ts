import { expect, test } from "vitest";
import { Workspace } from "../../../solver/engine/workspace.js";
import { initialMultipliers } from "../../../solver/relaxation/initial-multipliers.js";
import { RootBound } from "../../../solver/relaxation/root.js";
import { Clusters } from "../../../solver/techniques/neighbourhoods/clusters.js";
import { Neighbourhoods } from "../../../solver/techniques/neighbourhoods/neighbourhoods.js";
import { searchOf, seeds } from "./run-auto.js";

test("a pass of neighbourhoods starts with the cluster that the gap comes from", () => {
  // Forty rows of nine points. Each has its center in the middle, but for one that has it at the end.
  const points = seeds(0, 360).map((point) => [100 * Math.floor(point / 9) + (point % 9), 0]);
  const startsThere = seeds(0, 40).filter((poor) => {
    const { search } = searchOf({ data: { points }, model: { maxCenters: 41, openingCost: 50 } }, { seed: poor });
    const centerOf = (row) => 9 * row + (row === poor ? 0 : 4);
    const assignment = Int32Array.from(points, (_, point) => centerOf(Math.floor(point / 9)));
    search.propose(assignment);
    const workspace = new Workspace(search);
    const root = new RootBound(workspace, initialMultipliers(workspace));
    for (let cycle = 0; cycle < 6; cycle++) Array.from(root.cycle());
    return (
      new Neighbourhoods(workspace, root).next(new Clusters(workspace, { assignment, centers: [] }))[0] ===
      centerOf(poor)
    );
  });
  // A blind choice would start there once.
  expect(startsThere.length).toBeGreaterThan(25);
});
