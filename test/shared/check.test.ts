import { describe, expect, test } from "vitest";
import { checkAssignment, InvalidSolutionError } from "../../shared/check.js";
import { Instance } from "../../shared/instance.js";
import { resolveModel } from "../../shared/schema/model.js";

const check = (data, model, assignment) => checkAssignment(new Instance(data, resolveModel(model)), assignment);
const line = { points: [[0], [1], [3]] };

describe("distances", () => {
  test.each([
    [undefined, 5],
    ["sqeuclidean", 25],
    ["manhattan", 7],
  ])("by metric %s", (metric, expected) => {
    expect(new Instance({ points: [[0, 0], { coords: [3, -4] }], metric }).distance(0, 1)).toBe(expected);
  });

  test("latitude and longitude give kilometres, across the date line too", () => {
    const points = [
      { lat: 0, lon: 179.5 },
      { lat: 0, lon: -179.5 },
      { lat: 90, lon: 12 },
    ];
    expect(new Instance({ points }).distance(0, 1)).toBeCloseTo(111.19508, 5);
    expect(new Instance({ points }).distance(0, 2)).toBeCloseTo(10007.55722, 5);
  });

  test("the unit mi gives miles", () => {
    const instance = new Instance({
      points: [
        { lat: 0, lon: 0 },
        { lat: 0, lon: 1 },
      ],
      unit: "mi",
    });
    expect([instance.unit, instance.distance(0, 1)]).toEqual(["mi", expect.closeTo(111.19508 / 1.609344, 5)]);
  });

  test("cosine is 1 − cos of the angle, whatever the lengths", () => {
    const instance = new Instance({
      points: [
        [1, 3],
        [0.1, 0.3],
        [-6, 2],
        [-1, -3],
        [-5, 5],
      ],
      metric: "cosine",
    });
    const [same, ...others] = [1, 2, 3, 4].map((site) => instance.distance(0, site));
    expect(same).toBe(0);
    expect(others).toEqual([1, 2, 1 - 10 / Math.sqrt(500)].map((value) => expect.closeTo(value, 12)));
  });

  test("a matrix has a row a point, and lends the points' ids to the sites only when it is square", () => {
    const points = [{ id: "a" }, { id: "b" }];
    const wide = new Instance({
      points,
      costs: [
        [1, 2, 3],
        [4, null, 6],
      ],
    });
    expect([wide.siteCount, wide.distance(1, 0), wide.distance(1, 1), wide.siteId(0)]).toEqual([3, 4, null, null]);
    expect(
      new Instance({
        points,
        costs: [
          [0, 1],
          [2, 0],
        ],
      }).siteId(1),
    ).toBe("b");
  });
});

test("weights price distances and outliers, and a site's own values override the model's", () => {
  const data = {
    points: [
      { coords: [1], weight: 2, demand: 3 },
      { coords: [2], demand: 0 },
      { coords: [50], weight: 4 },
    ],
    sites: [{ id: "used", coords: [0], capacity: 3, openingCost: 7 }, [9], { coords: [20], required: true }],
  };
  expect(check(data, { capacity: 1, openingCost: 100, outlierPenalty: 5 }, [0, 0, -1])).toEqual({
    objective: 131,
    cost: { assignment: 4, opening: 107, outliers: 20 },
    costDetail: { transport: 4, handling: 0, moves: 0, opening: 107, closing: 0, outliers: 20 },
    centers: [
      { site: 0, id: "used", size: 2, load: 3 },
      { site: 2, id: null, size: 0, load: 0 },
    ],
    outliers: [2],
    distances: Float64Array.of(1, 2, Infinity),
  });
});

test("rounding error breaks neither a capacity nor a radius", () => {
  const points = [
    { coords: [0.1], demand: 0.1 },
    { coords: [0.4], demand: 0.2 },
  ];
  expect(check({ points }, { capacity: 0.3, maxDistance: 0.3 }, [0, 0]).centers).toHaveLength(1);
});

test("rounding error breaks neither a minimum load nor a coverage", () => {
  const points = [0.1, 0.7, 0.2].map((amount) => ({ coords: [0], demand: amount, weight: amount }));
  expect(check({ points }, { minLoad: 0.8, minCoverage: 0.8 }, [0, 0, -1]).centers[0].load).toBeLessThan(0.8);
});

