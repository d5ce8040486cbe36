/** Whole solves on cells. test/solver/auto/brute-force.test.ts compares tiny ones with the true optimum. */
import { expect, onTestFinished, test } from "vitest";
import { threadsOf } from "../../../bench/service/processes.js";
import { useThreads } from "../../../solver/kernels/threads.js";
import { Relocator } from "../../../solver/primal/relocate.js";
import { initialMultipliers } from "../../../solver/relaxation/initial-multipliers.js";
import { RootBound } from "../../../solver/relaxation/root.js";
import { FreeSearch } from "../../../solver/techniques/cells/free-search.js";
import { startOnCells } from "../../../solver/techniques/cells/index.js";
import { Levels } from "../../../solver/techniques/cells/levels.js";
import { SiteSearch } from "../../../solver/techniques/cells/site-search.js";
import { runAuto } from "../auto/run-auto.js";
import { MODELS, townsFor, workspaceOf } from "./towns.js";

const TUNING = { tabulatedPairs: 0, leastCells: 0, cellsPerCenter: 40 };
const SOLVER = { gap: 0.03, timeLimit: 600 };

function levelsOf(workspace) {
  const start = startOnCells(workspace, new Relocator(workspace)) ?? expect.unreachable();
  const root = new RootBound(workspace, initialMultipliers(workspace));
  return { root, descent: start.descent, levels: new Levels(workspace, root, start) };
}

test.each(Object.entries(MODELS))("with %s, cells and points alone bracket the same optimum", async (_, model) => {
  const request = { data: townsFor(1, 2000, false), model: model(2000) };
  const { search, log } = await runAuto(request, SOLVER, TUNING);
  const { search: plain } = await runAuto(request, SOLVER, { ...TUNING, cells: false });
  expect(log.join()).toMatch(/found on \d+ cells/);
  expect([search.used.has("multipliersLifted"), plain.used.has("multipliersLifted")]).toEqual([true, false]);
  expect([search.isProven(), plain.isProven()]).toEqual([true, true]);
  expect(Math.max(search.bound, plain.bound)).toBeLessThanOrEqual(Math.min(search.objective, plain.objective));
});

test("a solve on cells takes the same path on 1 and 3 threads", async () => {
  onTestFinished(() => useThreads(1));
  const request = { data: townsFor(2, 30_000, true), model: MODELS["a number of outliers"](60_000) };
  const [paths, before] = [[], threadsOf(process.pid)];
  for (const threads of [1, 3]) {
    useThreads(threads);
    const { search } = await runAuto(request, SOLVER);
    expect(search.used).toContain("multipliersLifted");
    paths.push([search.objective, search.bound, search.spent]);
  }
  expect(threadsOf(process.pid)).toBeGreaterThanOrEqual(before + 2);
  expect(paths[1]).toEqual(paths[0]);
});

test("free centers find one center for each of nine groups, from a start with all in one", () => {
  const points = Array.from({ length: 9 * 225 }, (_, at) => {
    const [group, place] = [Math.floor(at / 225), at % 225];
    return [100 * (group % 3) + (place % 15), 100 * Math.floor(group / 3) + Math.floor(place / 15)];
  });
  const workspace = workspaceOf({ data: { points }, model: { maxCenters: 9, capacity: 230 } }, TUNING);
  workspace.search.settings.warmStart = { centers: [0, 1, 2, 3, 4, 5, 6, 7, 8] };
  const { descent, levels } = levelsOf(workspace);
  expect(descent).toBeInstanceOf(FreeSearch);
  for (const _ of levels.improve());
  const middles = new Set(Array.from({ length: 9 }, (_, group) => 225 * group + 112));
  expect(new Set(workspace.search.incumbent.centers)).toEqual(middles);
});

test("among given sites, the search on cells alone comes close to the optimum", async () => {
  const { points } = townsFor(5, 3000, false);
  const sites = points
    .slice(0, 40)
    .map(({ coords }, at) => ({ coords, capacity: 300 + 10 * at, openingCost: 20 * at }));
  const request = { data: { points, sites }, model: { maxCenters: 8 } };
  const workspace = workspaceOf(request, TUNING);
  const { descent, levels } = levelsOf(workspace);
  expect(descent).toBeInstanceOf(SiteSearch);
  const first = workspace.search.objective;
  for (const _ of levels.improve());
  const { search: plain } = await runAuto(request, { gap: 0.001, timeLimit: 600 });
  expect(workspace.search.objective).toBeLessThan(first);
  expect(workspace.search.objective / plain.bound).toBeLessThan(1.005);
});

test("remote points do not spoil the multipliers of their cells", () => {
  const { points } = townsFor(6, 8000, false);
  const sites = points.slice(0, 200).map(({ coords }) => ({ coords }));
  for (const point of points.slice(-3)) point.coords = [point.coords[0] + 1e5, point.coords[1]];
  const workspace = workspaceOf(
    { data: { points, sites }, model: { maxCenters: 6 } },
    { ...TUNING, pointsPerCell: 20 },
  );
  const { root, levels } = levelsOf(workspace);
  for (const _ of levels.ascend());
  expect((root.best?.bound as number) / workspace.search.objective).toBeGreaterThan(0.95);
});

test("small clusters get no cells, and free centers are given up where a reach binds", () => {
  const data = townsFor(3, 2000, false);
  const start = (model) => {
    const workspace = workspaceOf({ data, model }, TUNING);
    return startOnCells(workspace, new Relocator(workspace));
  };
  expect(start({ maxCenters: 100 })).toBeNull();
  expect(start({ maxCenters: 10, maxDistance: 100 })?.descent).toBeInstanceOf(FreeSearch);
  expect(start({ maxCenters: 10, maxDistance: 5, outlierPenalty: 50 })?.descent).toBeInstanceOf(SiteSearch);
});

test("with no limit on centers, the many sites that gain a little do not spoil the bound", () => {
  const request = { data: townsFor(4, 100_000, false), model: { openingCost: 5000, capacity: 7500 } };
  const workspace = workspaceOf(request, { ...TUNING, pointsPerCell: 20 });
  const { root, levels } = levelsOf(workspace);
  for (const _ of levels.ascend());
  expect(root.bound / workspace.search.objective).toBeGreaterThan(0.975);
});
