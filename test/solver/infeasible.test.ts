import { expect, test } from "vitest";
import { planningProblem } from "../../bench/hunt/planning.js";
import { blobPoints } from "../../bench/instances.js";
import { resolveModel } from "../../shared/schema/model.js";
import { buildProblem } from "../../solver/costs/build-problem.js";
import { isInfeasibleByCounting } from "../../solver/techniques/infeasibility/causes.js";
import { explainByCounting } from "../../solver/techniques/infeasibility/index.js";
import { bruteForce } from "../support/brute-force.js";
import { solveHere } from "../support/solve.js";

const line = (count: number) => Array.from({ length: count }, (_, x) => [x]);
const withDemands = (...demands: number[]) => demands.map((demand, x) => ({ coords: [x], demand }));

test.each([
  [
    { points: line(36) },
    { maxCenters: 3, capacity: 10, maxOutliers: 5 },
    "3 centers of capacity 10 hold 30, and 5 may be outliers, but there are 36 points. To clear this, raise maxCenters to 4, or raise capacity to 11, or raise maxOutliers to 6.",
  ],
  [
    { points: withDemands(4, 4, 4, 5) },
    { maxCenters: 1, capacity: 10, maxOutliers: 1 },
    "1 center of capacity 10 holds 10, and 1 may be an outlier, but even without the 1 largest the demand is 12. To clear this, raise maxCenters to 2, or raise capacity to 12, or raise maxOutliers to 2.",
  ],
  [
    { points: withDemands(6, 6, 6), sites: [{ coords: [0], capacity: 11 }, [1]] },
    { capacity: 10 },
    "The 2 largest centers that can open together hold at most 2 whole points, and no point may be an outlier, but there are 3 points. To clear this, raise capacity to 12, or raise maxOutliers to 1, or add sites.",
  ],
  [
    { points: withDemands(1, 12, 15) },
    { capacity: 10, maxOutliers: 1 },
    "The largest capacity that can open, 10, is below the demand of 2 points (index 1, 2), and 1 may be an outlier. To clear this, raise capacity to 12, or raise maxOutliers to 2.",
  ],
  [
    { points: line(9), sites: [[0]] },
    { maxDistance: 2 },
    "No site within maxDistance 2 can take 6 points (index 3, 4, 5, 6, 7, …), and no point may be an outlier. To clear this, raise maxDistance to 8, or raise maxOutliers to 6, or add sites. Which sites reach which points may call for more.",
  ],
  [
    { costs: [[1], [null]] },
    {},
    "No allowed site can take 1 point (index 1), and no point may be an outlier. To clear this, raise maxOutliers to 1, or allow more pairs in costs or add sites. Which sites reach which points may call for more.",
  ],
  [
    { points: line(2), sites: [0, 1].map((x) => ({ coords: [x], required: true })) },
    { maxCenters: 1, outlierPenalty: 1 },
    "2 sites are required, but maxCenters is 1. To clear this, raise maxCenters to 2, or require fewer sites.",
  ],
  [
    { points: line(2) },
    { maxCenters: 0 },
    "maxCenters is 0, so no point can be served, and no point may be an outlier. To clear this, raise maxCenters to 1, or raise maxOutliers to 2.",
  ],
  [
    { points: line(7) },
    { maxCenters: 2, maxDistance: 1 },
    "The search proved that 2 centers cannot serve all 7 points with no pair further apart than 1: raise maxCenters, maxDistance or maxOutliers. With the goal coverage and no limit on outliers, the answer shows which points do not fit.",
  ],
])("an infeasible problem says why: case %#", async (data, model, reason) => {
  const run = await solveHere({ data, model }, { method: "mip" });
  expect(run).toMatchObject({ stoppedBy: "proof", infeasibleReason: reason, solutions: [], state: { bound: null } });
});

test("counting finds the one point out of reach among 200,000, with as many sites, in few distances", () => {
  const sites = blobPoints({ points: 200_000, blobs: 20, seed: 1 });
  const points = [...sites.slice(1).map(([x, y]) => [x + 0.001, y]), [1000, 1000]];
  const problem = buildProblem({ points, sites }, resolveModel({ maxDistance: 0.01 }));
  let distances = 0;
  const cost = problem.costs.of.bind(problem.costs);
  problem.costs.of = (point: number, site: number) => {
    distances++;
    return cost(point, site);
  };
  expect(explainByCounting(problem, () => true)?.infeasibleReason).toContain("can take 1 point (index 199999)");
  expect(distances).toBeGreaterThan(points.length - 1);
  expect(distances).toBeLessThan(30 * points.length);
});

/** The changes to the settings that a reason advises, read from its words. Each list is one way to clear it. */
function advisedIn(reason: string) {
  const options = reason.split(/To clear (?:all of )?this, /)[1].split(", or ");
  const changes = options.map((words) => [...words.matchAll(/(?:raise|lower) (\w+) to ([\d.e+-]*\d)/g)]);
  return changes
    .filter((found) => found.length > 0)
    .map((found) => Object.fromEntries(found.map(([, setting, value]) => [setting, Number(value)])));
}

test("following any advice clears every cause, and gives a solution where every pair is allowed", () => {
  let [followed, solved] = [0, 0];
  for (let seed = 0; seed < 2500; seed++) {
    const { data, model } = planningProblem(seed, 6);
    const reason = explainByCounting(buildProblem(data, resolveModel(model)))?.infeasibleReason;
    // Some causes lie in the data, such as a site's own limits, and the advice then says "and".
    if (!reason || /(this,|, and) (change|add|allow|list|require) /.test(reason)) continue;
    expect(bruteForce({ data, model }), `seed ${seed}`).toBeNull();
    for (const changes of advisedIn(reason)) {
      const changed = { ...resolveModel(model), ...changes };
      expect(isInfeasibleByCounting(buildProblem(data, changed)), `seed ${seed}: ${reason}`).toBe(false);
      followed++;
      if (reason.includes("may call for more")) continue;
      expect(bruteForce({ data, model: changed }), `seed ${seed}: ${reason}`).not.toBeNull();
      solved++;
    }
  }
  expect(followed).toBeGreaterThan(400);
  expect(solved).toBeGreaterThan(100);
});

test("two causes are both reported, with points by id, and each advised change has a solution", async () => {
  const points = [80, 30, 30, 30, 30, 30].map((demand, x) => ({ id: `town ${x}`, coords: [x], demand }));
  const model = { maxCenters: 2, capacity: 50 };
  const { infeasibleReason, infeasiblePoints } = await solveHere({ data: { points }, model }, {});
  expect(infeasibleReason).toMatch(/below the demand of 1 point \("town 0"\).* the total demand is 230\. To clear all/);
  expect(infeasiblePoints).toEqual([0]);
  const options = advisedIn(infeasibleReason);
  expect(options.map(Object.keys)).toEqual([["capacity"], ["maxOutliers"]]);
  for (const changes of options) {
    expect((await solveHere({ data: { points }, model: { ...model, ...changes } }, {})).objective).not.toBeNull();
  }
});
