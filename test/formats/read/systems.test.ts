/** Coordinate systems and code pages. `systems.json` has a place in each EPSG system, as PROJ 9.1 converts it. */
import { readFileSync } from "node:fs";
import iconv from "iconv-lite";
import { describe, expect, test } from "vitest";
import { attach, pointsOf, read } from "./samples.js";
import { zippedShapefile } from "./shapefile.js";

const SYSTEMS = JSON.parse(readFileSync(new URL("systems.json", import.meta.url), "utf8"));
const UNKNOWN = ["5513", "8441", "31300"];
const layer = (code: string, edit = (prj: string) => prj) =>
  zippedShapefile([["a", SYSTEMS[code].x, SYSTEMS[code].y]], edit(SYSTEMS[code].prj));

describe("a shapefile's system", () => {
  test.each(Object.keys(SYSTEMS).filter((code) => !UNKNOWN.includes(code)))("EPSG:%s is converted", async (code) => {
    const { data, file } = await read(layer(code), { strict: true });
    const digits = file.notes.some((note) => note.includes("was taken for WGS 84")) ? 2 : 3;
    const { lat, lon } = SYSTEMS[code];
    expect(data.points).toEqual([{ id: "a", lat: expect.closeTo(lat, digits), lon: expect.closeTo(lon, digits) }]);
  });

  test.each<[string, string, ((prj: string) => string)?]>([
    ...UNKNOWN.map((code): [string, string] => ["a projection that is not known", code]),
    ["a parameter that is not known", "27700", (prj) => prj.replace("Scale_Factor", "Zoom")],
    ["a parameter of another projection", "27700", (prj) => prj.replace("Scale_Factor", "Azimuth")],
    ["no unit", "27700", (prj) => prj.replace(',UNIT["Meter",1.0]', "")],
    ["axes that are turned", "27700", (prj) => prj.replace(/\]$/, ',AXIS["X",SOUTH],AXIS["Y",WEST]]')],
    ["another planet", "27700", (prj) => prj.replace("6377563.396", "3396190")],
    ["text that is cut off", "27700", (prj) => prj.slice(0, 200)],
    ["coordinates beyond its edge", "3035", (prj) => prj.replace("4321000", "94321000")],
  ])("%s leaves it planar, with a warning (%s)", async (_, code, edit) => {
    const { data, file } = await read(layer(code, edit));
    expect(data.points).toEqual([{ id: "a", coords: [SYSTEMS[code].x, SYSTEMS[code].y] }]);
    expect(file.warnings).toEqual([expect.stringMatching(/read as planar.*--axes/)]);
    expect(data.source?.reading?.warnings).toEqual(file.warnings);
    await expect(read(layer(code, edit), { strict: true })).rejects.toThrow("read as planar");
    expect(await pointsOf(layer(code, edit), { axes: "x,y", strict: true })).toEqual(data.points);
  });
});

describe("a shapefile's code page", () => {
  const named = (name: string, encoding: string, marks: object) =>
    zippedShapefile([[iconv.encode(name, encoding), 10.5, 50.5]], undefined, marks);

  test.each([
    ["Köln", "latin1", { cpg: "88591" }],
    ["Łódź", "iso-8859-2", { cpg: "8859-2" }],
    ["Œuf €", "iso-8859-15", { cpg: "28605" }],
    ["Œuf €", "cp1252", { cpg: "1252\r\n" }],
    ["東京", "shift_jis", { cpg: "932" }],
    ["北京", "gbk", { cpg: "936" }],
    ["서울", "cp949", { cpg: "EUC-KR" }],
    ["Москва", "cp866", { cpg: "OEM 866" }],
    ["Москва", "cp1251", { cpg: "ANSI 1251", languageByte: 87 }],
    ["Москва", "utf8", { cpg: "65001", languageByte: 201 }],
    ["Москва", "cp1251", { languageByte: 201 }],
    ["Köln", "cp850", { languageByte: 2 }],
    ["東京", "shift_jis", { languageByte: 19 }],
    ["Köln", "cp1252", { languageByte: 87 }],
    ["Köln", "utf8", { languageByte: 3 }],
    ["Bonn", "ascii", { cpg: "System" }],
  ])("%s in %s is read by %j", async (id, encoding, marks) => {
    expect(await pointsOf(named(id, encoding, marks), { strict: true })).toMatchObject([{ id }]);
  });

  test.each([
    [{ cpg: "System" }, '"System" is unknown'],
    [{ languageByte: 87 }, "does not look Western"],
    [{ cpg: "UTF-8" }, "Letters are lost in feature 1"],
  ])("%j over Cyrillic draws a warning, which --encoding settles", async (marks, warning) => {
    const bytes = named("Москва", "cp1251", marks);
    expect((await read(bytes)).file.warnings).toEqual([expect.stringContaining(warning)]);
    expect(await pointsOf(bytes, { encoding: "cp1251", strict: true })).toMatchObject([{ id: "Москва" }]);
  });
});

