/** `auto`'s own bound and heuristics reach a narrow gap on each rule of network design, within a limit of work. */

import { expect, test } from "vitest";
import { FAMILIES, networkOf } from "../../../bench/network/families.js";
import { checkAssignment } from "../../../shared/check.js";
import { Instance } from "../../../shared/instance.js";
import { parseTask } from "../../../shared/validate/index.js";
import { buildProblem } from "../../../solver/costs/build-problem.js";
import { Search } from "../../../solver/engine/search.js";
import { Workspace } from "../../../solver/engine/workspace.js";
import { runSearch } from "../../../solver/methods/run.js";
import { allocationOf } from "../../../solver/model/solution.js";
import { assign } from "../../../solver/primal/assign.js";
import { DEFAULT_TUNING } from "../../../solver/support/params.js";

const STEPS = {
  "two capacities": "furtherLoadsPriced",
  "least orders": "furtherLoadsPriced",
  regions: "sitesPriced",
  budget: "sitesPriced",
};

async function solve(request, gap, tuning = {}) {
  const { data, model, solver } = parseTask({ ...request, solver: { gap, timeLimit: 600 } });
  const log = [];
  const search = new Search(buildProblem(data, model), solver, {
    tuning: { ...DEFAULT_TUNING, highsOnCore: false, ...tuning },
    work: 2e9,
    emit: ({ line }) => log.push(line),
  });
  const { stoppedBy } = await runSearch(search);
  const allocation = allocationOf(search.problem, search.incumbent);
  const { objective } = checkAssignment(new Instance(data, model), allocation.assignment, allocation);
  expect(stoppedBy).toBe("proof");
  expect(objective / search.objective).toBeCloseTo(1, 9);
  expect(search.used).not.toContain("highsRan");
  return { search, allocation, log: log.join("\n") };
}

test.each(Object.keys(FAMILIES))("%s", async (family) => {
  const { search, allocation } = await solve(networkOf(family, 120, family === "mixed" ? 45 : 18, 1), 0.01);
  expect(search.used).toContain(STEPS[family] ?? "root");
  if (family === "split demand") expect(allocation.splits.length).toBeGreaterThan(0);
});

test.each(["split demand", "mixed"])("cells find the first solution of a large input: %s", async (family) => {
  const { log } = await solve(networkOf(family, 4000, 45, 2), 0.1, { leastCells: 500, tabulatedPairs: 0 });
  expect(log).toMatch(/found on \d+ cells/);
});

test("with too many rows for the linear program, the flow keeps both capacities", () => {
  const { data, model, solver } = parseTask(networkOf("two capacities", 120, 18, 1));
  const workspace = new Workspace(
    new Search(buildProblem(data, model), solver, { tuning: { ...DEFAULT_TUNING, sharingRows: 0 } }),
  );
  const { assignment, shares } = assign(workspace, [0, 1, 2, 3, 4, 5, 6]);
  expect(shares).toBeUndefined();
  const { centers } = checkAssignment(new Instance(data, model), assignment);
  expect(
    Math.max(...centers.map(({ site, loads }) => loads.orders / data.sites[site].capacities.orders)),
  ).toBeGreaterThan(0.95);
});
