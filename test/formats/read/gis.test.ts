/** GeoPackage, Parquet and gzip, in files that bench/fuzz/gis-fixtures.py had GDAL and pyarrow write. And neighbours. */
import { gzipSync } from "node:zlib";
import { expect, test } from "vitest";
import { readDataFile, sameWorkbook } from "../../../formats/read/index.js";
import { open } from "../../../formats/read/open.js";
import { DEFAULT_LIMITS } from "../../../shared/limits.js";
import { distancesOf, fixture, read, workbook } from "./samples.js";

const { bytes: LAYERS } = fixture("z-layers.gpkg");
const PAIRS = [
  [0, 1],
  [0, 2],
  [1, 2],
];

test.each([
  ["a GeoPackage", LAYERS, undefined],
  ["a GeoPackage in gzip", gzipSync(LAYERS), "zones"],
  ["a zipped GeoPackage", fixture("z-zipped-layers.zip").bytes, "zones"],
  ["GeoParquet", fixture("z-zones-snappy.parquet").bytes, undefined],
  ["GeoParquet with nested lists", fixture("z-zones-geoarrow.parquet").bytes, undefined],
])("%s gives degrees, neighbours and polygons", async (name, bytes, sheet) => {
  const { data, file } = await read(bytes, { sheet, weight: "people" });
  expect(file.warnings).toEqual([]);
  expect(data.points[0]).toEqual({
    id: "A",
    weight: 4,
    lat: expect.closeTo(50.1022, 3),
    lon: expect.closeTo(9.1398, 3),
  });
  expect(data.neighbours).toEqual(PAIRS);
  expect(data.source.polygons.shapes).toHaveLength(4);
  expect(data.source.system?.code).toBe(name.includes("nested") ? undefined : "EPSG:25832");
});

test("a GeoPackage lists its layers, and gives sites, costs and lines too", async () => {
  const towns = await read(LAYERS, { sheet: "towns", id: "code" });
  expect(towns.data.points.map(({ id }) => id)).toEqual(["9007199254740993", "1"]);
  expect(towns.file.sheets.sort()).toEqual(["roads", "times", "towns", "zones"]);
  expect(await sameWorkbook({ bytes: LAYERS }, "sites", "towns", {}, DEFAULT_LIMITS)).toBeDefined();
  await expect(read(LAYERS, { sheet: "roads" })).rejects.toThrow('Feature 1 is a "LineString"');
  await expect(read(LAYERS, { sheet: "lakes" })).rejects.toThrow('There is no sheet "lakes"');
  const { table } = await open({ bytes: LAYERS, wants: "lines" }, DEFAULT_LIMITS);
  expect(table.rows[0].geometry.coordinates[0]).toEqual([expect.closeTo(9), expect.closeTo(50.01)]);
  const planar = await read(LAYERS, { axes: "x,y" });
  expect(planar.data.points[0].coords).toEqual([510_000, 5_550_000]);
});

test.each([
  ["z-layers.gpkg", "times"],
  ["z-long-gzip.parquet", undefined],
  ["z-matrix.parquet", undefined],
])("%s is a table of costs", async (name, sheet) => {
  const { data } = await readDataFile(null, { costs: { bytes: fixture(name).bytes, sheet } });
  expect(distancesOf(data)).toEqual({ "A A": 0, "A D": 3, "B A": 1, "B D": 2, "C A": 2, "C D": 1, "D A": 3, "D D": 0 });
  expect(data.points.map(({ id }) => id)).toEqual([..."ABCD"]);
});

test("Parquet's types keep their values", async () => {
  const { file } = await read(fixture("z-types").bytes);
  expect([file.columns, ...file.preview]).toEqual([
    ["id", "lat", "lon", "day", "at", "open", "tags", "size.rooms"],
    ["9007199254740993", "50.1", "9.1", "2024-02-29", "2024-02-29T08:30:00Z", "true", "[1,2]", "3"],
    ["7", "50.2", "-9.25", "", "", "false", "[]", ""],
  ]);
});

test("gzip is taken off within the limit, and a workbook in it keeps its settings", async () => {
  const book = await workbook({
    Points: [
      ["x", "y"],
      [1, 2],
    ],
    Settings: [["contiguous", "yes"]],
  });
  expect((await read(gzipSync(book))).request).toEqual({ model: { contiguous: true } });
  const limits = { ...DEFAULT_LIMITS, bodyBytes: 10_000 };
  await expect(read(gzipSync(Buffer.alloc(1e6, "1,2\n")), { limits })).rejects.toThrow("too many bytes when unpacked");
  await expect(read(gzipSync("x,y\n1,2").subarray(0, 15))).rejects.toThrow("The gzip file is damaged");
  await expect(read(LAYERS.subarray(0, 2000))).rejects.toThrow("The GeoPackage is damaged");
  await expect(read(fixture("z-types").bytes.subarray(0, 900))).rejects.toThrow("The Parquet file cannot be read");
});

const cell = (x: number) => `"POLYGON((${x} 0,${x + 1} 0,${x + 1} 1,${x} 1,${x} 0))"`;
const STRIP = `id,day,wkt\nA,1,${cell(0)}\nB,1,\nC,2,${cell(1)}\n"D, east",1,${cell(1)}\nE,2,${cell(2)}\nF,1,${cell(7)}`;
const CELLS = { axes: "x,y", skipIncomplete: true } as const;

test("skipped rows and groups keep the indexes right, and a link joins an island", async () => {
  const { data, file } = await read(STRIP, CELLS);
  expect(data.neighbours.join(" ")).toBe("0,1 0,2 1,2 1,3 2,3");
  expect(file.notes.at(-1)).toContain('1 island is cut off from the rest: "F"');
  const { groups } = await read(STRIP, { ...CELLS, groupBy: "day", link: "D, east=F,A=F" });
  expect(groups.map((own) => own.data.neighbours.join(" "))).toEqual(["0,1 1,2 0,2", "0,1"]);
  expect(groups.map((own) => own.data.source.polygons.shapes.length)).toEqual([3, 2]);
  await expect(read(STRIP, { ...CELLS, link: "A=G" })).rejects.toThrow('--link: no point has the id "G"');
  await expect(read(STRIP, { ...CELLS, link: "A" })).rejects.toThrow("takes pairs of ids");
  await expect(read("id,x,y\nA,1,2\nB,3,4", { link: "A=B" })).rejects.toThrow("there are none");
});

test.each(["B;C", "B|C", "B C", '"B, C"', `"['B', 'C']"`, '"[""B"",""C""]"'])(
  "a column lists neighbours as %s",
  async (list) => {
    const { data, file } = await read(`id,x,y,next\nA,1,2,${list}\nB,3,4,A\nC,5,6,Z`, { neighbours: "next" });
    expect(data.neighbours.join(" ")).toBe("0,1 0,2");
    expect(file.warnings).toEqual([expect.stringContaining('left out: "Z"')]);
  },
);

test("polygons in another system than the points give only neighbours", async () => {
  const { data } = await read(`id,lat,lon,wkt\nA,50.5,9.5,${cell(0)}\nB,50.6,9.6,${cell(1)}`);
  expect([data.neighbours, data.source.polygons]).toEqual([[[0, 1]], undefined]);
});
