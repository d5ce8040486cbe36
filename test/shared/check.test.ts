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
