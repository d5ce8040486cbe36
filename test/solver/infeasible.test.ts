import { expect, test } from "vitest";
import { networkProblem } from "../../bench/hunt/network.js";
import { planningProblem } from "../../bench/hunt/planning.js";
import { blobPoints } from "../../bench/instances.js";
import { resolveModel } from "../../shared/schema/model.js";
import { causesIn, readableReason } from "../../shared/words/reasons.js";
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
    "The 2 largest centers that can open together hold at most 2 whole points, and no point may be an outlier, but there are 3 points. To clear this, raise capacity to 12, or raise maxOutliers to 1, or set splitDemand to true, or add sites.",
  ],
  [
    { points: withDemands(1, 12, 15) },
    { capacity: 10, maxOutliers: 1 },
    "The largest capacity that can open, 10, is below the demand of 2 points (index 1, 2), and 1 may be an outlier. To clear this, raise capacity to 12, or raise maxOutliers to 2, or set splitDemand to true.",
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
function advisedIn(reason: string, model = {}) {
  const options = reason.split(/To clear (?:all of )?this, /)[1].split(", or ");
  const changes = options.map((words) => {
    const changed = {};
    for (const [, setting, kind, text] of words.matchAll(
      /(?:raise|lower|set) (\w+)(?: for "(\w+)")? to (true|[\d.e+-]*\d)/g,
    ))
      changed[setting] = kind ? { ...model[setting], ...changed[setting], [kind]: JSON.parse(text) } : JSON.parse(text);
    return changed;
  });
  return changes.filter((changed) => Object.keys(changed).length > 0);
}

test.each([
  ["planning", (seed: number) => planningProblem(seed, 6)],
  ["network design", (seed: number) => networkProblem(seed, 4)],
])("following any advice on %s clears every cause, and gives a solution where every pair is allowed", (_, draw) => {
  let [followed, solved] = [0, 0];
  for (let seed = 0; seed < 2500; seed++) {
    const { data, model } = draw(seed);
    const reason = explainByCounting(buildProblem(data, resolveModel(model)))?.infeasibleReason;
    if (!reason) continue;
    expect(bruteForce({ data, model }), `seed ${seed}: ${reason}`).toBeNull();
    expect(reason).not.toMatch(/NaN|undefined|Infinity|, \./);
    // Some causes lie in the data, such as a site's own limits, and the advice then says "and".
    if (/(this,|, and) (change|add|allow|list|require|exclude|fix|loosen) /.test(reason)) continue;
    for (const changes of advisedIn(reason, model)) {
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

const company = (own = {}, sites = {}) => ({
  points: ["Denver", "Boise", "Tulsa"].map((id, at) => ({
    id,
    coords: [100 * at],
    demand: 6,
    demands: { orders: 10 },
    ...own,
  })),
  sites: ["Reno", "Omaha", "Dallas"].map((id, at) => ({ id, coords: [100 * at], ...sites })),
});

test.each([
  [
    company(),
    { fixedAssignments: [[0, 0]], excludedSites: [0] },
    '"Denver" is fixed to "Reno", which is excluded. To clear this, exclude fewer sites or fix fewer points.',
  ],
  [
    company(),
    {
      fixedAssignments: [
        [0, 2],
        [2, 0],
      ],
      maxDistance: 220,
      circuity: 1.2,
    },
    '"Denver" is fixed to "Dallas", at a distance of 240, which is beyond maxDistance 220. The like holds for 1 more point ("Tulsa"). To clear this, raise maxDistance to 240, or fix fewer points. Which sites reach which points may call for more.',
  ],
  [
    { costs: [[1, null]] },
    { fixedAssignments: [[0, 1]] },
    "The point (index 0) is fixed to the site (index 1), but costs forbids that pair. To clear this, fix fewer points. Which sites reach which points may call for more.",
  ],
  [
    company(),
    {
      fixedAssignments: [
        [0, 0],
        [1, 0],
      ],
      capacities: { orders: 15 },
    },
    'The points fixed to "Reno" need 20 of "orders", but it holds 15. To clear this, raise capacities for "orders" to 20, or fix fewer points.',
  ],
  [
    company(),
    {
      fixedAssignments: [
        [0, 0],
        [1, 1],
      ],
      maxCenters: 1,
    },
    "2 sites are required or have fixed points, but maxCenters is 1. To clear this, raise maxCenters to 2, or require fewer sites or fix fewer points.",
  ],
  [
    company(),
    { requiredSites: [1], excludedSites: [1] },
    '"Omaha" is both required and excluded. To clear this, exclude fewer sites or require fewer sites.',
  ],
  [
    company(),
    { excludedSites: [0, 1, 2] },
    "The exclusions let no site open, and no point may be an outlier. To clear this, raise maxOutliers to 3, or exclude fewer sites.",
  ],
  [
    company(),
    { excludedSites: [0], maxDistance: 60, circuity: 1.2 },
    'No allowed site within maxDistance 60 can take 1 point ("Denver"), and no point may be an outlier. To clear this, raise maxDistance to 120, or raise maxOutliers to 1, or exclude fewer sites or add sites. Which sites reach which points may call for more.',
  ],
  [
    company(),
    { excludedSites: [0], capacity: 9 },
    "2 centers of capacity 9, the most that can open, hold at most 2 whole points, and no point may be an outlier, but there are 3 points. To clear this, raise capacity to 12, or raise maxOutliers to 1, or set splitDemand to true, or exclude fewer sites or add sites.",
  ],
  [
    company(),
    { groups: [{ name: "West", sites: [0, 1], max: 1 }], requiredSites: [0, 1] },
    'The group "West" has a max of 1, but in it 2 sites are required ("Reno", "Omaha"). To clear this, loosen the groups or require fewer sites. Which sites may open together may call for more.',
  ],
  [
    company(),
    { groups: [{ sites: [0, 1], min: 2 }], excludedSites: [0] },
    "The group (index 0) has a min of 2, but 1 of its 2 sites is excluded. To clear this, loosen the groups or exclude fewer sites. Which sites may open together may call for more.",
  ],
  [
    company(),
    {
      groups: [
        { sites: [0, 1], min: 2 },
        { sites: [2], min: 1 },
      ],
      maxCenters: 2,
    },
    "The groups need at least 3 centers, but maxCenters is 2. To clear this, raise maxCenters to 3, or loosen the groups.",
  ],
  [
    company(),
    { groups: [{ sites: [0, 1, 2], max: 1 }], capacity: 12 },
    "1 center of capacity 12, the most that can open, holds 12, and no point may be an outlier, but the total demand is 18. To clear this, raise capacity to 18, or raise maxOutliers to 1, or add sites.",
  ],
  [
    company(),
    { budget: 150, openingCost: 100, minCenters: 2 },
    "At least 2 centers must open, for 200 or more, but the budget is 150. To clear this, lower minCenters to 1, or raise budget to 200.",
  ],
  [
    company(),
    { budget: 250, openingCost: 100, capacity: 6 },
    "2 centers of capacity 6, the most that can open, hold 12, and no point may be an outlier, but the total demand is 18. To clear this, raise capacity to 12, or raise maxOutliers to 1, or raise budget to 300.",
  ],
  [
    company(),
    { capacities: { orders: 12 }, maxCenters: 2 },
    'For "orders", 2 centers of capacity 12 hold 24, and no point may be an outlier, but the total demand is 30. To clear this, raise maxCenters to 3, or raise maxOutliers to 1, or raise capacities for "orders" to 20.',
  ],
  [
    company(),
    { minLoads: { orders: 20 }, minCenters: 2 },
    'For "orders", at least 2 centers must open, with a minLoad of 40 in all, but the total demand is 30. To clear this, lower minCenters to 1, or lower minLoads for "orders" to 10.',
  ],
  [
    company({}, { capacity: 7 }),
    { volumeScale: 1.3, splitDemand: true },
    "3 centers of capacity 7 hold 21, and no point may be an outlier, but the total demand is 23.4. These demands are after volumeScale 1.3. To clear this, raise maxOutliers to 1, or lower volumeScale to 1.16, or add sites.",
  ],
  [
    company(),
    {
      groups: [
        [0, 1],
        [1, 2],
        [0, 2],
      ].map((sites) => ({ sites, min: 1, max: 1 })),
    },
    "The search proved that 3 centers cannot serve all 3 points with each group within its limits: raise maxOutliers, or loosen the groups. With the goal coverage and no limit on outliers, the answer shows which points do not fit.",
  ],
])("a network that is infeasible says why: case %#", async (data, model, reason) => {
  const { infeasibleReason } = await solveHere({ data, model }, { method: "mip" });
  expect(infeasibleReason).toBe(reason);
  expect(bruteForce({ data, model })).toBeNull();
  expect(causesIn(infeasibleReason)).not.toMatch(/raise|lower|fewer|loosen|splitDemand/);
});

test("a fixed point's distance gets its unit, and names stay as they are", () => {
  const reason =
    '"A 12345" is fixed to ": fix ", at a distance of 2400, which is beyond maxDistance 2200. To clear this, fix fewer points.';
  expect(causesIn(readableReason(reason, "km"))).toBe(
    '"A 12345" is fixed to ": fix ", at a distance of 2,400 km, which is beyond maxDistance 2,200 km.',
  );
});
