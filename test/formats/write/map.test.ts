import { DOMParser } from "@xmldom/xmldom";
import { expect, test } from "vitest";
import { solutionFile } from "../../../formats/write/index.js";
import { planOf } from "./plans.js";

const svgOf = (data, assignment, model = {}) =>
  solutionFile("svg", planOf(data, { outlierPenalty: 10, ...model }, assignment));
const places = (...pairs: number[][]) => ({ points: pairs.map(([lat, lon]) => ({ lat, lon })) });
const pathOf = (svg: string, kind: string) => new RegExp(`class="${kind}" d="([^"]*)"`).exec(svg)?.[1];
const numbersIn = (path: string) => path.match(/-?[\d.]+/g).map(Number);

function isOnLand(svg: string, [x, y]: number[]) {
  const rings = pathOf(svg, "land").split("z").filter(Boolean).map(numbersIn);
  const crossings = rings.flatMap((ring) =>
    ring.filter((_, at) => {
      const [ax, ay, bx, by] = [0, 1, 2, 3].map((step) => ring[(at + step) % ring.length]);
      return at % 2 === 0 && ay > y !== by > y && x < ax + ((bx - ax) * (y - ay)) / (by - ay);
    }),
  );
  return crossings.length % 2 === 1;
}

test("draws clusters, centers and outliers, with names as text", async () => {
  const points = ["007", "=1+1", "<b>\u0001"].map((id, at) => ({ id, coords: [at ** 5, at % 2] }));
  const svg = await svgOf({ points }, [2, null, 2]);
  expect(svg).toContain("3 points, 1 center, 1 outlier");
  expect(svg.match(/(?<=class=")\w+/g)).toEqual(["spokes", "points", "outliers", "center", "scale"]);
  const texts = new DOMParser().parseFromString(svg, "image/svg+xml").getElementsByTagName("text");
  expect([...texts].map(({ textContent }) => textContent)).toContain("<b> ");
});

test("a required center has a shape and a line in the legend of its own", async () => {
  const svg = await svgOf({ points: [[0], [5]], sites: [[0], [5], [9]] }, [0, 1], { requiredSites: [1] });
  expect([pathOf(svg, "center"), pathOf(svg, "center required")]).toEqual([
    expect.stringContaining("l"),
    expect.stringMatching(/h.*v/),
  ]);
  for (const name of ["new center", "existing site", "closed site"]) expect(svg).toContain(`>${name}<`);
});

test.each([
  ["Madrid and the Bay of Biscay", [40.4, -3.7], [45.5, -5]],
  ["New Zealand and the sea beyond the date line", [-39, 176], [-35, -170]],
])("the land is under its places: %s", async (_, ashore, afloat) => {
  const svg = await svgOf(places(ashore, afloat), [0, 0]);
  const dots = pathOf(svg, "points").split("h0", 2).map(numbersIn);
  expect(dots.map((dot) => isOnLand(svg, dot))).toEqual([true, false]);
});

test("a town is too close for the outlines", async () => {
  expect(pathOf(await svgOf(places([48.85, 2.3], [48.87, 2.4]), [0, 0]), "land")).toBeUndefined();
});

test.each([
  [places([60, 10], [60, 12]), /^\d+ km$/],
  [{ ...places([-35, 178], [-35, -179]), unit: "mi" }, /^\d+ mi$/],
  [{ points: [[0.001], [0.004]] }, /^[\d.]+$/],
])("the scale bar measures the distance between two places", async (data, label) => {
  const plan = planOf(data, {}, [0, 0]);
  const svg = await solutionFile("svg", plan);
  const [, pixels, text] = /class="scale" d=".*h([\d.]+)v.*\n<text.*?>(.*)</.exec(svg);
  const [left, , , right] = numbersIn(pathOf(svg, "points"));
  expect(text).toMatch(label);
  expect((((right - left) / pixels) * Number.parseFloat(text)) / plan.result.objective).toBeCloseTo(1, 2);
});

test("the scale bar of a continent says where it is true", async () => {
  expect(await svgOf(places([25, -120], [50, -70]), [0, 0])).toMatch(/>500 km at 39°N</);
});

test.each([
  ["one point", { points: [[5, 5]] }],
  ["one place", places([5, 5])],
  ["one dimension", { points: [[1], [2]] }],
  ["equal points in three dimensions", { points: [1, 1].map((x) => [x, x, x]) }],
  ["the poles", places([90, 0], [-90, 0])],
  ["huge coordinates", { points: [1e150, 0].map((x) => [x, 1e150 - x, 1]) }],
])("has only finite numbers for %s", async (_, data) => {
  const assignment = data.points.map(() => 0);
  expect(await svgOf(data, assignment)).not.toMatch(/NaN|Infinity/);
});

test("a crowd's dots are where the points are", async () => {
  const points = Array.from({ length: 5000 }, (_, at) => [[0, 1, 2, 500, 1000][at % 5], 0]);
  const svg = await svgOf({ points }, Array(5000).fill(0));
  expect(pathOf(svg, "points")).toBe("m42 175h2m456 0h0m458 0h0");
});

test("costs alone have no picture", async () => {
  await expect(svgOf({ costs: [[1]] }, [0])).rejects.toThrow("needs coordinates");
});
