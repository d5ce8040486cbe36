import fc from "fast-check";
import { describe, expect, test } from "vitest";
import { comparePlans } from "../../../formats/write/compare.js";
import { describeChange } from "../../../formats/write/compare-text.js";
import { fileName } from "../../../formats/write/file-name.js";
import { planOf, withoutSummary } from "./plans.js";

const points = [0, 1, 10, 11, 30].map((x, at) => ({ id: "abcde"[at], coords: [x], weight: at + 1 }));
const data = { points };
const one = planOf(data, { maxCenters: 1 }, [2, 2, 2, 2, 2]);
const two = planOf(data, { maxCenters: 2, maxOutliers: 1, requiredSites: [2] }, [1, 1, 2, 2, null]);
const figure = (comparison, key) => comparison.figures.find((entry) => entry.key === key);
const moves = ({ points }) => points.moved.map(({ name, centers }) => [name, ...centers]);

test("lists the settings that differ, the figures, the centers and the moves", () => {
  const comparison = comparePlans(one, two);
  expect(comparison.settings.map(({ name, texts }) => [name, ...texts])).toEqual([
    ["Max centers", "1", "2"],
    ["Max outliers", "0", "1"],
    ["Existing sites", "none", "c"],
  ]);
  expect(figure(comparison, "cost")).toMatchObject({ values: [132, 5], change: -127, changeText: "−127 (−96.2%)" });
  expect(figure(comparison, "servedShare").values).toEqual([1, 10 / 15]);
  expect(comparison.centers).toMatchObject({ opened: [{ id: "b" }], closed: [], kept: [[{ size: 5 }, { size: 2 }]] });
  expect(moves(comparison)).toEqual([
    ["e", "c", null],
    ["b", "c", "b"],
    ["a", "c", "b"],
  ]);
  expect(comparison.points.moved[2].distances).toEqual([10, 1]);
  expect(comparison.points.flows[1]).toEqual({ centers: ["c", "b"], count: 2, weight: 3 });
  expect(comparison.notes).toEqual([]);
});

test("a default that is spelled out is no difference", () => {
  const spelled = planOf(data, { maxCenters: 1, goal: "cost", minLoad: 0, requiredSites: [] }, [2, 2, 2, 2, 2]);
  expect(comparePlans(one, spelled)).toMatchObject({ settings: [], points: { moved: [] } });
});

test.each([
  ["id", points],
  ["coordinates", points.map(({ coords }) => coords)],
])("data in another order, with a point less, is matched by %s", (by, places) => {
  const a = planOf({ points: places }, {}, [1, 1, 2, 2, 2]);
  const b = planOf({ points: places.toReversed().slice(1) }, {}, [1, 1, 2, 1]);
  const comparison = comparePlans(a, b);
  expect(comparison.centers).toMatchObject({ opened: [], closed: [] });
  expect(comparison.points).toMatchObject({
    matchedBy: by,
    matched: 4,
    unmatched: [1, 0],
    moved: [{ points: [0, 3] }],
  });
  expect(comparison.notes[0]).toBe("The two have different data.");
});

test("data with nothing in common is not matched by order", () => {
  const other = planOf(
    { points: points.map(({ coords: [x] }) => ({ id: x, coords: [x + 0.5] })) },
    {},
    [2, 2, 2, 2, 2],
  );
  expect(comparePlans(one, other)).toMatchObject({ points: null, centers: { kept: [], opened: [{ id: 10 }] } });
});

test("results alone are matched by order, and say so", () => {
  const comparison = comparePlans({ result: one.result }, { result: two.result });
  expect(comparison.settings).toEqual([]);
  expect(moves(comparison).map(([name]) => name)).toEqual(["0", "1", "4"]);
  expect(comparison.notes).toEqual([expect.stringContaining("no settings"), expect.stringContaining("by their order")]);
});

test("an old result gets its figures from the data, or goes without", () => {
  const old = withoutSummary(one.result);
  expect(comparePlans({ ...one, result: old }, two).figures).toEqual(comparePlans(one, two).figures);
  expect(figure(comparePlans({ result: old }, two), "meanDistance")).toMatchObject({
    change: null,
    texts: ["-", "0.5"],
  });
});

test("a plan with no solution is compared by its settings", () => {
  const comparison = comparePlans(planOf(data, { maxCenters: 0 }, null), { ...one, result: null });
  expect(comparison).toMatchObject({ outcomes: ["infeasible", null], centers: null, points: null, figures: [] });
  expect(comparison.notes).toEqual(["A is infeasible. Too few centers.", "B has no result."]);
  expect(comparison.settings).toHaveLength(1);
});

test("kilometres are not subtracted from miles", () => {
  const places = [0, 1].map((lon) => ({ lat: 0, lon }));
  const [km, mi] = ["km", "mi"].map((unit) => planOf({ points: places, unit }, {}, [0, 0]));
  expect(figure(comparePlans(km, mi), "maxDistance")).toMatchObject({
    change: null,
    texts: ["111.20 km", "69.09 mi"],
  });
});

test.each([
  ["Depots for 2027: 0.9 within 300 km", "Depots-for-2027-0.9-within-300-km.csv"],
  ["../../etc/passwd", "etc-passwd.csv"],
  ['a"\r\nSet-Cookie: b.exe', "a-Set-Cookie-b-exe.csv"],
  ["Склады 東京", "Склады-東京.csv"],
  ["NUL", "siteq-NUL.csv"],
  ["?!", "job_1.csv"],
  [null, "job_1.csv"],
])("the label %j names the file %s", (label, name) => {
  expect(fileName(label, "job_1", "csv")).toBe(name);
});

