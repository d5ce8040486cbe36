import { expect, test } from "vitest";
import { lagrangianBound, nestedGroups } from "../../shared/certificate.js";
import { Instance } from "../../shared/instance.js";
import { buildResult, INITIAL_STATE } from "../../shared/result.js";
import { resolveModel } from "../../shared/schema/model.js";
import { parseTask } from "../../shared/validate/task.js";
import { verifyResult } from "../../shared/verify.js";

const task = parseTask({
  data: { points: [[0], [1], [10], [11], [50]] },
  model: { maxCenters: 2, capacity: 2, outlierPenalty: 5 },
});
const RESULT = {
  outcome: "optimal",
  objective: 7,
  bound: 7,
  gap: 0,
  cost: { assignment: 2, opening: 0, outliers: 5 },
  centers: [0, 2].map((site) => ({ site, id: null, size: 2, load: 2 })),
  assignment: [0, 0, 2, 2, null],
  outliers: [4],
  certificate: { bound: 7, multipliers: [3, 3, 3, 3, 5] },
};

test("a true result passes", () => {
  expect(verifyResult(task, RESULT)).toEqual({ faults: [], objective: 7, certifiedBound: expect.closeTo(7, 9) });
});

test.each([
  [{ assignment: [0, 0, 0, 2, null] }, "site 0 holds 3"],
  [{ assignment: [0, 1, 2, 2, null] }, "3 centers are open"],
  [{ assignment: [0, 2, 0, 2, null] }, "objective is 7, but the assignment costs 25"],
  [{ assignment: [0, 0, 2, 2, -1] }, "does not exist"],
  [{ assignment: [0, 0, 2, 2] }, "4 points are assigned"],
  [{ assignment: null }, "no assignment"],
  [{ objective: 6.99999 }, "objective is 6.99999"],
  [{ cost: { assignment: 1, opening: 1, outliers: 5 } }, "cost.assignment is 1"],
  [{ outliers: [] }, "outliers does not list"],
  [{ centers: RESULT.centers.map((center) => ({ ...center, load: 1 })) }, "centers should hold"],
  [{ centers: [...RESULT.centers, { site: 4, id: null, size: 0, load: 0 }] }, "3 centers are open"],
  [{ centers: [...RESULT.centers, RESULT.centers[0]] }, "centers lists 3"],
  [{ bound: 7.1 }, "own solution costs only 7"],
  [{ bound: 6 }, "gap is 0, but"],
  [{ bound: 3.5, gap: 0.5 }, "outcome is optimal, but its gap"],
  [{ bound: null }, "has no bound"],
  [{ outcome: "infeasible" }, "but there is a solution"],
  [{ certificate: { bound: 7.0001, multipliers: [3, 3, 3, 3, 5] } }, "multipliers prove only 6.99"],
  [{ certificate: { bound: 7, multipliers: [1, 1, 1, 1, 5] } }, "multipliers prove only 2.99"],
  [{ certificate: { bound: 7, multipliers: [3, 3] } }, "has 2 multipliers"],
  [{ certificate: { bound: 7, multipliers: [3e17, 3e17, 3e17, 3e17, 5] } }, "multipliers prove only 0"],
  [{ certificate: { bound: 7, multipliers: Array(5).fill(1e308) } }, "multipliers prove only"],
])("%j is refused", (change, fault) => {
  expect(verifyResult(task, { ...RESULT, ...change }).faults.join("\n")).toContain(fault);
});

const network = parseTask({
  data: {
    points: [0, 10].map((x) => ({ coords: [x], demand: 4, demands: { orders: 2 } })),
    sites: [{ coords: [1], capacity: 3, unitCost: 2 }, [10], { coords: [50], closingCost: 7 }],
  },
  model: { splitDemand: true, openingCost: 1 },
});
const sharesOf = (first: number) => [
  { site: 0, share: first },
  { site: 1, share: 1 - first },
];
const plan = { assignment: [0, 1], splits: [{ point: 0, shares: sharesOf(0.75) }], idle: [2] };
const networkResult = () => buildResult(network, { ...plan, state: INITIAL_STATE, stoppedBy: "cancel", seconds: 0 });

test("a true result with a divided point and an idle center passes", () => {
  expect(verifyResult(network, networkResult())).toMatchObject({ faults: [], objective: 7.75 });
});

test.each([
  ["site 0 holds 4", (own) => delete own.splits],
  ["site 0 holds 3.2", (own) => Object.assign(own.splits[0], { shares: sharesOf(0.8) })],
  ["objective is 7.75", (own) => Object.assign(own.splits[0], { shares: sharesOf(0.5) })],
  ["largest share of point 0 first", (own) => own.splits[0].shares.reverse()],
  ["the assignment costs 13.75", (own) => own.centers.pop()],
  ["the assignment costs 13.75", (own) => Object.assign(own.centers[2], { required: true })],
  ["centers should hold", (own) => Object.assign(own.centers[0].loads, { orders: 1 })],
  ["centers should hold", (own) => Object.assign(own.centers[0].loads, { pallets: 1 })],
  ["centers should hold", (own) => delete own.summary && delete own.centers[0].loads],
  ["costDetail should be", (own) => Object.assign(own.costDetail, { transport: 4.75, handling: 0 })],
  ["costDetail should be", (own) => Object.assign(own, { costDetail: null })],
])("a network's result that was tampered with is refused: %s", (fault, tamper) => {
  const result = structuredClone(networkResult());
  tamper(result);
  expect(verifyResult(network, result).faults.join("\n")).toContain(fault);
});

test.each([
  // The sites gain 9, 8 and 1 from the first point, and 1, 5 and 7 from the second.
  [{}, {}, 20 - 31],
  [{ excludedSites: [1] }, {}, 20 - 18],
  [{ groups: [{ sites: [0, 1], max: 1 }] }, {}, 20 - 21],
  [
    {
      groups: [
        { sites: [0, 1], max: 1 },
        { sites: [1, 2], max: 0 },
      ],
    },
    {},
    20 - 21,
  ],
  [
    {
      groups: [
        { sites: [0, 1, 2], max: 1 },
        { sites: [2], min: 1 },
      ],
    },
    {},
    20 - 8,
  ],
  [{ openingCost: 11 }, {}, 20 - 2],
  [{ openingCost: 11 }, { closingCost: 4 }, 12 + 20 - 10],
  [{ fixedAssignments: [[0, 2]], maxCenters: 1 }, {}, 9 + 10 - 7],
  [{ fixedAssignments: [[0, 2]], maxCenters: 1, capacity: 1.5 }, {}, 9 + 10 - 3.5],
  [{ rate: 2, minCharge: 3, maxCenters: 1 }, { unitCost: 1 }, 20 - 6],
])("the certificate's formula with %j and %j gives %d", (model, site, bound) => {
  const data = {
    costs: [
      [1, 2, 9],
      [9, 5, 3],
    ],
    sites: [site, site, site],
  };
  expect(lagrangianBound(new Instance(data, resolveModel(model)), [10, 10]).value).toBe(bound);
});

test("a group is left out of the bound only if it crosses one that is kept", () => {
  const groups = [
    [0, 1],
    [1, 2],
    [2, 3],
    [0, 1, 2, 3],
    [1, 0],
    [3, 4],
  ].map((sites) => ({ sites }));
  expect(nestedGroups(groups).map((group) => groups.indexOf(group))).toEqual([0, 2, 3, 4]);
});
