/** Roads as a part of the reader's input. */
import { expect, test } from "vitest";
import { Instance } from "../../../../shared/instance.js";
import { parseTask } from "../../../../shared/validate/task.js";
import { warningsFor } from "../../../../shared/warnings.js";
import { attach, distancesOf, read } from "../samples.js";

const BEND = [
  [0, 0],
  [10, 0],
  [10, 10],
];
const PLANAR = attach('wkt\n"LINESTRING (0 0, 10 0, 10 10)"');
const ENDS = "id,x,y\na,0,0\nb,10,10";
const EQUATOR = attach('wkt,speed\n"LINESTRING (30.1 0, 30.2 0)",60');
const ON_EQUATOR = "id,lat,lon\na,0,30.1\nb,0,30.2";

test.each([PLANAR, attach(JSON.stringify({ type: "LineString", coordinates: BEND }))])(
  "lines that name no system are in the plane of the places",
  async (roads) => {
    expect(distancesOf((await read(ENDS, { roads })).data)).toEqual({ "a a": 0, "a b": 20, "b a": 20, "b b": 0 });
  },
);

test.each([
  [undefined, "min", 11.13],
  ["mi", "mi", 6.92],
] as const)("with the unit %s, the data is valid and in %s", async (unit, name, distance) => {
  const { data } = await read(ON_EQUATOR, { roads: EQUATOR, unit });
  const instance = new Instance(parseTask({ data }).data);
  expect([instance.unitName, instance.measure]).toEqual([name, "along roads"]);
  expect(instance.distance(0, 1)).toBeCloseTo(distance);
});

test("a job that allows more than was searched is told so", async () => {
  const { data } = await read(ON_EQUATOR, { roads: EQUATOR, maxDistance: 5 });
  expect(distancesOf(data)).toEqual({ "a a": 0, "b b": 0 });
  const codes = (model: object) => {
    const task = parseTask({ data, model });
    return warningsFor(task, new Instance(data, task.model), { isRestricted: false, provedNone: false }).map(
      ({ code }) => code,
    );
  };
  expect([{}, { maxDistance: 6 }, { maxDistance: 6, circuity: 1.2 }].map(codes)).toEqual([
    ["distances_end_early"],
    ["distances_end_early"],
    [],
  ]);
});

test("each group has its own table, and its own warnings", async () => {
  const { groups } = await read("id,x,y,day\na,0,0,1\nb,10,10,1\nc,0,0,2\nd,5,-3,2", {
    roads: PLANAR,
    groupBy: "day",
    coords: "x,y",
  });
  expect(groups.map(({ data }) => data.costs[0])).toEqual([
    [0, 20],
    [0, 8],
  ]);
  expect(groups.map(({ data }) => data.source.reading.warnings)).toEqual([
    undefined,
    [expect.stringContaining('"d" (3)')],
  ]);
});

test("a grid keeps only its sites that are beside a road", async () => {
  const { data, file } = await read(ENDS, { roads: PLANAR, siteGrid: 10, coords: "x,y" });
  expect([data.sites.map(({ id }) => id), file.warnings]).toEqual([["x0 y0", "x10 y0", "x10 y10"], []]);
});

test.each([
  [{ travel: "foot" }, "--travel is for roads"],
  [{ roads: PLANAR, travel: "foot" }, "The roads file: --travel is for OpenStreetMap"],
  [{ roads: PLANAR, costs: attach("0,1\n1,0") }, "--roads and --costs"],
  [{ roads: PLANAR, metric: "manhattan" }, "--roads and --metric"],
  [
    { maxDistance: 1, terms: "query" },
    "?maxDistance ends the searches along roads. Give those with the form part roads.",
  ],
] as const)("a choice that cannot apply is refused (%#)", async (options, message) => {
  await expect(read(ENDS, options)).rejects.toThrow(message);
});
