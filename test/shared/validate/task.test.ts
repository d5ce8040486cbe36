import { expect, test } from "vitest";
import type { InputError } from "../../../shared/errors.js";
import { DEFAULT_LIMITS } from "../../../shared/limits.js";
import { packJob, parseJson, parseTask } from "../../../shared/validate/index.js";

const data = {
  points: [
    [0, 0],
    [3, 4],
  ],
};
const place = { lat: 1, lon: 2 };

function refusalOf(run: () => unknown) {
  try {
    run();
  } catch (error) {
    return error as InputError;
  }
  throw new Error("it was accepted");
}

test.each<[string, string, unknown]>([
  ["", "The request must be an object, not a list", []],
  ["/model/outlierPenalty", 'cannot go with goal "coverage"', { data, model: { goal: "coverage", outlierPenalty: 0 } }],
  ["/solver/certificate", 'goal "radius"', { data, model: { goal: "radius" }, solver: { certificate: true } }],
  ["/model/requiredSites", "names site 2", { data, model: { requiredSites: [0, 2] } }],
  ["/model/goal", "must be one of cost, coverage, centers, radius", { data, model: { goal: "cover" } }],
  ["/model/minCoverage", "must be at most 1", { data, model: { minCoverage: 90 } }],
  ["/data/points/0", "zero vector", { data: { ...data, metric: "cosine" } }],
  ["/data/sites/1", "zero vector", { data: { points: [[1]], sites: [[2], [0]], metric: "cosine" } }],
  ["/data/metric", "cosine compares vectors", { data: { points: [place], metric: "cosine" } }],
  ["/data/unit", "has no effect", { data: { ...data, unit: "mi" } }],
  ["/data", "data is required", {}],
  ["/data", "must be an object or a string, not 5", { data: 5 }],
  ["/data", "not null", { data: null }],
  ["/modle", "not a known field", { data, modle: null }],
  ["/data/points/1", "not null", { data: { points: [[0], null] } }],
  ["/data", "only a service", { data: "ds_1" }],
  ["/modle", 'did you mean "model"', { data, modle: {} }],
  ["/maxCenters", 'belongs inside "model"', { data, maxCenters: 2 }],
  ["/points", 'belongs inside "data"', { points: [] }],
  ["/model/max_centres", 'did you mean "maxCenters"', { data, model: { max_centres: 2 } }],
  ["/model/k", 'did you mean "maxCenters"', { data, model: { k: 2 } }],
  ["/model/penalty", 'did you mean "outlierPenalty"', { data, model: { penalty: 2 } }],
  ["/model/a~1b~0", "not a known field", { data, model: { "a/b~": 2 } }],
  ["/model/__proto__", "not a known field", { data, model: JSON.parse('{"__proto__": {"capacity": 1}}') }],
  ["/constructor", "not a known field", { data, constructor: {} }],
  ["/data/points/0/__proto__", "not a known field", JSON.parse('{"data": {"points": [{"__proto__": 1}]}}')],
  ["/model/maxCenters", "must be a whole number, not 2.5", { data, model: { maxCenters: 2.5 } }],
  ["/model/capacity", 'must be a number, not "3"', { data, model: { capacity: "3" } }],
  ["/model/capacity", "must be at least 0, not -1", { data, model: { capacity: -1 } }],
  ["/priority", "must be at most 10", { data, priority: 11 }],
  ["/label", "valid Unicode", { data, label: "\ud800" }],
  ["/webhook/url", "http or https", { data, webhook: { url: "ftp://a.example" } }],
  ["/webhook/secret", "whsec_", { data, webhook: { url: "https://a.example", secret: "short" } }],
  ["/data/points", "must not be empty", { data: { points: [] } }],
  ["/data/points", "unless costs are given", { data: { sites: [[0]] } }],
  [
    "/data/points/1/1",
    'data.points[1][1] must be a number, not "x"',
    {
      data: {
        points: [
          [0, 0],
          [0, "x"],
        ],
      },
    },
  ],
  ["/data/points/0/0", "too large a number", { data: { points: [[Infinity]] } }],
  ["/data/points/0", "must be a list or an object, not null", { data: { points: [null] } }],
  ["/data/points/0/latitude", 'did you mean "lat"', { data: { points: [{ latitude: 1 }] } }],
  ["/data/points/0/lat", "at most 90", { data: { points: [{ lat: 91, lon: 0 }] } }],
  ["/data/sites/0/demand", "not a known field", { data: { ...data, sites: [{ coords: [0, 0], demand: 1 }] } }],
  ["/data/points/0", "has lat but no lon", { data: { points: [{ lat: 1 }] } }],
  ["/data/points/0", "has lon but no lat", { data: { points: [{ lon: 1 }], costs: [[0]] } }],
  ["/data/points/0", "has both", { data: { points: [{ ...place, coords: [1, 2] }] } }],
  ["/data/points/0", "needs coords", { data: { points: [{ id: "a" }] } }],
  ["/data/points/1", "has 1 coordinate, but points[0] has 2", { data: { points: [[0, 0], [1]] } }],
  ["/data/sites/0", "has lat and lon, but points[0] has 2 coordinates", { data: { ...data, sites: [place] } }],
  ["/data/metric", "haversine needs", { data: { ...data, metric: "haversine" } }],
  ["/data/metric", "no effect when costs", { data: { costs: [[0]], metric: "manhattan" } }],
  ["/data/costs/1", "has 1 columns, but the first row has 2", { data: { costs: [[0, 1], [1]] } }],
  ["/data/costs", "1 rows, but there are 2 points", { data: { ...data, costs: [[0, 1]] } }],
  ["/data/costs", "2 columns, but there are 1 sites", { data: { sites: [{}], costs: [[0, 1]] } }],
  ["/data/costs/0/1", "at least 0", { data: { costs: [[0, -1]] } }],
  ["/solver/cuts", 'no effect with method "auto"', { data, solver: { method: "auto", cuts: [] } }],
  ["/solver/cuts/0", "must be one of linking", { data, solver: { cuts: ["link"] } }],
  ["/solver/branchPriority", "no effect", { data, solver: { method: "mip", branchPriority: ["x", "y", "z"] } }],
  ["/solver/branchPriority", "each of", { data, solver: { branchPriority: ["x", "x", "z"] } }],
  ["/solver/warmStart/centers", "numbered 0 to 1", { data, solver: { warmStart: { centers: [2] } } }],
  ["/solver/timeLimit", "86,400 (SITEQ_MAX_TIME_LIMIT_SECONDS)", { data, solver: { timeLimit: 86_401 } }],
  ["/data/points", "overflow", { data: { points: [[-1e308], [1e308]] } }],
  ["/data/points", "overflow", { data: { points: [[0], [1e11]], metric: "sqeuclidean" } }],
  ["/data/points", "overflow", { data: { points: [{ ...place, weight: 1e17 }] } }],
  ["/data/points", "overflow", { data: { points: [{ coords: [1e200], weight: 0 }], sites: [[0]] } }],
  ["/data/costs", "forbid a pair with null", { data: { costs: [[1e30]] } }],
  ["/data/points/0/demand", "overflow", { data: { points: [{ coords: [0], demand: 1e300 }] } }],
  ["/data/sites/0/openingCost", "overflow", { data: { costs: [[0]], sites: [{ openingCost: 1e20 }] } }],
  ["/model/openingCost", "overflow", { data, model: { openingCost: 1e308 } }],
  [
    "/model/outlierPenalty",
    "overflow",
    { data: { points: [{ ...place, weight: 1e9 }] }, model: { outlierPenalty: 1e11 } },
  ],
])("%s: %s", (pointer, detail, request) => {
  const { status, errors } = refusalOf(() => parseTask(request));
  expect({ status, ...errors[0] }).toEqual({ status: 422, pointer, detail: expect.stringContaining(detail) });
});

