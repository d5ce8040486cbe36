/** Reuse where clusters are large, so that the solve starts on cells. */

import { expect, test } from "vitest";
import { resolveModel } from "../../../shared/schema/model.js";
import { resolveSolver, type Solver } from "../../../shared/schema/solver.js";
import type { Reused } from "../../../shared/task.js";
import { buildProblem } from "../../../solver/costs/build-problem.js";
import { Search } from "../../../solver/engine/search.js";
import { runSearch } from "../../../solver/methods/run.js";
import { DEFAULT_TUNING } from "../../../solver/support/params.js";
import { townsFor } from "../coarse/towns.js";

const data = townsFor(1, 2000, true);
const tuning = { ...DEFAULT_TUNING, tabulatedPairs: 0, leastCells: 0, cellsPerCenter: 40 };
const MODEL = { maxCenters: 10, capacity: 430, outlierPenalty: 40 };

async function solve(model, solver: Solver, reused: Reused = {}, start?: Int32Array) {
  const lines: string[] = [];
  const emit = (event) => event.type === "log" && lines.push(event.line);
  const settings = resolveSolver({ timeLimit: 600, ...solver });
  const search = new Search(buildProblem(data, resolveModel(model)), settings, { emit, tuning, reused });
  const { multipliers, stoppedBy } = await runSearch(search, start && { assignment: start });
  expect(lines.join()).toMatch(/found on \d+ cells/);
  expect(stoppedBy).toBe("proof");
  const { objective, bound, incumbent } = search;
  return { objective, bound, incumbent: incumbent.assignment, left: { multipliers, centers: [incumbent.centers] } };
}

test("a solution that a job takes over survives its start on cells", async () => {
  const good = await solve(MODEL, { gap: 0.01 });
  // With a gap of 1, a job ends at its first solution.
  const alone = await solve(MODEL, { gap: 1 });
  const later = await solve(MODEL, { gap: 1 }, {}, good.incumbent);
  expect(alone.objective).toBeGreaterThan(1.001 * good.objective);
  expect(later.objective).toBeLessThanOrEqual(good.objective);
});

test.each([
  ["fewer centers", { ...MODEL, maxCenters: 8 }],
  ["more centers", { ...MODEL, maxCenters: 12 }],
  ["no outliers", { maxCenters: 10, capacity: 440 }],
  ["a required site", { ...MODEL, requiredSites: [7] }],
])("another job's centers and multipliers lead to a true bound with %s", async (_, model) => {
  const { left } = await solve(MODEL, { gap: 0.03 });
  const [alone, helped] = [await solve(model, { gap: 0.03 }), await solve(model, { gap: 0.03 }, left)];
  expect(Math.max(alone.bound, helped.bound)).toBeLessThanOrEqual(Math.min(alone.objective, helped.objective));
});