test("minCenters opens the cheapest sites that may stay empty", () => {
  const sites = [{ openingCost: 9 }, { openingCost: 5 }, { openingCost: 1, minLoad: 1 }, { openingCost: 2 }];
  const { centers, cost } = check({ costs: [[0, 0, 0, 0]], sites }, { minCenters: 2 }, [0]);
  expect([centers.map(({ site }) => site), cost.opening]).toEqual([[0, 3], 11]);
});

test.each([
  ["cost", 13],
  ["coverage", 7],
  ["centers", 2],
  ["radius", 3],
])("the objective under the goal %s is %d, and the cost is the same", (goal, objective) => {
  const points = [[0], { coords: [3], weight: 3 }, { coords: [50], weight: 7 }];
  expect(check({ points }, { goal, openingCost: 2, maxOutliers: 1, requiredSites: [2] }, [0, 0, -1])).toMatchObject({
    objective,
    cost: { assignment: 9, opening: 4, outliers: 0 },
  });
});

test.each([
  ["2 points are assigned", line, {}, [0, 0]],
  ["site 3, which does not exist", line, {}, [0, 0, 3]],
  ["site -2, which does not exist", line, {}, [0, 0, -2]],
  ["forbidden", { costs: [[1, null]] }, {}, [1]],
  ["maxDistance is 2.9", line, { maxDistance: 2.9 }, [0, 0, 0]],
  ["maxDistance is 1", { costs: [[1 + 1e-12]] }, { maxDistance: 1 }, [0]],
  ["capacity is 2", line, { capacity: 2 }, [0, 0, 0]],
  ["maxCenters is 1", line, { maxCenters: 1 }, [0, 0, 2]],
  ["2 centers are open", { points: [[0]], sites: [[0], { coords: [1], required: true }] }, { maxCenters: 1 }, [0]],
  ["holds 1, and its minLoad is 2", line, { minLoad: 2 }, [0, 0, 2]],
  ["holds 0, and its minLoad is 1", line, { minLoad: 1, requiredSites: [1] }, [0, 0, 0]],
  ["minLoad is 2", { points: [[0]], sites: [{ coords: [0], minLoad: 2 }] }, { minLoad: 1 }, [0]],
  ["3 centers are open, and minCenters is 4", line, { minCenters: 4 }, [0, 0, 0]],
  ["1 centers are open, and minCenters is 2", line, { minCenters: 2, minLoad: 1 }, [0, 0, 0]],
  ["2 centers are open, and maxCenters is 1", line, { maxCenters: 1, requiredSites: [1] }, [0, 0, 0]],
  ["a weight of 2 of 10", { points: [[0], [1], { coords: [3], weight: 8 }] }, { minCoverage: 0.5 }, [0, 0, -1]],
  ["maxOutliers is 0", line, {}, [0, 0, -1]],
  ["maxOutliers is 1", line, { outlierPenalty: 1, maxOutliers: 1 }, [0, -1, -1]],
])("refuses a solution: %s", (message, data, model, assignment) => {
  expect(() => check(data, model, assignment)).toThrow(InvalidSolutionError);
  expect(() => check(data, model, assignment)).toThrow(message);
});

