import { parse } from "csv-parse/sync";
import { describe, expect, test } from "vitest";
import { describeResult } from "../../../cli/terminal/result.js";
import { resultsTable } from "../../../cli/terminal/rows.js";
import { comparePlans } from "../../../formats/write/compare.js";
import { comparisonTables, describeChange } from "../../../formats/write/compare-text.js";
import { resultsCsvHeader, resultsCsvLine, solutionFile } from "../../../formats/write/index.js";
import { batchReport } from "../../../formats/write/report/batch.js";
import { baselineRequest, savingOf } from "../../../formats/write/saving.js";
import { fewerCentersNote } from "../../../formats/write/wording.js";
import { Instance } from "../../../shared/instance.js";
import { roundedCount } from "../../../shared/words/numbers.js";
import { provenResult } from "../../support/result.js";
import { DATA, MODEL, network, SPLITS, split } from "./networks.js";
import { planOf } from "./plans.js";
import { sheetsOf } from "./sheets.js";

const textOf = async (format, plan) => [...(await solutionFile(format, plan))].join("");
const PLAIN = { points: [[0], [1], [5]] };
const halved = (model = {}) =>
  planOf(PLAIN, { splitDemand: true, capacity: 2, ...model }, [0, 0, 2], { splits: [split(1, [0, 0.5], [2, 0.5])] });

describe("the sentence", () => {
  test("says the rules by name, and what the money counts", () => {
    const state = { bound: 700, rootBound: null, nodes: 0 };
    expect(planOf(DATA, MODEL, [0, 0, 1, null], { splits: SPLITS, idle: [3], state }).result.sentence).toBe(
      "3 centers (1 idle) serve 70% of pallets for a cost of 882.31, at 174.74 km on average by pallets, with pallets " +
        "of at most 70 at each center. The rules limit orders at each center, let points be divided (2 are), open at " +
        'most 1 of the group "Coast", keep Old closed, fix Ames to West, and allow 300 for opening. It is proven that ' +
        "no plan saves more than 20.67% of the cost, counting handling, moves, opening, closing, penalties and " +
        "transport at a rate of 0.01.",
    );
  });

  test("counts what is too many to name, and scopes a proof that there is no plan", () => {
    expect(planOf(DATA, { excludedSites: [0, 1, 2], volumeScale: 1.1 }, null).result.sentence).toMatch(
      /no plan serves every point, under rules that .* keep 3 sites closed, and multiply volumes by 1.1\.$/,
    );
  });

  test("counts a divided point once, and takes neither shares nor a scale for weights", () => {
    const { result } = halved({ volumeScale: 1.2 });
    expect(result.sentence).toMatch(
      /^2 centers serve all 3 points, at a distance of 0.83333 on average, with at most 2 points/,
    );
    expect(result.terms).toMatchObject({ weight: null, demand: null, volumeScale: 1.2 });
  });

  test.each([{ rate: 1 }, { minCharge: 2 }, { moveCost: 0 }, { budget: 5 }])("with %j the cost is money", (model) => {
    const data = { points: [{ lat: 0, lon: 0, weight: 2 }] };
    expect(planOf(data, {}, [0]).result.terms.costUnit).toBe("weight × km");
    expect(planOf(data, model, [0]).result.terms).toMatchObject({ costUnit: null, costKinds: expect.any(Array) });
  });
});

test("the terminal shows money by kind, loads against limits, changes from today and divided points", () => {
  const plan = network();
  const text = describeResult(plan, new Instance(plan.data, plan.model)).replace(/ {2,}/g, "|");
  for (const line of [
    "Centers|3, serving 3.25 of 4 points and 70.0% of pallets\nOutliers|0.75",
    "Opens|East\nCloses|Old\nMoves|1.25 points, 35.0% of pallets",
    "Transport|70 pallets, 174.74 km on average|122.31|13.9%\nHandling|70 pallets|95.00|10.8%",
    "West|0|2|25 of 70|10 of 10|",
    "Spare|3|0|0 of 70|0 of 12|-|-|idle",
    "Old|East|1|30\nWest|East|0.25|5",
    "Dale|(left out)|75.0%|-\nDale|East|25.0%|555.98 km",
  ]) {
    expect(text).toContain(line);
  }
  expect(describeResult(plan)).toMatch(/Opens +1 site/);
});

test("a count with parts is never rounded to a whole number", () => {
  expect([2.5815, 15.999, 0.001, 1 - 1e-12].map(roundedCount)).toEqual([2.58, 15.99, 0.01, 1]);
});