test.each([
  { costs: [[1, null, 2]] },
  { costs: [[1], [2]], points: [{ id: "a", demand: 0 }, { id: "a" }], sites: [{ required: true }] },
  { points: [[0, 0], { coords: [1, 1], weight: 0.5 }], metric: "manhattan" },
  { points: [place], sites: [place], metric: "euclidean" },
  { points: [[1e200], [1e200]] },
])("the data %j is accepted", (accepted) => {
  expect(parseTask({ data: accepted }).data).toEqual(accepted);
});

test("the settings in force can be submitted again", () => {
  for (const solver of [{}, { cuts: [] }, { branchPriority: ["z", "y", "x"] }]) {
    const task = parseTask({ data, solver });
    expect(parseTask(task)).toEqual(task);
  }
});

test("the default time limit gives way to a lower limit", () => {
  expect(parseTask({ data }, { ...DEFAULT_LIMITS, timeLimitSeconds: 5 }).solver.timeLimit).toBe(5);
});

test("a million bad cells give twenty errors", () => {
  const costs = Array.from({ length: 1000 }, () => Array(1000).fill(-1));
  expect(refusalOf(() => parseTask({ data: { costs } })).errors).toHaveLength(20);
});

test("a refusal does not repeat control characters or long text", () => {
  const { message } = refusalOf(() => parseTask({ data, [`\x1b[2J\x9b${"x".repeat(1e5)}`]: 1 }));
  expect(message).toMatch(/^\P{Cc}{1,200}$/u);
});