test("any label gives a short, plain name", () => {
  const property = fc.property(fc.string({ unit: "binary", maxLength: 500, size: "max" }), (label) => {
    const name = fileName(label, "job", "csv");
    expect(name).toMatch(/^[\p{L}\p{N}_][\p{L}\p{M}\p{N}_.-]*\.csv$/u);
    expect(Buffer.byteLength(name)).toBeLessThan(140);
  });
  fc.assert(property, { seed: 1 });
});

describe("places are matched", () => {
  const shops = (ids: string[], xs: number[], reading?) => ({
    points: ids.map((id, at) => ({ id, coords: [xs[at]] })),
    source: { reading },
  });
  const madeUp = { madeUpIds: ["points"] };
  const UNCHANGED = { centers: { opened: [], closed: [] }, points: { moved: [] } };

  test("by position where the reader numbered their names", () => {
    const ids = ["Spar", "Spar (2)", "Spar (3)", "Spar (4)"];
    const a = planOf(shops(ids, [0, 1, 10, 11], madeUp), { requiredSites: [0] }, [0, 0, 2, 2]);
    const b = planOf(shops(ids, [11, 10, 1, 0], madeUp), { requiredSites: [3] }, [1, 1, 3, 3]);
    const comparison = comparePlans(a, b);
    expect(comparison).toMatchObject({ ...UNCHANGED, settings: [], notes: ["The two have different data."] });
    expect(comparison.points.matchedBy).toBe("coordinates");
    expect(comparePlans({ result: a.result }, b).notes).toContainEqual(expect.stringContaining("by their order"));
  });

  test("though one file needs a longer name for a place", () => {
    const a = planOf(shops(["Ayr, N", "Ayr, S", "Ely"], [0, 9, 1], madeUp), {}, [0, 0, 0]);
    const b = planOf(shops(["Ayr", "Ely"], [0, 1]), {}, [0, 0]);
    expect(comparePlans(a, b)).toMatchObject({ ...UNCHANGED, points: { matched: 2, moved: [] } });
  });

  test("by position where the user's ids are only row numbers, and it says so", () => {
    const a = planOf(shops(["1", "2", "3", "4"], [0, 1, 10, 11]), {}, [0, 0, 2, 2]);
    const comparison = comparePlans(a, planOf(shops(["1", "2", "3", "4"], [11, 10, 1, 0]), {}, [1, 1, 3, 3]));
    expect(comparison).toMatchObject(UNCHANGED);
    expect(comparison.notes[1]).toMatch(/same ids stand for other points/);
  });

  test("by id where one has moved house, and by position where one has a new name", () => {
    const a = planOf(shops(["a", "b", "c"], [0, 1, 10]), {}, [0, 0, 2]);
    const comparison = comparePlans(a, planOf(shops(["a", "b", "new"], [0.5, 1, 10]), {}, [0, 0, 2]));
    expect(comparison).toMatchObject({ ...UNCHANGED, points: { matchedBy: "id", matched: 3, moved: [] } });
    expect(comparison.notes[1]).toMatch(/^For 1 point the id is the same/);
  });

  test("with a note where several share a position, and never by made-up ids where there is none", () => {
    const twins = (...xs: number[]) => planOf({ points: xs.map((x) => [x]) }, {}, [0, 0, 0]);
    expect(comparePlans(twins(0, 0, 1), twins(0, 0, 2)).notes.at(-1)).toMatch(/match of 2 points is unsure/);
    const listed = (ids: string[]) => {
      const data = { points: ids.map((id) => ({ id })), costs: ids.map(() => [1]), source: { reading: madeUp } };
      return planOf(data, {}, Array(ids.length).fill(0));
    };
    expect(comparePlans(listed(["a", "a (2)", "b"]), listed(["a", "b"])).points).toBeNull();
  });
});

test("a weighted plan against an unweighted one names the weight, and compares no cost", () => {
  const reading = { used: { weight: "Population" }, warnings: ["X may be degrees."], notes: ["Read 5 points."] };
  const weighted = planOf({ points, source: { reading } }, {}, [2, 2, 2, 2, 2]);
  const plain = planOf({ points: points.map(({ weight: _, ...rest }) => rest) }, {}, [2, 2, 2, 2, 2]);
  for (const sides of [[plain, weighted], [plain, weighted].map(({ result }) => ({ result }))]) {
    const comparison = comparePlans(sides[0], sides[1]);
    expect(comparison.settings).toMatchObject([{ name: "Weight", texts: ["none", "Population"] }]);
    expect(["cost", "meanDistance", "maxDistance"].map((key) => figure(comparison, key).change)).toEqual([
      null,
      null,
      0,
    ]);
    expect(describeChange(comparison)).not.toContain("cost");
    expect(comparison.notes).toContainEqual(expect.stringContaining('B is weighted by "Population"'));
    expect(comparison.notes).toContain("B: X may be degrees.");
  }
  expect(comparePlans(plain, weighted).readings).toEqual([[], ["Read 5 points."]]);
  // The same numbers, given as JSON.
  expect(figure(comparePlans(one, weighted), "cost").change).toBe(0);
});

test("two jobs of one sweep get titles that tell them apart", () => {
  const other = planOf(data, { maxCenters: 2 }, [1, 1, 2, 2, 2]);
  const titles = (a, b) => comparePlans({ ...one, ...a }, { ...other, ...b }).titles;
  expect(titles({ label: "Depots" }, { label: "Depots" })).toEqual([
    "Depots (Max centers 1)",
    "Depots (Max centers 2)",
  ]);
  expect(titles({ label: "Old" }, { id: "job_2" })).toEqual(["Old", "job_2"]);
});
