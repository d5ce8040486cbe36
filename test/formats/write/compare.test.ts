import fc from "fast-check";
import { expect, test } from "vitest";
import { comparePlans } from "../../../formats/write/compare.js";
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
