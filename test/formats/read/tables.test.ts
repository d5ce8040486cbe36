import iconv from "iconv-lite";
import { describe, expect, test } from "vitest";
import { ColumnError } from "../../../formats/read/index.js";
import { pointsOf, read, workbook } from "./samples.js";

const HEADER = "id,lat,lon,demand";
const ROWS = ["007,47.3769,8.5417,1200", "Škoda’s €,-23.55,-46.633,35.5", "3,48.8566,2.3522,7"];
const CLEAN = `${[HEADER, ...ROWS].join("\n")}\n`;
const POINTS = [
  { id: "007", lat: 47.3769, lon: 8.5417, demand: 1200 },
  { id: "Škoda’s €", lat: -23.55, lon: -46.633, demand: 35.5 },
  { id: "3", lat: 48.8566, lon: 2.3522, demand: 7 },
];
const GERMAN = CLEAN.replaceAll(",", ";").replaceAll(".", ",");
const indexed = (corner: string, first: number) =>
  [corner + HEADER, ...ROWS.map((row, index) => `"${first + index}",${row}`)].join("\n");

describe("a table gives the clean file's points", () => {
  test.each<[string, string | Uint8Array]>([
    ["as it is", CLEAN],
    ["with a byte-order mark", `\ufeff${CLEAN}`],
    ["as UTF-16 with tabs", iconv.encode(CLEAN.replaceAll(",", "\t"), "utf-16le", { addBOM: true })],
    ["as big-endian UTF-16 with no mark", iconv.encode(CLEAN, "utf-16be")],
    ["as Windows-1252", iconv.encode(CLEAN, "windows-1252")],
    ["with mixed line ends", CLEAN.replace("\n", "\r").replace("\n", "\r\r\n")],
    ["with semicolons and decimal commas", GERMAN],
    ["with thousands points", GERMAN.replace("1200", "1.200")],
    ["with thousands commas", CLEAN.replace("1200", '"1,200"')],
    ["with no-break spaces in numbers", GERMAN.replace("1200", "1\u00a0200")],
    ["with a sep= line", `sep=|\r\n${CLEAN.replaceAll(",", "|")}`],
    ["with a title", `Customers, by region\nExported,2024-05-01\n\n${CLEAN}`],
    ["with group names above", `,Position,,Load\n${CLEAN}`],
    ["with units below the header", CLEAN.replace("\n", "\n,deg,deg,kg\n")],
    ["with totals and a footnote", `${CLEAN}Total,,,1242.5\nSource: our shop\n`],
    ["with empty rows", `\n${CLEAN.replaceAll("\n", "\n,,,\n  \n")}`],
    ["with a trailing separator", CLEAN.replaceAll("\n", ",\n")],
    ["with spaces and capitals", CLEAN.replace(HEADER, "ID,Latitude (°), LNG ,Demand").replaceAll(",", " , ")],
    ["in reverse order", [HEADER, ...ROWS].map((row) => row.split(",").reverse().join(",")).join("\n")],
    ["with pandas' index", indexed(",", 0)],
    ["with pandas' index, saved twice", indexed("Unnamed: 0,", 0)],
    ["with R's row names", indexed('"",', 1)],
    ["with R's unnamed row names", indexed("", 1)],
    ["with other minus signs", CLEAN.replace("-23.55", "−23.55").replace("-46.633", "(46.633)")],
    ["with hemispheres", CLEAN.replace("-23.55", "23.55° S").replace("-46.633", "W 46.633")],
    ["in a code fence", `\`\`\`csv\n${CLEAN}\`\`\`\n`],
  ])("%s", async (_, content) => {
    expect(await pointsOf(content)).toEqual(POINTS);
  });

  test("as a workbook, with notes on another sheet", async () => {
    const rows = POINTS.map((point) => [null, ...Object.values(point)]);
    const book = await workbook({
      Notes: [["Made", 2024, 5]],
      Data: [["Title"], [], [null, ...HEADER.split(",")], ...rows],
    });
    const { data, file } = await read(book);
    expect(data.points).toEqual(POINTS);
    expect(file.notes.join()).toContain('Read the sheet "Data"');
    expect(await pointsOf(book, { sheet: "1" })).toEqual([{ id: "Made", coords: [2024, 5] }]);
    await expect(read(book, { sheet: "Dta" })).rejects.toThrow('The workbook has "Notes", "Data"');
  });
});

describe("coordinates", () => {
  const PLAIN = [
    [1.5, 2.5],
    [3.5, 4],
    [0.25, 9],
  ];

  test.each([
    ["no header", "1.5,2.5\n3.5,4\n0.25,9"],
    ["no header, with decimal commas", "1,5;2,5\n3,5;4\n0,25;9"],
    ["a title and no header", "My points\n1.5,2.5\n3.5,4\n0.25,9"],
    ["numpy's text", "# x y\n1.5e+00 2.5\n 3.5  4\n0.25 9"],
    ["pandas' numbered columns", "0,1\n1.5,2.5\n3.5,4.0\n0.25,9.0"],
    ["pandas' numbered columns and index", ",0,1\n0,1.5,2.5\n1,3.5,4\n2,0.25,9"],
    ["y before x", "Y,X\n2.5,1.5\n4,3.5\n9,0.25"],
    ["a population", "a,Population,b\n1.5,10,2.5\n3.5,20,4\n0.25,5,9"],
    ["an index", "index,a,b\n1,1.5,2.5\n2,3.5,4\n3,0.25,9"],
  ])("are found with %s", async (_, content) => {
    expect(await pointsOf(content)).toEqual(PLAIN);
  });

  test("are all the measurements beside a name", async () => {
    expect(await pointsOf("Length,Width,Depth,Name\n5.1,3.5,1.4,a\n4.9,3.0,1.5,b")).toEqual([
      { id: "a", coords: [5.1, 3.5, 1.4] },
      { id: "b", coords: [4.9, 3, 1.5] },
    ]);
  });

  test("may be degrees, minutes and seconds", async () => {
    expect(await pointsOf(`lat\tlon\n10°30'36"S\t20°15'E`)).toEqual([{ lat: -10.51, lon: 20.25 }]);
  });

  test("chosen as longitude and latitude stay geographic", async () => {
    expect(await pointsOf("a,lat,lon\n1,2,3", { coords: "lon,lat" })).toEqual([{ lat: 2, lon: 3 }]);
  });
});