test("the note on fewer centers does not advise what a budget or an exclusion forbids", () => {
  const note = (model) => {
    const plan = provenResult({ data: PLAIN, model: { maxCenters: 2, ...model } }, [0, 0, 0]);
    return fewerCentersNote(plan.result, plan.model, 3);
  };
  expect(note({ openingCost: 1, budget: 1 })).toMatch(/would break the budget\.$/);
  expect(note({ excludedSites: [1, 2] })).toMatch(/The other sites are excluded\.$/);
});

describe("result tables", () => {
  const PARTS = [
    ["Ames", "West", 1],
    ["Bend", "West", 0.75],
    ["Bend", "East", 0.25],
    ["Cody", "East", 1],
    ["Dale", null, 0.75],
    ["Dale", "East", 0.25],
  ];

  test("CSV has a row for each part, with the input's amounts as they were given", async () => {
    const text = await textOf("csv", { ...network({ volumeScale: 0.5 }), keepColumns: true });
    const rows = parse(text, { columns: true });
    expect(rows.map(({ id, center, share }) => [id, center || null, Number(share)])).toEqual(PARTS);
    expect(rows[4]).toMatchObject({ outlier: "true", point: "3", distance: "", weight: "40", orders: "6" });
  });

  test("share follows the request and not the answer, and an input column of that name is kept apart", async () => {
    const data = { ...PLAIN, source: { columns: { names: ["share"], rows: [["a"], ["b"], ["c"]] } } };
    const header = async (model) => (await textOf("csv", planOf(data, model, [0, 0, 2]))).split("\n")[0];
    expect(await header({ splitDemand: true })).toBe("id,center,distance,outlier,point,site,share,input_share");
    expect(await header({})).toBe("id,center,distance,outlier,point,site,share");
  });

  test("GeoJSON has a feature for each part", async () => {
    const all = JSON.parse(await textOf("geojson", network())).features.map(({ properties }) => properties);
    expect(all.slice(0, -3).map(({ id, center, share }) => [id, center, share])).toEqual(PARTS);
    expect(all.at(-3)).toMatchObject({ role: "center", id: "West", loads: { orders: 10 } });
  });

  test("a workbook has the parts, the money, the changes, and settings by name", async () => {
    const { Summary, Centers, Points, Changes } = await sheetsOf(await solutionFile("xlsx", network()));
    expect(Points.slice(1).map((row) => [row[0], row[1] || null, Number(row[6])])).toEqual(PARTS);
    const summary = Object.fromEntries(Summary.map(([name, value]) => [name, String(value)]));
    expect(summary).toMatchObject({
      "Cost of handling": "95",
      "Cost of closing": "50",
      "Weight that moves": "35",
      "Unit of cost": "money",
      "model.groups": "Coast: at most 1 of (East, Old)",
      "model.excludedSites": "Old",
      "model.fixedAssignments": "Ames → West",
      "model.capacities": "orders: 12",
    });
    expect(Centers[0].slice(-3)).toEqual(["loads.orders", "capacities.orders", "minLoads.orders"]);
    expect(Centers[1].slice(-3).map(Number)).toEqual([10, 10, 0]);
    expect(Changes.slice(1).map((row) => row.join(" ").trim())).toEqual([
      "opens East",
      "closes Old",
      "moves Bend West East 0.25 5",
      "moves Cody Old East 1 30",
    ]);
  });
});

test("a map has a line for each part that is served", async () => {
  const svg = await textOf("svg", network());
  const lines = (kind) =>
    [...svg.matchAll(new RegExp(`class="${kind}" d="([^"]*)"`, "g"))].flatMap(([, d]) => d.match(/L/g));
  expect([lines("spokes").length, lines("parts").length]).toEqual([2, 3]);
});

test("a report shows the money and the settings by name, and gives no money a distance's unit", async () => {
  const page = (await textOf("html", network())).replace(/<[^>]+>/g, "|").replace(/\|+/g, "|");
  for (const text of [
    "Least cost for 4 points",
    "|Closing|1 site|50.00|5.7%|",
    "|Closes|Old|",
    "|10 of 10|",
    "|Fixed assignments|Ames → West|",
    "|Outlier penalty|7|",
  ]) {
    expect(page).toContain(text);
  }
  expect(page).not.toMatch(/pallets × km|object Object/);
});