describe("network design", () => {
  const data = {
    points: [
      { coords: [0], demand: 4, weight: 2, demands: { orders: 3 }, currentSite: 1 },
      { coords: [10], demand: 2, demands: { constructor: 1 }, split: false },
    ],
    sites: [
      { coords: [1], unitCost: 0.5 },
      { coords: [10], capacities: { orders: 9 } },
      { coords: [50], closingCost: 7 },
    ],
  };
  const checked = (model, assignment, more = {}) =>
    checkAssignment(new Instance(data, resolveModel(model)), assignment, more);
  const divided = (point, ...shares) => ({
    splits: [{ point, shares: shares.map(([site, share]) => ({ site, share })) }],
  });
  const halves = divided(0, [0, 0.5], [1, 0.5]);
  const split = { splitDemand: true };

  test("each kind of money is priced apart, and only the goal cost counts it", () => {
    const model = { rate: 3, circuity: 2, minCharge: 4, moveCost: 5, volumeScale: 10, openingCost: 1 };
    expect(checked(model, [0, 1])).toMatchObject({
      objective: 279,
      cost: { assignment: 270, opening: 9, outliers: 0 },
      costDetail: { transport: 20 * 6 + 10 * 4, handling: 10, moves: 100, opening: 2, closing: 7, outliers: 0 },
      centers: [
        { load: 40, loads: { orders: 30, constructor: 0 } },
        { load: 20, loads: { orders: 0, constructor: 10 } },
      ],
    });
    expect(checked({ ...model, goal: "radius" }, [0, 1]).objective).toBe(2);
  });

  test("a center that serves nobody spares its closing cost, and counts in a group", () => {
    const { objective, centers } = checked({ groups: [{ sites: [2], min: 1 }], openingCost: 1 }, [0, 1], { idle: [2] });
    expect([objective, centers.map(({ size }) => size)]).toEqual([6, [1, 1, 0]]);
  });

  test("a part counts in proportion, also as an outlier", () => {
    const model = { ...split, capacity: 3, outlierPenalty: 8, maxOutliers: 1 };
    expect(checked(model, [0, 1], divided(0, [0, 0.5], [1, 0.25], [null, 0.25]))).toMatchObject({
      costDetail: { transport: 6, handling: 0.5, outliers: 4 },
      centers: [
        { size: 1, load: 2, loads: { orders: 1.5 } },
        { size: 2, load: 3 },
      ],
      outliers: [],
    });
  });

  test("a site's own limit on a further demand overrides the model's", () => {
    expect(checked({ capacities: { orders: 2 } }, [1, 1]).centers).toHaveLength(1);
  });

  test.each([
    ["does not allow", {}, halves],
    ["does not allow", split, divided(1, [1, 0.5], [0, 0.5])],
    ["does not exist", split, divided(2, [1, 0.5], [0, 0.5])],
    ["divided twice", split, { splits: [...halves.splits, ...halves.splits] }],
    ["two or more different places", split, divided(0, [0, 0.5], [0, 0.5])],
    ["not above 0", split, divided(0, [0, 1.5], [1, -0.5])],
    ["add up to 0.9", split, divided(0, [0, 0.5], [1, 0.4])],
    ["where its largest share is", split, divided(0, [1, 0.6], [0, 0.4])],
    ["maxDistance is 9", { ...split, maxDistance: 9 }, halves],
    ["0.25 points are outliers", split, divided(0, [0, 0.75], [null, 0.25])],
    ["minCoverage is 0.9", { ...split, minCoverage: 0.9 }, divided(0, [0, 0.75], [null, 0.25])],
    ["holds 3 of orders, and its capacity is 2", { capacities: { orders: 2 } }, {}],
    ["holds 0 of orders, and its minLoad is 1", { minLoads: { orders: 1 } }, {}],
    ["holds 6, and its capacity is 5", { capacity: 5, volumeScale: 1.5 }, {}],
    ["is 2 from site 0", { maxDistance: 1.5, circuity: 2 }, {}],
    ['group "West" are open, and its max is 1', { groups: [{ name: "West", sites: [0, 1], max: 1 }] }, {}],
    ["its min is 2", { groups: [{ sites: [1, 2], min: 2 }] }, {}],
    ["site 1 is open, and is excluded", { excludedSites: [1] }, {}],
    ["site 2 is open, and is excluded", { excludedSites: [2] }, { idle: [2] }],
    ["site 3 is open, and does not exist", {}, { idle: [3] }],
    ["site 2 holds 0", { minLoad: 1 }, { idle: [2] }],
    ["fixed to site 1", { fixedAssignments: [[0, 1]] }, {}],
    ["fixed to site 0", { ...split, fixedAssignments: [[0, 0]] }, halves],
    ["the budget is 5", { goal: "centers", openingCost: 3, budget: 5 }, {}],
  ])("it refuses: %s", (defect, model, more) => {
    expect(() => checked(model, [0, 1], more)).toThrow(defect);
  });
});
