import { readFileSync } from "node:fs";
import { describe, expect, test } from "vitest";
import { openRoads } from "../../../../formats/read/roads/index.js";
import { DEFAULT_LIMITS } from "../../../../shared/limits.js";
import type { Data } from "../../../../shared/schema/data.js";
import { linesCsv, routed, STEP } from "./support.js";

/** Places from such as "a 0 0, b 5 1". */
const places = (text: string) =>
  text.split(", ").map((place) => {
    const [id, ...coords] = place.split(" ");
    return { id, coords: coords.map(Number) };
  });
const SQUARE = "0 0, 100 0, 100 100, 0 100, 0 0";
const STREET = linesCsv([["0 0, 100 0"]]);
const ENDS = { points: places("a 0 0, b 100 0") };

describe("the columns", () => {
  test.each([
    ...["yes", "TRUE", "1", "FT"].map((word) => [word, 100, null]),
    ...["-1", "TF"].map((word) => [word, null, 100]),
    ...["no", "0", "false", "", "B"].map((word) => [word, 100, 100]),
  ])("oneway %j gives %s there and %s back", async (word, there, back) => {
    const { costs } = await routed(linesCsv([["0 0, 100 0", `${word}`]], "ONEWAY"), ENDS);
    expect([costs[1][0], costs[0][1]]).toEqual([there, back]);
  });

  test("beside B, the letters F and T are directions", async () => {
    const file = linesCsv(
      [
        ["0 0, 100 0", "T"],
        ["100 0, 0 0", "F"],
        ["100 0, 110 0", "B"],
      ],
      "oneway",
    );
    expect((await routed(file, ENDS)).costs).toEqual([
      [0, 100],
      [null, 0],
    ]);
  });

  test("a speed gives minutes, unless a unit is asked for", async () => {
    const file = { bytes: linesCsv([["0 0, 0.01 0", 30]], "speed").bytes };
    const data = { sites: [{ lat: 0, lon: 0 }], points: [{ lat: 0, lon: 0.01 }] };
    expect(await routed(file, data)).toMatchObject({
      distanceUnit: "min",
      costs: [[expect.closeTo(2 * STEP, 5)]],
      warnings: [],
    });
    expect(await routed(file, data, { unit: "km" })).toMatchObject({ distanceUnit: "km", costs: [[STEP]] });
  });

  test("a plane's unit is taken for metres only with a warning, or with a system that says so", async () => {
    const guessed = await routed(linesCsv([["0 0, 100 0", 6]], "speed"), ENDS);
    expect(guessed).toMatchObject({
      costs: [
        [0, 1],
        [1, 0],
      ],
      warnings: [expect.stringContaining("taken for metres")],
    });
    const bytes = Buffer.from('geom,speed\n"SRID=32633;LINESTRING(0 0,100 0)",6');
    expect(await routed({ bytes }, ENDS)).toMatchObject({ costs: guessed.costs, warnings: [] });
    const roads = await openRoads({ bytes });
    const crs = { type: "name", properties: { name: "EPSG:32632" } };
    expect(() => roads.table(ENDS, { crs })).toThrow("Export both in one system");
  });
});

describe("snapping", () => {
  test("two places on one segment of a one-way ring are near in one direction only", async () => {
    const { costs } = await routed(linesCsv([[SQUARE, "yes"]], "oneway"), { points: places("a 20 1, b 30 -2") });
    expect(costs).toEqual([
      [0, 393],
      [13, 0],
    ]);
  });

  test("lines that cross with no shared vertex do not join, and the longer two are both real", async () => {
    const file = linesCsv([["0 0, 100 0"], ["50 -50, 50 50"]]);
    const { costs, warnings } = await routed(file, { points: places("a 0 0, b 90 0, c 50 50") });
    expect(costs[0]).toEqual([0, 90, null]);
    expect(warnings).toContain('On roads that do not join those of most places: 1 point, namely "c".');
  });

  test("a place passes over an island", async () => {
    const { costs, notes } = await routed(linesCsv([[SQUARE], ["40 4, 50 4"]]), {
      sites: places("s 0 0"),
      points: places("p 45 5"),
    });
    expect(costs).toEqual([[50]]);
    expect(notes).toContain("Not used, as they do not join the rest: 2% of the roads by length.");
  });

  test("a part with many junctions is real, however short it is", async () => {
    const comb = Array.from({ length: 300 }, (_, x) => [`${x + 1} 0, ${x} 0, ${x} 1`]);
    const { costs } = await routed(linesCsv([...comb, ["0 50, 9000 50"]]), {
      sites: places("s 0 0, t 0 50"),
      points: places("p 9 0, q 9 50"),
    });
    expect(costs).toEqual([
      [9, null],
      [null, 9],
    ]);
  });

  test("a one-way stub serves a point, and a site that could not leave it joins the next road", async () => {
    const sides = ["0 0, 100 0", "100 0, 100 100", "100 100, 0 100", "0 100, 0 0", "0 0, 100 100", "100 0, 0 100"];
    const file = linesCsv([...sides.map((side) => [side, "no"]), ["100 0, 103 0, 103 4", "yes"]], "oneway");
    expect((await routed(file, { points: places("a 0 0, b 103 4") })).costs).toEqual([
      [0, 107],
      [107, 0],
    ]);
  });

  test("far places are named, and those outside the network have no distance", async () => {
    const file = { bytes: linesCsv([["0 0, 0.01 0"]]).bytes };
    const points = [
      { id: "farm", lat: 0, lon: 0.02 },
      { lat: 1, lon: 0 },
      { id: "antipode", lat: 0, lon: 180 },
    ];
    const { costs, warnings } = await routed(file, { points, sites: [{ lat: 0, lon: 0 }] });
    expect(costs).toEqual([[expect.closeTo(2 * STEP, 5)], [null], [null]]);
    expect(warnings).toEqual([
      'More than 50 km from any usable road, and so out of reach: 2 points, namely number 2, "antipode".',
      'More than 0.5 km from any usable road, with the way there counted as a straight line: 1 point, namely "farm" (1.1 km).',
    ]);
  });
});

