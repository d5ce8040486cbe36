import { expect, test } from "vitest";
import type { ReadOptions } from "../../../formats/read/index.js";
import { Instance } from "../../../shared/instance.js";
import { parseTask } from "../../../shared/validate/task.js";
import { attach, read } from "./samples.js";

const sitesOf = async (points: string, siteGrid: number, more?: ReadOptions) =>
  (await read(points, { siteGrid, ...more })).data.sites;

test("a planar grid has the multiples of its spacing around the points", async () => {
  const sites = await sitesOf("x,y\n0.1,-100.05\n0.3,-100", 0.1);
  expect(sites.map(({ id }) => id)).toEqual(["0.1", "0.2", "0.3"].flatMap((x) => [`x${x} y-100.1`, `x${x} y-100`]));
  expect(sites[5].coords).toEqual([0.3, -100]);
});

test.each([
  ["km", "60,10\n61,13"],
  ["mi", "-1,-1\n1,1"],
  ["km", "-17,179.5\n-16,-179.5"],
  ["km", "89.5,0\n90,120\n89.7,-120"],
] as const)("in %s, the sites over %j are a spacing apart, and near every point", async (unit, rows) => {
  const { data } = await read(`lat,lon\n${rows}`, { siteGrid: 20, unit });
  parseTask({ data });
  const nearest = (instance: Instance, point: number, skipped = -1) =>
    Math.min(...data.sites.map((_, site) => (site === skipped ? Infinity : instance.distance(point, site))));
  for (const point of data.points.keys())
    expect(nearest(new Instance(data), point)).toBeLessThan(20 / Math.SQRT2 + 0.1);
  expect(nearest(new Instance({ points: data.sites, unit }), 1, 1)).toBeCloseTo(20, 0);
  expect(new Set(data.sites.map(({ id }) => id)).size).toBe(data.sites.length);
  expect(data.sites.length).toBeLessThan(150);
});

test("half the spacing keeps every site", async () => {
  const [wide, fine] = await Promise.all([40, 20].map((spacing) => sitesOf("lat,lon\n50,5\n52,8", spacing)));
  const inside = wide.filter(({ lat, lon }) => lat > 50 && lat < 52 && lon > 5 && lon < 8);
  expect(inside.length).toBeGreaterThan(20);
  expect(fine).toEqual(expect.arrayContaining(inside.map(({ lat, lon }) => expect.objectContaining({ lat, lon }))));
});

test("each group gets a grid over its own points", async () => {
  const { groups } = await read("x,y,day\n0,500,a\n1,500,a\n900,500,b", { siteGrid: 1, groupBy: "day" });
  expect(groups.map(({ data }) => data.sites.map(({ id }) => id))).toEqual([["x0 y500", "x1 y500"], ["x900 y500"]]);
});

test.each([
  ["lat,lon\n50,5\n52,8", { siteGrid: 0.001 }, /0.001 km makes too many sites.* 222 km.*SITEQ_MAX_POINTS/],
  ["x,y\n500,500\n900,900", { siteGrid: 1e-300 }, /too many sites/],
  ["lat,lon\n50,5\n52,8", { siteGrid: 5000, strict: true }, /5000 km apart, but the points spread over 222 km/],
  ["x,y\n500,500", { siteGrid: 1, sites: attach("x,y\n1,1") }, /--site-grid and --sites/],
  ["x,y\n500,500", { siteGrid: 1, costs: attach("1") }, /--costs has no distances/],
  ['{"points":[[1]],"sites":[[2]]}', { siteGrid: 1 }, /has its own sites/],
  ["[[1,2,3,4]]", { siteGrid: 1 }, /up to 3 coordinates/],
  ["[[1],[1,2]]", { siteGrid: 1 }, /the same coordinates/],
])("%j with %j is refused", async (points, options, message) => {
  await expect(read(points, options)).rejects.toThrow(message);
});
