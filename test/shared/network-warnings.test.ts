import { expect, test } from "vitest";
import { Instance } from "../../shared/instance.js";
import { resolveModel } from "../../shared/schema/model.js";
import { warningsFor } from "../../shared/warnings.js";

const placed = (all, each) => [0, 1].map((x) => ({ coords: [x], id: "AB"[x], ...all, ...each?.[x] }));
const dataOf = (point = {}, site = {}, each?) => ({ points: placed(point), sites: placed(site, each) });
const ORDERS = { demands: { orders: 2 } };
const ONLY_POINTS = { points: [[0], [1], [3]] };
const RADIUS = { goal: "radius", maxCenters: 1 };

function warnings(given, data = dataOf(), solver = {}) {
  const model = resolveModel(given);
  return warningsFor({ data, model, solver }, new Instance(data, model), {
    isRestricted: false,
    provedNone: false,
  }).map(({ code, message }) => `${code}: ${message}`);
}

test.each([
  [{ moveCost: 1 }, /no_effect: moveCost .* no point has a currentSite/],
  [{ budget: 9 }, /no_effect: model.budget .* there are none/],
  [{ budget: 4, openingCost: 4, maxCenters: 1 }, /no_effect: model.budget .* more than 4 /],
  [{ rate: 1, minCharge: 5, maxDistance: 5 }, /no_effect: model.rate/],
  [{}, /no_effect: The closing costs .* required/, dataOf({}, { closingCost: 1, required: true })],
  [{ groups: [{ name: "West", sites: [0, 1], max: 2 }] }, /no_effect: The group "West" has no effect/],
  [{ groups: [{ sites: [0, 1], min: 1 }], requiredSites: [1] }, /The group \(A, B\) has no effect/],
  [{}, /no_effect: The further demand for "orders" .* nothing limits it/, dataOf(ORDERS)],
  [{ capacities: { orders: 4 } }, /capacities for "orders" .* room for all/, dataOf(ORDERS)],
  [
    { capacities: { orders: 9 } },
    /model.capacities has no effect on "orders"/,
    dataOf(ORDERS, { capacities: { orders: 3 } }),
  ],
  [
    { minLoads: { orders: 9 } },
    /model.minLoads has no effect on "orders"/,
    dataOf(ORDERS, { minLoads: { orders: 1 } }),
  ],
  [{ splitDemand: true, capacity: 1 }, /splitDemand .* every point's own split/, dataOf({ split: false })],
  [{ splitDemand: true, capacity: 2, maxOutliers: 1 }, /splitDemand .* no capacity or least load/],
  [
    {
      capacity: 1,
      fixedAssignments: [
        [0, 0],
        [1, 1],
      ],
    },
    /Letting points be divided .* fixed/,
    dataOf({ split: true }),
  ],
  [{ ...RADIUS, rate: 2 }, /only_breaks_ties: .* model.rate/],
  [{ ...RADIUS, minCharge: 2 }, /only_breaks_ties: .* minCharge/],
  [{ ...RADIUS, moveCost: 2 }, /only_breaks_ties: .* moveCost/, dataOf({ currentSite: 0 })],
  [RADIUS, /only_breaks_ties: .* unitCost/, dataOf({}, { unitCost: 1 })],
  [RADIUS, /only_breaks_ties: .* closingCost/, dataOf({}, { closingCost: 1 })],
  [{ capacity: 5, volumeScale: 2 }, /weights as demands/, dataOf({ weight: 9 })],
])("%j has one warning", (model, warning, data = undefined) => {
  expect(warnings(model, data)).toEqual([expect.stringMatching(warning)]);
});

test.each([
  ["a move has a price", { moveCost: 1 }, dataOf({ currentSite: 0 })],
  [
    "a budget makes opening costs count under any goal",
    { ...RADIUS, budget: 3, openingCost: 1 },
    dataOf({}, {}, [{ openingCost: 4 }]),
  ],
  ["a group limits", { groups: [{ sites: [0, 1], max: 1 }] }],
  ["scaled volumes no longer fit", { splitDemand: true, capacities: { orders: 4 }, volumeScale: 1.1 }, dataOf(ORDERS)],
  ["a part of a point can complete a share", { splitDemand: true, minCoverage: 0.7 }],
  ["a fixed point cannot be left out", { outlierPenalty: 0, fixedAssignments: [[0, 0]] }],
  ["a group opens a site that needs a load", { outlierPenalty: 0, minLoad: 1, groups: [{ sites: [0], min: 1 }] }],
  ["serving a point saves a closing cost", { outlierPenalty: 0, minLoad: 1 }, dataOf({}, { closingCost: 9 })],
  ["a further capacity needs more centers", { goal: "centers", capacities: { orders: 3 } }, dataOf(ORDERS)],
  ["a group limits the centers", { goal: "radius", groups: [{ sites: [0, 1, 2], max: 1 }] }, ONLY_POINTS],
  ["a budget limits the centers", { goal: "radius", openingCost: 1, budget: 1 }, ONLY_POINTS],
  ["demands of 2 are not 1 at half the volume", { capacity: 5, volumeScale: 0.5 }, dataOf({ weight: 9, demand: 2 })],
])("there is none where %s", (_, model, data = undefined) => {
  expect(warnings(model, data)).toEqual([]);
});

test("a certificate warns of the rules that it leaves out", () => {
  const model = { budget: 3, openingCost: 2, capacities: { orders: 3 } };
  expect(warnings(model, dataOf(ORDERS), { certificate: true })).toEqual([
    expect.stringMatching(/^weak_certificate: .* the further demands and the budget,/),
  ]);
  expect(warnings({ openingCost: 2 }, dataOf(), { certificate: true })).toEqual([]);
});
