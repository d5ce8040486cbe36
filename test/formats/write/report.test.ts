import { describe, expect, test } from "vitest";
import { solutionFile } from "../../../formats/write/index.js";
import { comparisonReport } from "../../../formats/write/report/compare.js";
import { savingOf } from "../../../formats/write/saving.js";
import { provenResult } from "../../support/result.js";
import { planOf, withoutSummary } from "./plans.js";
import { sheetsOf } from "./sheets.js";

const points = [0, 1, 10, 11, 30].map((x, at) => ({ id: "abcde"[at], coords: [x], weight: at + 1 }));
const plan = planOf({ points }, { capacity: 4, maxOutliers: 1, requiredSites: [2] }, [1, 1, 2, 2, null]);
const wordsOf = (html: string) =>
  html
    .replace(/<(style|svg)[\s\S]*?<\/\1>/g, "")
    .replace(/<[^>]*>/g, " ")
    .replace(/\s+/g, " ");
const read = async (given, job = {}) => wordsOf(await solutionFile("html", { ...given, job }));

describe("a job's report", () => {
  test("has the answer, the figures, the tables, the gap and the settings", async () => {
    const words = await read(plan, { label: "Plan B", solver: plan.solver, finishedAt: "2027-03-04T23:00:00Z" });
    for (const part of [
      "Plan B 4 March 2027",
      "2 centers (1 existing) serve 66.6% of the weight (4 of 5 points), at a distance of 0.5 on average by weight",
      "Mean distance 0.5 Greatest distance 1 Cost (weight × distance) 5 Proven gap 100.00%",
      "c existing 2 7 50.0% 0.57143 1 b 2 3 50.0% 0.33333 1",
      "Outliers Point Weight e 5",
      "Existing sites c",
      "Time limit (s) 60",
    ]) {
      expect(words).toContain(part);
    }
  });

  test("gives the settings and the reason in the words of the form, and leads with the goal", async () => {
    const places = { points: [0, 1].map((lon) => ({ lat: 0, lon })) };
    const model = { goal: "centers", minCoverage: 0.9, maxDistance: 300 } as const;
    const words = await read(planOf(places, model, [0, 0]));
    expect(words).toMatch(/Greatest distance 111.20 km Outliers 0 Proven gap/);
    for (const part of ["Goal Fewest centers", "Min coverage 90%", "Max distance 300 km"])
      expect(words).toContain(part);
    const reason = "Raise maxCenters, or use the goal coverage.";
    expect(await read(planOf(places, model, null, { infeasibleReason: reason }))).toContain(
      "“Max centers”, or use the goal “Most covered”",
    );
  });

  test("is the same for a result of format 1", async () => {
    expect(await read({ ...plan, result: withoutSummary(plan.result) })).toBe(await read(plan));
  });

  test("marks the points that make a problem infeasible", async () => {
    const html = await solutionFile("html", planOf({ points }, {}, null, { infeasiblePoints: [4] }));
    expect(wordsOf(html)).toMatch(/Infeasible: Too few centers.*no center can take Point Weight e 5/);
    expect(html).toContain('class="infeasible"');
  });

  test("of costs alone has no map", async () => {
    const html = await solutionFile("html", planOf({ costs: [[3, 1]] }, { goal: "radius" }, [1]));
    expect(html).not.toContain('class="map');
    expect(wordsOf(html)).toMatch(/Shortest worst trip.*Minimised: greatest distance 1 .* site 1 /);
  });

  test("stays under 3 MB at 200,000 points, with 20,000 centers and as many outliers", async () => {
    const crowd = Array.from({ length: 200_000 }, (_, at) => ({
      lat: 35 + at / 10_000,
      lon: 38 * ((at * 0.618034) % 1),
    }));
    const assignment = crowd.map((_, at) => (at % 10 === 1 ? null : at - (at % 10)));
    const html = await solutionFile("html", planOf({ points: crowd }, { outlierPenalty: 1 }, assignment));
    expect(html.length).toBeLessThan(3_000_000);
    expect(wordsOf(html)).toMatch(/… and 19,800 more.*… and 19,970 more/);
  });
});

test("a comparison has both maps at one scale, though the data differs", () => {
  const html = comparisonReport(plan, planOf({ points: points.slice(0, 3) }, {}, [2, 2, 2]));
  const [first, second] = html.match(/class="scale" d="[^"]*"/g);
  expect(first).toBe(second);
  expect(wordsOf(html)).toContain("0 centers open and 1 closes, and 2 of 3 points move");
});

test("names stay text in every sheet of a workbook", async () => {
  const ids = ["=1+1", "007", "@SUM(A1)", "</t><f>1+1</f>", "1e3"];
  const data = { points: ids.map((id, at) => ({ id, coords: [at] })) };
  const sheets = await sheetsOf(await solutionFile("xlsx", planOf(data, {}, [0, 1, 2, 3, 4])));
  expect(sheets.Centers.slice(1).map(([id]) => id)).toEqual(ids);
  expect(sheets.Points.slice(1).map(([id, center]) => [id, center])).toEqual(ids.map((id) => [id, id]));
});

describe("the saving", () => {
  const data = { points, source: { reading: { used: { weight: "people" }, distanceUnit: "min" } } };
  const solved = (model, assignment) => provenResult({ data, model: { requiredSites: [0], ...model } }, assignment);

  test("with a penalty is told by the share served, and not by the mean, which rises", () => {
    const [before, after] = [
      [0, -1, -1, -1, -1],
      [0, 0, 2, 2, -1],
    ].map((assignment) => solved({ outlierPenalty: 2 }, assignment));
    expect(savingOf(after, before.result)).toEqual({
      figure: "Saving 43%",
      text:
        "The share of people served goes from 6.6% with the 1 existing site alone to 66.6%, " +
        "and the cost from 28 to 16 people × min, counting penalties.",
    });
  });

  test("gives no advice about a baseline that is infeasible", () => {
    const infeasibleReason = "No site within maxDistance 2000 can take 1 point. To clear this, raise maxDistance to 9.";
    expect(savingOf(solved({}, [0, 0, 2, 2, 4]), planOf(data, {}, null, { infeasibleReason }).result).text).toBe(
      "There is no solution with the 1 existing site alone. No site within “Max distance” 2,000 min can take 1 point.",
    );
  });
});
