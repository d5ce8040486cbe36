import { describe, expect, test } from "vitest";
import { describeResult } from "../../../cli/terminal/result.js";
import { resultsTable } from "../../../cli/terminal/rows.js";
import { describeJob, describeProgress } from "../../../cli/terminal/summary.js";
import { solutionFile } from "../../../formats/write/index.js";
import { fewerCentersNote } from "../../../formats/write/wording.js";
import { provenResult } from "../../support/result.js";

/** A degree of the equator apart. The heavy one is left out. */
const data = { points: [3, 1, 6].map((weight, lon) => ({ id: "ABC"[lon], lat: 0, lon, weight })), unit: "mi" };
const solved = (model) => provenResult({ data, model: { maxOutliers: 1, ...model } }, [0, 0, -1]);

test("a summary gives the share of the weight, the distances and the required centers", () => {
  expect(describeResult(solved({ requiredSites: [0] })).split("\n")).toEqual([
    "1 center (1 existing) serves 40% of the weight (2 of 3 points), at 17.27 mi on average by weight. " +
      "It is proven that no plan with the 1 existing site costs less.",
    "Optimal, proven in 1.00 s.",
    "",
    "Cost      69.093 weight × mi",
    "Gap       0% (proven lower bound 69.093)",
    "Centers   1 (1 required), serving 2 of 3 points and 40.0% of the weight",
    "Outliers  1",
    "Weight    4 of 10 is served",
    "Distance  weighted mean 17.27 mi, greatest 69.09 mi",
    "Within    10 mi  20 mi  30 mi  40 mi  50 mi  60 mi  70 mi",
    "Served    30.0%  30.0%  30.0%  30.0%  30.0%  30.0%  40.0%",
    "",
    "Center  Site  Points  Weight  Mean (mi)  Greatest (mi)",
    "A          0       2       4      17.27          69.09  required",
    "",
    "Outliers: #2",
  ]);
});

test.each([
  ["coverage", /weight left out +6\b/i, "weight left out"],
  ["centers", /centers +1\b/i, "centers"],
  ["radius", /greatest distance +69.09 mi/i, "greatest distance (mi)"],
])("under the goal %s, every line names it and none a cost", (goal, lead, heading) => {
  const { result, model } = solved({ goal });
  const texts = [
    describeResult({ result, model }).split("\n")[3],
    describeProgress({ ...result, seconds: 1, nodes: 0 }, goal, "mi"),
    describeJob({ id: "j", label: null, status: "completed", model, result }),
  ];
  for (const text of texts) expect(text).toMatch(lead);
  const table = resultsTable([{ ...result, index: 0, jobId: "j", params: {}, status: "completed", goal }]);
  expect(table.split(/ {2,}/)[3]).toBe(heading);
  expect(describeResult({ result, model }) + table).not.toMatch(/cost/i);
});

test("a table of several goals names each row's", () => {
  const rows = [undefined, "radius"].map((goal, index) => ({
    ...solved({ goal }).result,
    index,
    jobId: "j",
    params: {},
    status: "completed",
    goal,
    outlierCount: 1,
  }));
  expect(resultsTable(rows)).toMatch(/goal +outcome +objective .* served .*\n0 .* cost .* 40.0% .*\n1 .* radius /);
});

test("a result with no summary, as the first release stored them, is shown and written", async () => {
  const {
    result: { summary, sentence, terms, centers, ...rest },
    model,
  } = solved({});
  const result = { ...rest, centers: centers.map(({ site, id, size, load }) => ({ site, id, size, load })) };
  expect(describeResult({ result, model })).toContain("serving 2 of 3 points\nOutliers  1\n\nCenter  Site  Points\nA ");
  expect(resultsTable([{ ...result, index: 0, jobId: "j", params: {}, status: "completed" }])).toMatch(
    /outliers +time/,
  );
  expect([...(await solutionFile("geojson", { result, data, model }))].join("")).toContain('"size":2,"load":2}');
  expect((await solutionFile("xlsx", { result, data, model })).length).toBeGreaterThan(0);
});

describe("the note on fewer centers than allowed", () => {
  const note = (settings, changes = {}, siteCount = 3) => {
    const { result, model } = solved(settings);
    return fewerCentersNote({ ...result, ...changes }, model, siteCount);
  };

  test("says why", () => {
    expect(note({ maxCenters: 2, openingCost: 99 })).toMatch(/^1 center is open, of the 2 allowed.*cost to open/);
    expect(note({ maxCenters: 2, minLoad: 2 })).toContain("minLoad");
    expect(note({ maxCenters: 2, goal: "radius" })).toContain("greatest distance");
    expect(note({ maxCenters: 2 }, { outcome: "feasible" })).toContain("when it stopped");
    expect(note({ maxCenters: 2 }, {}, 1)).toContain("no more sites");
  });

  test.each([{}, { maxCenters: 1 }, { maxCenters: 2, goal: "centers" }])("is absent for %j", (settings) => {
    expect(note(settings)).toBeNull();
  });
});
