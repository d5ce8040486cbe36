import { expect, test } from "vitest";
import { buildResult, INITIAL_STATE } from "../../../shared/result.js";
import { parseTask } from "../../../shared/validate/task.js";
import { withinAskedGap } from "../../../shared/words/proof.js";
import { causesIn, readableReason } from "../../../shared/words/reasons.js";
import { answerSentence } from "../../../shared/words/sentence.js";
import { costHelp, termsOf } from "../../../shared/words/terms.js";

const PLAIN = { points: [[0], [2], [10], [14], [50]] };
const reading = { used: { weight: "Population", demand: "pallets" }, distanceUnit: "min" };
const NAMED = {
  points: [40, 10, 30, 10, 10].map((weight) => ({ weight, demand: 2 })),
  costs: PLAIN.points.map(([from]) => PLAIN.points.map(([to]) => Math.abs(from - to))),
  source: { reading },
};
const [ALL, MOST] = [
  [0, 0, 2, 2, 4],
  [0, 0, 2, 2, -1],
];

/** `bound` is a share of the objective. */
function answerOf(data, model, assignment: number[] | null, bound: number | null = 1, more = {}, solver = {}) {
  const task = parseTask({ data, model, solver });
  const report = { assignment, state: INITIAL_STATE, seconds: 1, stoppedBy: "timeLimit" as const, ...more };
  const { objective } = buildResult(task, report);
  const state = { ...INITIAL_STATE, bound: bound === null || objective === null ? null : bound * objective };
  return { ...task, result: buildResult(task, { ...report, state }) };
}

const FEWEST = { goal: "centers", maxDistance: 5, minCoverage: 0.9 };
const COVER = { goal: "coverage", maxDistance: 5, maxCenters: 2 };
const RADIUS = { goal: "radius", maxCenters: 3 };
const INFEASIBLE = { stoppedBy: "proof", infeasibleReason: "Too few." };

test.each([
  [[NAMED, FEWEST, MOST], "2 centers put 90% of Population within 5 min. It is proven that 1 cannot."],
  [
    [NAMED, { ...FEWEST, minCoverage: 0.855 }, MOST],
    "2 centers put 90% of Population within 5 min. It is proven that 1 cannot serve 85.5%.",
  ],
  [
    [NAMED, FEWEST, ALL, 0.6],
    "3 centers put all 5 points within 5 min. It is proven that 1 cannot serve 90%, but 2 may be enough.",
  ],
  [
    [NAMED, { ...FEWEST, minCoverage: 1, requiredSites: [0] }, ALL],
    "3 centers (1 existing) put all 5 points within 5 min. It is proven that 2 (1 existing) cannot.",
  ],
  [[NAMED, FEWEST, MOST, 0.4], "2 centers put 90% of Population within 5 min. Fewer may be enough."],
  [
    [NAMED, { ...FEWEST, minCoverage: 0.5, requiredSites: [0, 2] }, MOST],
    "2 centers (2 existing) put 90% of Population within 5 min. The settings allow no fewer.",
  ],
  [
    [PLAIN, { goal: "centers", maxDistance: 50 }, [0, 0, 0, 0, 0]],
    "1 center puts all 5 points within a distance of 50. No plan has fewer.",
  ],
  [
    [NAMED, COVER, MOST],
    "2 centers put 90% of Population within 5 min. It is proven that no plan with at most 2 centers serves more.",
  ],
  [
    [NAMED, COVER, MOST, 0.555],
    "2 centers put 90% of Population within 5 min. It is proven that no plan with at most 2 centers serves more than 94.5%.",
  ],
  [
    [PLAIN, COVER, MOST, 0],
    "2 centers put 4 of 5 points (80%) within a distance of 5. A plan that serves more may exist.",
  ],
  [[NAMED, { ...COVER, maxCenters: 3 }, ALL], "3 centers put all 5 points within 5 min. No plan can serve more."],
  [
    [NAMED, RADIUS, ALL],
    "3 centers put all 5 points within 4 min. It is proven that no plan with at most 3 centers has a shorter worst trip.",
  ],
  [
    [NAMED, { ...RADIUS, minCenters: 2, maxOutliers: 2 }, MOST, 0.66666],
    "2 centers put 90% of Population (4 of 5 points) within 4 min. It is proven that no plan with 2 to 3 centers " +
      "that serves all but 2 points has a worst trip below 2.66 min.",
  ],
  [
    [NAMED, { maxCenters: 3, capacity: 4 }, ALL],
    "3 centers serve all 5 points, at 0.6 min on average by Population, with pallets of at most 4 at each center. " +
      "It is proven that no plan with at most 3 centers costs less.",
  ],
  [
    [PLAIN, { capacity: 3, minLoad: 2, openingCost: 1, outlierPenalty: 5 }, MOST, 0.9],
    "2 centers serve 4 of 5 points (80%), at a distance of 1.5 on average, with 2 to 3 points at each center. " +
      "It is proven that no plan saves more than 10.00% of the cost, counting opening costs and penalties.",
  ],
  [
    [{ ...PLAIN, sites: [{ coords: [2], capacity: 9 }] }, {}, [0, 0, 0, 0, 0], null],
    "1 center serves all 5 points, at a distance of 14 on average, with each site's capacity counting " +
      "points. No bound is proven, so a much better plan may exist.",
  ],
  [
    [PLAIN, { outlierPenalty: 1, openingCost: 9 }, [-1, -1, -1, -1, -1]],
    "No center opens, and no point is served. It is proven that no plan costs less, counting opening costs and penalties.",
  ],
  [
    [NAMED, { ...FEWEST, maxCenters: 1 }, null, null, INFEASIBLE],
    "It is proven that no plan with at most 1 center puts 90% of Population within 5 min.",
  ],
  [
    [PLAIN, { maxCenters: 2, capacity: 2 }, null, null, INFEASIBLE],
    "It is proven that no plan with at most 2 centers serves every point, with at most 2 points at each center.",
  ],
  [
    [PLAIN, { maxCenters: 1, requiredSites: [0, 1] }, null, null, INFEASIBLE],
    "It is proven that no plan with at most 1 center (2 existing) serves every point.",
  ],
  [
    [PLAIN, { maxCenters: 2, maxOutliers: 1 }, null],
    "When the time limit was reached, no plan with at most 2 centers had been found that serves all but 1 point. One may exist.",
  ],
])("the sentence says what was asked and what is proven: %#", (given, sentence) => {
  expect(answerOf(...given).result.sentence).toBe(sentence);
});

