import { expect, test } from "vitest";
import { blobPoints } from "../../bench/instances.js";
import { resolveModel } from "../../shared/schema/model.js";
import { buildProblem } from "../../solver/build-problem.js";
import { reasonByCounting } from "../../solver/infeasible.js";
import { solveHere } from "../support/solve.js";

const line = (count: number) => Array.from({ length: count }, (_, x) => [x]);
const withDemands = (...demands: number[]) => demands.map((demand, x) => ({ coords: [x], demand }));

test.each([
  [
    { points: line(36) },
    { maxCenters: 3, capacity: 10, maxOutliers: 5 },
    "3 centers of capacity 10 hold 30, and 5 may be outliers, but there are 36 points: raise maxCenters, capacity or maxOutliers.",
  ],
  [
    { points: withDemands(4, 4, 4, 5) },
    { maxCenters: 1, capacity: 10, maxOutliers: 1 },
    "1 center of capacity 10 holds 10, and 1 may be an outlier, but even without the 1 largest the demand is 12: raise maxCenters, capacity or maxOutliers.",
  ],
  [
    { points: withDemands(6, 6, 6), sites: [{ coords: [0], capacity: 11 }, [1]] },
    { capacity: 10 },
    "The 2 largest centers that can open together hold at most 2 whole points, and no point may be an outlier, but there are 3 points: raise capacity or maxOutliers, or add sites.",
  ],
  [
    { points: withDemands(1, 12, 15) },
    { capacity: 10, maxOutliers: 1 },
    "The largest capacity that can open, 10, is below the demand of 2 points (index 1, 2), and 1 may be an outlier: raise capacity to at least 12, or maxOutliers to at least 2.",
  ],
  [
    { points: line(9), sites: [[0]] },
    { maxDistance: 2 },
    "No site within maxDistance 2 can take 6 points (index 3, 4, 5, 6, 7, …), and no point may be an outlier: raise maxDistance, add sites or raise maxOutliers to at least 6.",
  ],
  [
    { costs: [[1], [null]] },
    {},
    "No allowed site can take 1 point (index 1), and no point may be an outlier: allow more pairs in costs, add sites or raise maxOutliers to at least 1.",
  ],
  [
    { points: line(2), sites: [0, 1].map((x) => ({ coords: [x], required: true })) },
    { maxCenters: 1, outlierPenalty: 1 },
    "2 sites are required, but maxCenters is 1: raise maxCenters to 2, or require fewer sites.",
  ],
  [
    { points: line(2) },
    { maxCenters: 0 },
    "maxCenters is 0, so no point can be served, and no point may be an outlier: raise maxCenters, or raise maxOutliers to 2.",
  ],
  [
    { points: line(7) },
    { maxCenters: 2, maxDistance: 1 },
    "The search proved that 2 centers cannot serve all 7 points with no pair further apart than 1: raise maxCenters, maxDistance or maxOutliers. With an outlierPenalty and no maxOutliers, the answer shows which points do not fit.",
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
  const cost = (point: number, site: number) => {
    distances++;
    return problem.cost(point, site);
  };
  expect(reasonByCounting({ ...problem, cost })).toContain("can take 1 point (index 199999)");
  expect(distances).toBeLessThan(30 * points.length);
});
