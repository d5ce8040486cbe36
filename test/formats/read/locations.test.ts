import { expect, test } from "vitest";
import type { ReadOptions } from "../../../formats/read/index.js";
import { attach, pointsOf, read, workbook } from "./samples.js";

const ZIPS = "zip,city,state,lat,lon\n01234,Salem,MA,42,-72\n97301,Salem,OR,45,-123\nSW1A 1AA,Zürich,CH,51,0.5";
const using = (locations: string | Uint8Array, more?: ReadOptions) => ({ locations: attach(locations), ...more });
const latitudes = async (points: string, options = using(ZIPS)) =>
  (await pointsOf(points, options)).map(({ lat }) => lat);

test.each([
  ["a postcode", "name,zip\na,97301\nb,01234", [45, 42]],
  ["a postcode under another name", "name,postcode\na,97301", [45]],
  ["lost zeros, a float and ZIP+4", "name,zip\na,1234\nb,97301.0\nc,01234-0001", [42, 45, 42]],
  ["other spacing and case", "name,zip\na,sw1a1aa", [51]],
  ["a name without its accent", "city\nZURICH", [51]],
  ["two columns together", "city,state\nSalem,OR\nSalem,MA", [45, 42]],
  ["a postcode before a name that differs", "zip,city\n97301,Zürich", [45]],
  ["rows that have their own", "zip,lat,lon\n01234,1,2\n97301,,", [1, 45]],
  ["rows that have their own in one cell", "zip,wkt\n01234,POINT (2.5 1.5)\n97301,", [1.5, 45]],
  ["records", '[{"zip":1234}]', [42]],
])("rows are found by %s", async (_, points, expected) => {
  expect(await latitudes(points)).toEqual(expected);
});

test("an exact match comes before a loose one, which is told", async () => {
  const options = using("zip,lat,lon\n0123,1,1\n123,2,2\n045,3,3");
  const { data, file } = await read("name,zip\na,123\nb,0123\nc,45", options);
  expect(data.points).toMatchObject([{ lat: 2 }, { lat: 1 }, { lat: 3 }]);
  expect(file.notes).toContainEqual(expect.stringContaining('1 row, such as "45" for "045"'));
});

test("ids that agree by chance do not outweigh a postcode, and two names that disagree draw a warning", async () => {
  const options = using("id,zip,town,depot,lat,lon\n1,111,A,P,1,1\n2,222,B,Q,2,2");
  expect(await latitudes("id,zip\n1,222\n2,111", options)).toEqual([2, 1]);
  const { file } = await read("town,depot\nA,Q\nB,P", options);
  expect(file.warnings).toEqual([expect.stringContaining('by "town", and "depot" would give others')]);
});

test("the sites are looked up too, in a workbook, in a request's data, in a plane or in one cell", async () => {
  const book = await workbook({
    Notes: [["none"]],
    Zips: [
      ["zip", "x", "y"],
      [1234, 500, 900],
    ],
  });
  const { data } = await read("name,zip\na,01234", using(book, { sites: attach("name,zip,capacity\ns,1234,7") }));
  expect(data).toMatchObject({ points: [{ coords: [500, 900] }], sites: [{ coords: [500, 900], capacity: 7 }] });
  expect(await latitudes('{"points":[{"id":"97301"}]}', using(ZIPS, { locationKey: "id=zip" }))).toEqual([45]);
  const locations = { ...attach('zip,position\n1,"10.5, 60.5"'), axes: "lon,lat" as const };
  expect(await latitudes("name,zip\na,1", { locations })).toEqual([60.5]);
});

test.each([
  ["name,zip\na,97301\nb,55555\nc,", {}, /2 rows: "55555" \(row 3\), "" \(row 4\)\. .*--skip-incomplete/],
  ["name,zip\na,1\nb,2", using("zip,lat,lon\n1,5,5\n2,,"), /"2" \(row 3\)\. Among the locations: Skipped 1 row/],
  ["city\nSalem", {}, /"Salem" in "city" has several locations, as in rows 2, 3/],
  ["name,place\na,b", {}, /None of the columns "name", "place" .*--location-key/],
  [
    "name,zip\na,97301",
    { locationKey: "zip=code" },
    /For the file of locations, --location-key names the column "code"/,
  ],
  ["zip,x,y\n01234,500,900\n97301,,", {}, /2 planar coordinates, and --locations has latitude and longitude/],
  ["lat,lon\n1,2", { strict: true }, /--locations has no effect/],
  ["zip\n97301", { locations: undefined, locationKey: "zip" }, /Give that with --locations/],
  ["name,zip\na,1", using("zip,lat,lon\n1,95,0"), /^The locations file: Row 2, column "lat"/],
])("%j is refused by name", async (points, options, message) => {
  await expect(read(points, using(ZIPS, options))).rejects.toThrow(message);
});

test("a repeated location is no doubt if it agrees, or if no row asks for it", async () => {
  expect(await latitudes("name,zip\na,1", using("zip,lat,lon\n1,5,5\n1,5,5\n2,6,6\n2,7,7\n3,,"))).toEqual([5]);
});

test("a row with no match is left out on request, and otherwise fails only its group", async () => {
  const points = "name,zip,day\na,97301,Mon\nb,55555,Tue";
  const { data, file } = await read(points, using(ZIPS, { skipIncomplete: true, keepColumns: true }));
  expect(data.source.columns.rows).toEqual([["a", "97301", "Mon", "45", "-123"]]);
  expect(file.notes).toContainEqual(expect.stringContaining('"55555" (row 3)'));
  const { groups } = await read(points, using(ZIPS, { groupBy: "day" }));
  expect(groups).toMatchObject([{ data: { points: [{ lat: 45 }] } }, { error: expect.stringContaining('"55555"') }]);
});

test("the added columns can be chosen, as the dashboard does to confirm them", async () => {
  expect(await latitudes("name,zip\na,97301", using(ZIPS, { lat: "column 3", lon: "column 4" }))).toEqual([45]);
});
