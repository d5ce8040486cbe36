import { expect, test } from "vitest";
import { Instance } from "../../shared/instance.js";
import { parseTask } from "../../shared/validate/task.js";
import { warningsFor } from "../../shared/warnings.js";

const line = { points: [[0], [1], [3]] };
const people = { points: [500, 700, 0].map((weight, x) => ({ coords: [x], weight })) };
const from = (used, data) => ({ ...data, source: { reading: { used } } });
const orders = { points: [1, 1, 900].map((demand, x) => ({ coords: [x], demand })) };
const depot = (own) => ({ sites: [{ coords: [0], ...own }] });
const ownValues = { ...line, sites: [{ coords: [0], capacity: 9, minLoad: 1, openingCost: 2 }] };

function warnings(model, data = line) {
  const task = parseTask({ data, model });
  const search = { isRestricted: false, provedNone: false };
  return warningsFor(task, new Instance(task.data, task.model), search).map(
    ({ code, message }) => `${code}: ${message}`,
  );
}

test.each([
  [{ outlierPenalty: 5, maxOutliers: 0 }, /no_effect: outlierPenalty .* maxOutliers is 0/],
  [{ outlierPenalty: 5, minCoverage: 1 }, /no_effect: outlierPenalty .* minCoverage is 1/],
  [{ minCoverage: 0.5, maxOutliers: 0 }, /no_effect: minCoverage/],
  [{ minCoverage: 1, maxOutliers: 2 }, /no_effect: maxOutliers/],
  [{ capacity: 600 }, /no_effect: capacity .* weights as demands/, people],
  [{}, /no_effect: capacity .* weights as demands/, { ...people, ...depot({ capacity: 600 }) }],
  [
    {},
    /"beds" have no effect, as they count points/,
    from({ capacity: "beds" }, { ...line, ...depot({ capacity: 9 }) }),
  ],
  [{ maxCenters: 1 }, /column "demand" has no effect.*--weight demand\)/, from({ demand: "demand" }, orders)],
  [{ maxCenters: 1 }, /--weight "Sales 2026"/, from({ demand: "Sales 2026" }, orders)],
  [{ maxCenters: 1 }, /The demand has no effect.* give it as the weight too/, orders],
  [{ goal: "radius", maxCenters: 1 }, /no capacity limits it. To limit it/, orders],
  [{}, /every weight is 0/, { points: [{ coords: [0], weight: 0 }] }],
  [{ goal: "radius" }, /only_breaks_ties: .* openingCost/, { ...line, ...depot({ openingCost: 2 }) }],
  [{}, /^input_guess: X may be degrees\.$/, { ...line, source: { reading: { warnings: ["X may be degrees."] } } }],
  [{ capacity: 2 }, /no_effect: model.capacity .* its own/, ownValues],
  [{ minLoad: 2 }, /no_effect: model.minLoad/, ownValues],
  [{ openingCost: 2 }, /no_effect: model.openingCost/, ownValues],
  [{ outlierPenalty: 0 }, /zero_outlier_penalty/],
  [{ minCoverage: 0 }, /zero_outlier_penalty/],
  [{ goal: "radius", maxCenters: 1, openingCost: 2 }, /only_breaks_ties: .* openingCost/],
  [{ goal: "centers", maxDistance: 1, minCoverage: 0.5, outlierPenalty: 2 }, /only_breaks_ties: .* outlierPenalty/],
  [{ goal: "centers", maxDistance: 1, outlierPenalty: 0 }, /trivial_goal: .* leaving every point out/],
  [{ goal: "radius", maxCenters: 1, minCoverage: 0 }, /trivial_goal: .* leaving every point out/],
  [{ goal: "centers" }, /trivial_goal: .* Set maxDistance or capacity/],
  [{ goal: "coverage", maxCenters: 2 }, /trivial_goal: .* Set maxDistance or capacity/],
  [{ goal: "coverage", maxCenters: 1 }, /trivial_goal: .* Set maxDistance/, { costs: [[1, 2]] }],
  [{ goal: "coverage", maxDistance: 1 }, /trivial_goal: .* Set maxCenters/],
  [{ goal: "radius" }, /trivial_goal: .* Set maxCenters/],
  [{ goal: "coverage", maxCenters: 1, maxDistance: 1, maxOutliers: 0 }, /trivial_goal: .* Raise maxOutliers/],
])("%j draws one warning, %s", (model, pattern, data?) => {
  expect(warnings(model, data)).toEqual([expect.stringMatching(pattern)]);
});

test.each([
  [{}],
  [{ maxCenters: 2, capacity: 100, openingCost: 1, outlierPenalty: 5, maxOutliers: 1, maxDistance: 9 }],
  [{ maxCenters: 2, capacity: 2 }, people],
  [{ maxCenters: 2, minCenters: 2, minLoad: 1, capacity: 2, requiredSites: [0] }],
  [{ maxCenters: 1, minCoverage: 0.5 }],
  [{ maxCenters: 1, minCoverage: 0.5, outlierPenalty: 0 }],
  [{ minCoverage: 1, maxOutliers: 1 }, people],
  [{ minCenters: 1, minLoad: 2, outlierPenalty: 0 }],
  [{ goal: "coverage", maxCenters: 1, maxDistance: 1 }],
  [{ goal: "coverage", maxCenters: 1, capacity: 2 }],
  [{ goal: "coverage", maxCenters: 1 }, { costs: [[1, null]] }],
  [{ goal: "centers" }, { ...line, pairs: [[0, 0, 1]] }],
  [{ goal: "centers", maxDistance: 1, minCoverage: 0.5 }],
  [{ goal: "centers" }, { ...line, ...depot({ capacity: 9 }) }],
  [{ capacity: 1000 }, orders],
  [{ minLoad: 2 }, orders],
  [{}, { points: orders.points.map((point) => ({ ...point, weight: point.demand })) }],
  [{ goal: "radius", maxCenters: 1, maxOutliers: 1 }],
  [{ goal: "radius", minLoad: 2 }],
])("%j draws none", (model, data?) => {
  expect(warnings(model, data)).toEqual([]);
});

test("a result repeats a bounded part of the reader's warnings", () => {
  const told = warnings({}, { ...line, source: { reading: { warnings: Array(200).fill("é".repeat(10_000)) } } });
  expect(told.at(-1)).toContain("180 more warnings");
  expect(told.join("").length).toBeLessThan(50_000);
});