describe("a comparison", () => {
  const figures = (comparison) => Object.fromEntries(comparison.figures.map(({ name, change }) => [name, change]));

  test("moves only the part of a point that changes its center, and sets money beside distance", () => {
    const comparison = comparePlans(network(), network({}, [split(1, [0, 0.5], [1, 0.5]), SPLITS[1]]));
    expect(comparison.points.moved).toMatchObject([
      { name: "Bend", centers: ["West", "East"], share: 0.25, weight: 5 },
    ]);
    expect(describeChange(comparison)).toContain("0.25 of 4 points move");
    expect(figures(comparison)).toMatchObject({ "Cost of handling": -5, "Cost of moves": 15, "Cost of opening": 0 });
    expect(figures(comparison)["Mean distance"]).toBeCloseTo((5 * 2 * 111.195) / 70);
    expect(comparisonTables(comparison, 5).at(-1).rows[0].slice(0, 4)).toEqual(["Bend", "West", "East", "25.0%"]);
  });

  test("says that volumes or rates differ, and has the right distances, from results alone", () => {
    const [a, b] = [network(), network({ volumeScale: 0.5, rate: 0.02, circuity: 2 }, [SPLITS[0]])];
    const { notes, points } = comparePlans({ result: a.result, data: DATA }, { result: b.result, data: DATA });
    expect(notes.join()).toMatch(/Volumes are multiplied by 1 in A and 0.5 in B.*The rate is 0.01 in A and 0.02 in B/);
    expect(points.moved).toMatchObject([{ name: "Dale", centers: ["East", null], weight: 5 }]);
    expect(comparePlans({ result: b.result, data: DATA }, a).points.moved[0].distances[1]).toBeCloseTo(555.98, 1);
  });

  test("lists a rule that only one plan has, and takes a default for what it is", () => {
    const { settings } = comparePlans(network({ excludedSites: null }), network({ volumeScale: 1 }));
    expect(settings.map(({ name, texts }) => [name, ...texts])).toEqual([["Excluded sites", "none", "Old"]]);
  });

  test("does not set money against distance", () => {
    const comparison = comparePlans(halved(), halved({ rate: 3 }));
    expect(figures(comparison)).toMatchObject({ Cost: null, "Mean distance": 0 });
    expect(comparison.notes.join()).toContain("Only B has a rate");
  });
});

test("a baseline keeps today's sites open, and the saving is told by kind", () => {
  const job = { ...network({ excludedSites: null, fixedAssignments: [[2, 1]] }), id: "j", label: null };
  const { model } = baselineRequest(job, { sites: [0, 2, 3], areOfToday: true });
  expect(model).toMatchObject({ requiredSites: [0, 2, 3], maxCenters: 3, groups: null, fixedAssignments: [] });
  const baseline = planOf(DATA, model, [0, 0, 2, null], { splits: [split(1, [0, 0.75], [2, 0.25])] }).result;
  expect(baseline.costDetail.closing).toBe(0);
  expect(savingOf(job, baseline).text).toMatch(
    /with today's sites alone.* That is .* 200 more for opening, 50 more for closing and 70 less for penalties\./,
  );
  expect(savingOf(network({ rate: 2 }), baseline).text).toContain(
    "The rate is 0.01 in the baseline and 2 in this plan",
  );
});

test("a batch's rows show money by kind, and swept places by name", () => {
  const rows = [[], [2]].map((excludedSites, index) => {
    const { result, model, solver } = network({ excludedSites });
    const params = { "model.excludedSites": excludedSites, "model.groups": model.groups };
    return { ...result, index, jobId: "j", label: null, params, status: "completed", model, solver, datasetId: "d" };
  });
  expect(resultsTable(rows).replace(/ {2,}/g, "|")).toMatch(
    /\|cost\|transport\|handling\|moves\|opening\|closing\|penalties\|.*\n0\|none\|.*\n1\|Old\|Coast: at most 1 of \(East, Old\)\|.*\|95.00\|/,
  );
  const keys = Object.keys(rows[0].params);
  expect(parse(resultsCsvHeader(keys) + resultsCsvLine(rows[1], keys), { columns: true })).toMatchObject([
    { "model.excludedSites": "Old", "costDetail.moves": "105", "today.closed": "1" },
  ]);
  const page = batchReport({ batch: { id: "b", status: "completed", total: 2 }, rows, results: {}, data: DATA });
  expect(page).toMatch(/data-name="Excluded sites">Old<.*data-name="Handling">95.00</);
});
