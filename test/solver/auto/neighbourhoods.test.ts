import { expect, test } from "vitest";
import { searchWithin } from "../../../solver/engine/subsolve.js";
import { Workspace } from "../../../solver/engine/workspace.js";
import { Relocator } from "../../../solver/primal/relocate.js";
import { initialMultipliers } from "../../../solver/relaxation/initial-multipliers.js";
import { RootBound } from "../../../solver/relaxation/root.js";
import { Clusters } from "../../../solver/techniques/neighbourhoods/clusters.js";
import { NeighbourhoodSearch } from "../../../solver/techniques/neighbourhoods/index.js";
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

test.each([
  [true, 20 * 6],
  [false, 3 + 17 * 6 + 200],
])("a center moves between places that no neighbourhood spans, if trades is %s", (trades, reached) => {
  // Twenty rows of five points, far apart. The first has two centers, and the last two lie together and share one.
  const starts = seeds(0, 20).map((row) => (row < 19 ? 1000 * row : 18_040));
  const points = starts.flatMap((start) => seeds(start, 5).map((x) => [x, 0]));
  const tuning = { trades, neighbourhoodPoints: 10, neighbourhoodCenters: 2 };
  const { search } = searchOf({ data: { points }, model: { maxCenters: 20 } }, {}, tuning);
  const centerOf = (point) => (point < 2 ? 0 : point < 5 ? 3 : point >= 90 ? 94 : point - (point % 5) + 2);
  // A sub-solve's solutions are not tidied.
  const part = searchWithin(search, { problem: search.problem });
  part.propose(Int32Array.from(points, (_, point) => centerOf(point)));
  const workspace = new Workspace(part);
  const root = new RootBound(workspace, initialMultipliers(workspace));
  for (let cycle = 0; cycle < 6; cycle++) Array.from(root.cycle());
  const neighbourhoods = new NeighbourhoodSearch(workspace, root, new Relocator(workspace));
  for (let turn = 0; turn < 30; turn++) neighbourhoods.improve(1);
  expect(part.objective).toBe(reached);
});