describe("columns", () => {
  const CITIES = "City,State,Population,lat,lon\nAlton,North,900,1,2\nAlton,South,80,3,4\nBray,South,7,5,6";

  test("a population is reported as unused, and repeated names are told apart", async () => {
    const { data, file } = await read(CITIES);
    expect(data.points).toEqual([
      { id: "Alton, North", lat: 1, lon: 2 },
      { id: "Alton, South", lat: 3, lon: 4 },
      { id: "Bray", lat: 5, lon: 6 },
    ]);
    expect(file.columns).toEqual(["City", "State", "Population", "lat", "lon"]);
    expect(file.used).toEqual({
      coords: [],
      lat: "lat",
      lon: "lon",
      id: ["City", "State"],
      demand: null,
      weight: null,
    });
    expect(file.notes[1]).toContain('not used: "Population"');
  });

  test("are chosen by name or number", async () => {
    const points = await pointsOf(CITIES, { id: "city", demand: "POPULATION", weight: "3" });
    expect(points?.[0]).toEqual({ id: "Alton", lat: 1, lon: 2, demand: 900, weight: 900 });
    expect((await pointsOf(CLEAN, { id: "none", demand: "none" }))?.[0]).toEqual({ lat: 47.3769, lon: 8.5417 });
  });

  test("names that nothing tells apart are numbered", async () => {
    expect(await pointsOf("name,x,y\na,1,2\na,3,4")).toMatchObject([{ id: "a #1" }, { id: "a #2" }]);
  });

  test("an id comes before a name", async () => {
    expect(await pointsOf("name,customer_id,x,y\nAl,007,1,2")).toMatchObject([{ id: "007" }]);
  });

  test("a name may be a number", async () => {
    expect((await pointsOf("store,a,b\n007,1,2\n12,3,5"))?.[0]).toEqual({ id: "007", coords: [1, 2] });
  });

  test("a weight in kilograms does not multiply cost", async () => {
    expect(await pointsOf("x,y,Weight (kg)\n1,2,30")).toEqual([[1, 2]]);
  });

  test("a place called Total is kept", async () => {
    expect(await pointsOf("name,x,y\na,1,2\nb,3,4\nTotal,5,7")).toHaveLength(3);
  });

  test("the decimal mark and the encoding can be given", async () => {
    expect(await pointsOf("x;y\n1.204;2", { decimal: "," })).toEqual([[1204, 2]]);
    const russian = iconv.encode("name,x,y\nМосква,1,2", "windows-1251");
    await expect(read(russian)).rejects.toThrow(/Line 2 .* --encoding/);
    expect(await pointsOf(russian, { encoding: "windows-1251" })).toMatchObject([{ id: "Москва" }]);
  });

  test("a refusal lists them, so that others can be picked", async () => {
    const error = await read("from_lat,from_lon,to_lat,to_lon\n1,2,3,4").catch((thrown) => thrown);
    expect(error).toBeInstanceOf(ColumnError);
    expect(error.message).toBe('Several columns could be the latitude: "from_lat", "to_lat". Choose with --lat.');
    expect(error.file.preview).toEqual([["1", "2", "3", "4"]]);
  });
});

test.each([
  ["Title\n\nx,y\n1,2\n3,n/a", 'Row 5, column "y": "n/a" is not a number'],
  ["x,y\n1,\n3,4", 'Row 2, column "y" has no value'],
  ["name,x,y\na,-,-\nb,3,4\nc,5,6", 'Row 2, column "x": "-"'],
  ["about 5,1\n2.5,3\n4,5", 'Row 1, column "column 1": "about 5"'],
  ["x,y\n1e999,2", '"1e999" is not a number'],
  ["x,y\n0x10,2", '"0x10" is not a number'],
  ["x,y,demand\n1,2,-3", '"-3" is negative'],
  ["lat,lon\n-122.1,48", "If the columns are swapped"],
  ["lat,population\n1,2", '"lat" is a latitude, but'],
  ["a,b,souls\n1.5,2.5,900\n3.5,1.5,40", '"souls" holds whole numbers'],
  ["city,souls\na,900\nb,40", "No coordinates were found"],
  ['x,y\n"1,204",2', "could be 1204 or 1.204"],
  ["x,y\n1,5,2,5", "Row 2 has 4 cells, but the header has 2"],
  ['name,x,y\n"a,1,2\nb,3,4\n"c",5,6', "Row 2 has a quote"],
  ["x,y,pop\n1,2,30\n4,50\n5,6,70", "Row 3 has 2 cells, but the header has 3"],
  ["x,y\n", "no rows of data"],
  ["", "The file is empty"],
  ["%PDF-1.7", "is a PDF"],
  ["<!doctype html>\n<html>", "is HTML"],
])("%j is refused with its cause", async (content, cause) => {
  await expect(read(content)).rejects.toThrow(cause);
});

test("a message never carries a terminal's control codes", async () => {
  await expect(read("x,y\n1,2\n3,4\n5,\u001b[2J")).rejects.toThrow('" [2J" is not a number');
});