describe("a geometry in a cell", () => {
  const column = (...cells: string[]) => `id;geom\n${cells.map((cell, at) => `p${at};"${cell}"`).join("\n")}`;
  const [X, Y, Z] = ["0000000000002440", "0000000000804940", "0000000000001440"];
  const corners = (...pairs: number[][]) => Buffer.from(new Float64Array(pairs.flat()).buffer).toString("hex");
  const SQUARE = `01030000000100000005000000${corners([9, 50], [11, 50], [11, 52], [9, 52], [9, 50])}`;

  test.each([
    ["whole degrees with an SRID", "SRID=4326;POINT(10 51)"],
    ["PointZ", `01010000A0E6100000${X}${Y}${Z}`],
    ["PointZM", `01010000E0E6100000${X}${Y}${Z}${Z}`],
    ["the prefix of bytea", `\\x0101000020E6100000${X}${Y}`],
    ["big-endian bytes", "0020000001000010E640240000000000004049800000000000"],
    ["a MultiPoint of one", `0104000020E6100000010000000101000000${X}${Y}`],
    ["a MultiPolygon", `0106000020E610000001000000${SQUARE}`],
  ])("%s gives the place", async (_, cell) => {
    expect(await pointsOf(column(cell, cell), { strict: true })).toMatchObject([{ lat: 51, lon: 10 }, { lat: 51 }]);
  });

  test.each([`0101000000${X}${Y}`, `01E9030000${X}${Y}${Z}`])("%s is no number, and has no system", async (cell) => {
    expect(await pointsOf(column(cell), { axes: "lon,lat", strict: true })).toMatchObject([{ lat: 51, lon: 10 }]);
  });

  test.each([
    ["SRID=3857;POINT(1113194.9 8399737.8)", "Web Mercator stretches"],
    [`0101000020110F0000${corners([1113194.9, 8399737.8])}`, "Web Mercator stretches"],
    ["SRID=3395;POINT(1113194.9 8399737.8)", "stretches"],
    ["SRID=4807;POINT(0.05 51.4)", "not degrees from Greenwich"],
    ["SRID=25832;POINT(10.5 51.4)", "look like degrees"],
  ])("%s is planar, with a warning", async (cell, warning) => {
    const { data, file } = await read(column(cell));
    expect(file.warnings).toEqual([expect.stringContaining(warning)]);
    expect(await pointsOf(column(cell), { axes: "x,y", strict: true })).toEqual(data.points);
  });

  test("two systems are refused in one column, and draw a warning in two files", async () => {
    const [west, east] = [25832, 25833].map((srid) => `SRID=${srid};POINT(500000 5600000)`);
    await expect(read(column(west, east))).rejects.toThrow("mixes the systems SRID=25832 and SRID=25833");
    const warningsWith = async (cell: string) =>
      (await read(column(west), { sites: attach(column(cell)) })).file.warnings;
    expect(await warningsWith(west)).toEqual([]);
    expect(await warningsWith(east)).toEqual([expect.stringContaining('that of the points is "EPSG:25832"')]);
  });
});