test("a result that was stored with no sentence gets one from its data, or from the reading", () => {
  const { result: whole, model } = answerOf(NAMED, FEWEST, MOST);
  const { sentence, terms: _, ...result } = whole;
  expect(answerSentence({ result, model, data: NAMED })).toBe(sentence);
  expect(answerSentence({ result, model, reading })).toBe(sentence);
  expect(answerSentence({ result, model })).toContain("90% of the weight within a distance of 5.");
  expect(answerSentence({ result: null, model })).toBe("");
});

test.each([
  [0.9217, "Within 8% of the best, as asked"],
  [0.92, "Within 8% of the best, as asked"],
  [0.9958, "Within 0.5% of the best, as asked"],
  [0.99995, null],
])("a search that stops at a gap that was asked for is not called optimal: %d", (bound, verdict) => {
  const answer = answerOf(PLAIN, { maxCenters: 3 }, ALL, bound, { stoppedBy: "proof" }, { gap: 0.1 });
  expect([answer.result.outcome, withinAskedGap(answer.result)]).toEqual(["optimal", verdict]);
  expect(answer.result.sentence).toContain(`${verdict ?? "on average"}. It is proven that no plan`);
});

test("the cost has a unit and a word of help", () => {
  const answer = answerOf(NAMED, { openingCost: 3 }, ALL);
  expect(termsOf(answer).costUnit).toBe("Population × min");
  expect(costHelp(termsOf(answer), answer.result)).toBe(
    "The cost is the sum of each served point's Population times its distance in min, plus opening costs.",
  );
  expect(termsOf(answerOf(PLAIN, {}, ALL)).costUnit).toBeNull();
  expect(termsOf({ result: null, data: { points: [{ lat: 1, lon: 2, weight: 3 }] } }).costUnit).toBe("weight × km");
});

test("a reason gets units and grouped digits, and the user's own text is left alone", () => {
  const causes =
    'No site within maxDistance 1500.25 can take 2 points ("maxDistance 5", "90210. To clear this, "). ' +
    "The minLoad of 2 sites (index 1234, 5678) is above 0.123456, but the total demand is 131132443.";
  const reason = `${causes} To clear all of this, raise maxDistance to 2000, and raise capacity to 13113.`;
  expect(readableReason(reason, "km")).toBe(
    'No site within maxDistance 1,500.25 km can take 2 points ("maxDistance 5", "90210. To clear this, "). ' +
      "The minLoad of 2 sites (index 1234, 5678) is above 0.123456, but the total demand is 131,132,443. " +
      "To clear all of this, raise maxDistance to 2,000 km, and raise capacity to 13,113.",
  );
  expect(readableReason(reason, null, { forFlags: true })).toMatch(/131,132,443.* to 2000, and .* to 13113\.$/);
  expect(causesIn(reason)).toBe(causes);
  expect(causesIn("The search proved that 2 centers cannot do: raise maxCenters. More.")).toMatch(/cannot do\.$/);
});