test("the fingerprint follows the content, and not the order of fields", () => {
  const print = (request: object) => packJob(request, DEFAULT_LIMITS).fingerprint;
  const first = print({ data: { points: [place] }, model: { capacity: 1, maxCenters: 2 } });
  expect(print({ model: { maxCenters: 2, capacity: 1 }, data: { points: [{ lon: 2, lat: 1 }] } })).toBe(first);
  expect(print({ data: { points: [{ lat: 2, lon: 1 }] }, model: { capacity: 1, maxCenters: 2 } })).not.toBe(first);
});

test("JSON: a byte-order mark and brackets in strings are fine, and a fault quotes nothing", () => {
  const parse = (text: string | Buffer) => parseJson(Buffer.from(text), DEFAULT_LIMITS);
  const label = `"\\${"[".repeat(99)}`;
  expect(parse(`\ufeff${JSON.stringify({ label })}`)).toEqual({ label });
  expect(refusalOf(() => parse(Buffer.from([0x22, 0xff, 0x22]))).status).toBe(400);
  expect(refusalOf(() => parse('{"secret": hunter2}')).message).not.toContain("hunter");
});

test("an optional field that is null is the same as one left out, and the caller's request is not changed", () => {
  const url = "https://receiver.invalid/";
  const request = {
    data: { points: [{ id: null, ...place, coords: null, demand: null }], sites: null, metric: null, costs: null },
    model: null,
    solver: null,
    priority: null,
    webhook: { url, secret: null },
  };
  const before = structuredClone(request);
  const plain = { data: { points: [place] }, webhook: { url } };
  expect(packJob(request, DEFAULT_LIMITS)).toEqual(packJob(plain, DEFAULT_LIMITS));
  expect(request).toEqual(before);
});

const withPoint = (fields, site = {}) => ({
  points: [{ coords: [0], ...fields }, [5]],
  sites: [{ coords: [1], ...site }],
});
const orders = withPoint({ demands: { orders: 1e6 } });