describe("the table", () => {
  const row = { points: Array.from({ length: 21 }, (_, at) => [5 * at, 0]) };

  test("a pair at exactly maxDistance is kept, and few pairs are listed", async () => {
    const { data, warnings } = await routed(STREET, row, { maxDistance: 5 });
    expect([data.costs, data.pairs?.length, warnings]).toEqual([undefined, 21 + 2 * 20, []]);
  });

  test("under maxDistance, only a point that no road leads to is named", async () => {
    const file = linesCsv([["0 0, 100 0"], ["0 50, 100 50"]]);
    const { warnings } = await routed(
      file,
      { sites: places("s 0 0"), points: places("far 90 0, cut 0 50") },
      { maxDistance: 5 },
    );
    expect(warnings).toEqual(['Reached by road from no site: 1 point, namely "cut".']);
  });

  test("a table past the limit is refused, but can be streamed", async () => {
    const roads = await openRoads(STREET, { limits: { ...DEFAULT_LIMITS, matrixCells: 100 } });
    expect(() => roads.table(row)).toThrow("make 441 pairs; the limit is 100 (SITEQ_MAX_MATRIX_CELLS)");
    expect(() => roads.table(row, { maxDistance: 50 })).toThrow("too many pairs within reach");
    expect(roads.table(row, { maxDistance: 5 }).data.pairs).toHaveLength(61);
    expect([...roads.routes(row).batches()].flat()).toHaveLength(441);
  });
});

test.each<[string, Parameters<typeof routed>[0], unknown, string]>([
  ["a file with no lines", { bytes: Buffer.from("x,y\n1,2\n") }, ENDS, "has no lines"],
  ["a broken line", linesCsv([["0 0, 1 1"], ["0 0, 1"]]), ENDS, "Row 3"],
  ["an unknown direction", linesCsv([["0 0, 1 1", "north"]], "oneway"), ENDS, '"north" must be yes, no'],
  ["a speed of 0", linesCsv([["0 0, 1 1", 0]], "speed"), ENDS, "not a speed above 0"],
  [
    "a missing speed",
    linesCsv(
      [
        ["0 0, 1 1", 5],
        ["1 1, 2 2", ""],
      ],
      "speed",
    ),
    ENDS,
    'Row 3, column "speed" has no value',
  ],
  ["a latitude out of range", { bytes: linesCsv([["0 0, 0 100"]]).bytes }, ENDS, "set --axes to x,y"],
  ["planar places on roads in degrees", { bytes: STREET.bytes }, ENDS, "The points are planar"],
  ["degrees on planar roads", STREET, { points: [{ lat: 1, lon: 1 }] }, "the roads are planar"],
  ["places somewhere else", STREET, { points: [[5000, 5000]] }, "No point is near the roads"],
  ["a place with no position", STREET, { points: [[0, 0], { id: "b" }] }, 'The point "b" has no position'],
  ["three coordinates", STREET, { points: [[0, 0, 0]] }, "roads have two"],
  ["data with costs", STREET, { ...ENDS, costs: [[1], [2]] }, "its own costs"],
])("%s is refused", async (_, file, data, words) => {
  await expect(routed(file, data as Data)).rejects.toMatchObject({
    name: "InputError",
    message: expect.stringContaining(words),
  });
});

test("travel is refused for lines", async () => {
  await expect(openRoads(STREET, { travel: "foot" })).rejects.toThrow("--travel is for OpenStreetMap");
});

// GDAL wrote the others from lines.geojson. The shapefile and the GeoPackage are in UTM.
test.each(["lines.geojson", "lines.shp.zip", "lines.gpkg.gz", "lines.kml", "lines.xlsx", "wkb.csv"])(
  "%s gives its directions and speeds",
  async (name) => {
    const bytes = readFileSync(new URL(`fixtures/${name}`, import.meta.url));
    const data = { points: [15, 15.01, 15.03].map((lon) => ({ lat: 0, lon })) };
    const { costs, distanceUnit } = await routed({ bytes, name }, data);
    expect([distanceUnit, costs[2][0], costs[1][2], costs[0][2]]).toEqual([
      "min",
      expect.closeTo(5 * STEP, 4),
      expect.closeTo(4 * STEP, 4),
      null,
    ]);
  },
);