test.each<[string, string, object, object?]>([
  ["/model/excludedSites", "names site 2, but the sites are numbered 0 to 1", data, { excludedSites: [0, 2] }],
  ["/model/groups/1/sites", "names site 2", data, { groups: [{ sites: [0] }, { sites: [2] }] }],
  ["/model/groups/0/sites", "names site 1 twice", data, { groups: [{ sites: [1, 0, 1] }] }],
  ["/model/groups/0/min", "above the group's max of 1", data, { groups: [{ sites: [0, 1], min: 2, max: 1 }] }],
  ["/model/fixedAssignments/0", "names point 2", data, { fixedAssignments: [[2, 0]] }],
  ["/model/fixedAssignments/0", "names site 1", orders, { fixedAssignments: [[1, 1]] }],
  ["/model/fixedAssignments/0", "must have 2 entries", data, { fixedAssignments: [[1]] }],
  [
    "/model/fixedAssignments/2",
    "an earlier entry fixes it to site 1",
    data,
    {
      fixedAssignments: [
        [0, 1],
        [0, 1],
        [0, 0],
      ],
    },
  ],
  ["/data/points/0/currentSite", "names site 1", withPoint({ currentSite: 1 })],
  ["/model/capacities", 'did you mean "orders"?', orders, { capacities: { Order: 1 } }],
  ["/model/minLoads", 'the names are "orders"', orders, { minLoads: { toString: 1 } }],
  ["/model/capacities", "no point has any", data, { capacities: { orders: 1 } }],
  [
    "/data/sites/0/capacities",
    'did you mean "orders"?',
    withPoint({ demands: { orders: 1 } }, { capacities: { ordrs: 1 } }),
  ],
  ["/data/sites/0/minLoads", "no point has any", withPoint({}, { minLoads: { orders: 1 } })],
  ["/data/points/0/demands", '"__proto__"', withPoint({ demands: JSON.parse('{"__proto__": 1}') })],
  ["/model/capacities", '"__proto__"', orders, { capacities: JSON.parse('{"__proto__": 1}') }],
  ["/data/points/0/demands", "a name must not be empty", withPoint({ demands: { "": 1 } })],
  ["/data/points/0/demands/orders", "at least 0", withPoint({ demands: { orders: -1 } })],
  ["/data/points", "21 different names", withPoint({ demands: { ...Array(21).fill(1) } })],
  ["/data/points/0/demands", "would overflow", withPoint({ demands: { orders: 1e15 } })],
  ["/data/sites/0/unitCost", "would overflow", withPoint({ weight: 1e10 }, { unitCost: 1e10 })],
  ["/data/sites/0/closingCost", "would overflow", withPoint({}, { closingCost: 1e20 })],
  ["/model/rate", "would overflow", data, { rate: 1e11, circuity: 1e9 }],
  ["/model/circuity", "would overflow", data, { rate: 0, circuity: 1e308 }],
  ["/model/minCharge", "would overflow", withPoint({ weight: 1e10 }), { minCharge: 1e10 }],
  ["/model/moveCost", "would overflow", data, { moveCost: 1e20 }],
  ["/model/volumeScale", "gives a cost", withPoint({}, { unitCost: 1e18 }), { volumeScale: 100 }],
  ["/model/volumeScale", "gives a demand", orders, { volumeScale: 1e9 }],
  ["/model/outlierPenalty", "would overflow", data, { volumeScale: 100, outlierPenalty: 1e18 }],
  ["/model/volumeScale", "above 0", data, { volumeScale: 0 }],
])("network design, %s: %s", (pointer, detail, data, model = {}) => {
  const { status, errors } = refusalOf(() => parseTask({ data, model }));
  expect({ status, ...errors[0] }).toEqual({ status: 422, pointer, detail: expect.stringContaining(detail) });
});

test("a further demand may have the name of any other property, and null leaves it out", () => {
  const task = parseTask({
    data: withPoint({ demands: { constructor: 2, cold: null } }),
    model: { capacities: { constructor: 3 } },
  });
  expect([task.data.points[0].demands, task.model.capacities].map(Object.entries)).toEqual([
    [["constructor", 2]],
    [["constructor", 3]],
  ]);
});
