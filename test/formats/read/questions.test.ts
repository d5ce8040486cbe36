/** Files of places that the reader must question, and the advice that it gives. */
import { gzipSync, strToU8, zipSync } from "fflate";
import { describe, expect, test } from "vitest";
import type { ReadOptions } from "../../../formats/read/index.js";
import { book } from "./book.js";
import { attach, pointsOf, read, workbook } from "./samples.js";

const POINTS = "id,x,y\nA,0,0\nB,9,0";
const RADIANS = "name,lat,lon\na,0.352114,1.301552\nb,0.47193,1.362208";
const sites = (name: string, ...values: (string | number)[]) =>
  attach(`id,x,y,${name}\n${values.map((value, at) => `s${at},${at},0,${value}`).join("\n")}`);
const ids = async (content: string, options?: ReadOptions) => (await pointsOf(content, options))?.map(({ id }) => id);

test.each<[string, string | Uint8Array, ReadOptions]>([
  ['"open" may be the sites that must open', POINTS, { sites: sites("open", "", "yes", "maybe") }],
  ['"open" may be', POINTS, { sites: sites("open", ...Array(300).fill(""), "yes") }],
  ['"status" may be', POINTS, { sites: sites("status", "Open", "Closed", "Under review") }],
  ["a competitor in row 4", POINTS, { sites: sites("FacilityType", 0, 1, 2) }],
  ["a competitor in row 3", POINTS, { sites: sites("FacilityType", "Chosen", "Competitor") }],
  ["If they are radians", RADIANS, {}],
  ["If they are radians", "name,lat,lon\na,0.7,4.99", {}],
  ["--site-lat and --site-lon", "lat,lon\n20.1,74.5", { sites: attach(RADIANS) }],
  ["confirm them with --axes", 'name,location\na,"0.35, 1.30"', {}],
  ['Letters are lost in row 3, as in "K\ufffdln"', "id,x,y\nBonn,1,2\nK\ufffdln,3,4", {}],
  ["Letters are lost in row 2", Buffer.from("id,x,y\nK\xf6ln,3,4", "latin1"), { encoding: "utf8" }],
  ["Letters are lost in labels", POINTS, { costs: attach("id,K\ufffdln,Bonn,Ulm\nA,1,2,3\nB,4,5,6") }],
  ["Letters are lost in the header", "id,x,y,Gr\ufffd\na,1,2,b", {}],
  ["Letters are lost, first in line 1", '{"points":[{"id":"\ufffd","coords":[1,2]}]}', {}],
  [
    "but read: row 3",
    book(
      [
        ["x", "y"],
        [1, 2],
        [3, 4],
      ],
      { hiddenRows: [3] },
    ),
    {},
  ],
])("the warning %j stays with the data, and --strict refuses it", async (warning, content, options) => {
  expect((await read(content, options)).data.source?.reading?.warnings).toEqual([expect.stringContaining(warning)]);
  await expect(read(content, { ...options, strict: true })).rejects.toThrow(warning);
});

test.each<[string, ReadOptions]>([
  [POINTS, { sites: sites("open", "08:00", "09:30") }],
  [POINTS, { sites: sites("open", 1998, 2011) }],
  [POINTS, { sites: sites("FacilityType", "Clinic", "Hospital") }],
  [RADIANS, { lat: "lat", lon: "lon" }],
  [RADIANS.replace("lat,lon", "lat_deg,lon_deg"), {}],
  ["name,lat,lon\nSão Tomé,0.336,6.727", {}],
])("case %# draws no warning", async (content, options) => {
  expect((await read(content, options)).file.warnings).toEqual([]);
});

test("a note lists the sites whose cell is empty", async () => {
  const { file } = await read(POINTS, { sites: sites("capacity", 5, "", 7) });
  expect(file.notes).toContain(`"capacity" is empty in row 3, so the model's value holds.`);
});

test("ArcGIS's FacilityType gives the required sites, and a competitor is refused", async () => {
  const typed = (...types: number[]) => read(POINTS, { sites: { ...sites("FacilityType", ...types), required: "4" } });
  expect((await typed(0, 1, 3)).data.sites?.map(({ required }) => required)).toEqual([false, true, false]);
  await expect(typed(0, 2)).rejects.toThrow('Row 3, column "FacilityType": "2" marks a competitor');
});

describe("a header over no column of numbers", () => {
  test.each([
    ',Area,area_lat_long\n0,Ash,"(-20.51, -40.32)"\n1,Elm,"(-20.62, -40.41)"',
    ",Area,geometry,Floors\n0,Ash,POINT (-40.32 -20.51),\n1,Elm,POINT (-40.41 -20.62),",
  ])("is seen in %j", async (content) => {
    expect(await pointsOf(content, { strict: true })).toMatchObject([{ id: "Ash", lat: -20.51 }, { id: "Elm" }]);
  });

  test("is seen beside costs", async () => {
    expect(await ids(",name\n0,a\n1,b", { costs: attach("id,S\na,1\nb,2") })).toEqual(["a", "b"]);
  });
});

describe("a workbook whose coordinates are on another sheet", () => {
  const Locations = [
    ["Name", "Breite", "Länge"],
    ["a", 40.125, 8.25],
  ];

  test("is refused with that sheet's name", async () => {
    const bytes = await workbook({
      Customers: [
        ["Name", "Icon"],
        ["a", 4],
      ],
      Locations,
    });
    await expect(read(bytes)).rejects.toThrow('There are coordinates in "Locations": choose with --sheet');
  });

  test("draws a warning if other numbers were taken", async () => {
    const { file } = await read(
      await workbook({
        Customers: [
          ["Name", "Width", "Height"],
          ["a", 4, 5],
        ],
        Locations,
      }),
    );
    expect(file.warnings).toEqual([expect.stringContaining('and not "Locations"')]);
  });
});

test.each([
  ["Clinic,Upper,Lower\nAsh,0300,0377\nElm,0300,\nOak,0400,0314", "No coordinates were found"],
  ["Clinic,Region,District\nAsh,3,37\nElm,4,31", "No coordinates were found"],
  ["Clinic,A,B\nAsh,3,37\nElm,4,", 'so "A", "B" were taken'],
  ["9001\tAsh\t47.3102\t8.1204\t15853\n9245\tElm\t-31.5021\t146.771\t44411", "give --lat 3 --lon 4."],
  ["Ash,146.771,-31.5021,15853\nElm,148.1204,-37.3102,44411", "give --lat 3 --lon 2."],
  ["Ash,47.3102,8.1204,15853\nElm,47.5021,8.771,44411", "give --lat 2 --lon 3, or the reverse."],
])("%j is refused with the right advice", (content, advice) => expect(read(content)).rejects.toThrow(advice));

test.each([
  ["Identifiant station;Nom de la station;x;y\n501;Gare;1;2\n503_bis;Gare;3;4", ["501", "503_bis"]],
  ["Código tienda,x,y\n17,1,2\n12,3,4", ["17", "12"]],
  ["x,y,Borne\n1,2,501\n3,4,503b\n5,6,502", ["501", "503b", "502"]],
  ["x,y,index\n1,2,0.0131\n3,4,0.1286", [undefined, undefined]],
  ["x,y,opened\n1,2,2024-03-01\n3,4,2023-11-12", [undefined, undefined]],
  ["day,x,y\n2024-03-01,1,2", ["2024-03-01"]],
  ["\x1b[1mid\x1b[0m,x,y\n\x1b[32ma\x1b[0m,1,2", ["a"]],
  ['[{"name":"a\\u0000","x":1,"y":2}]', ["a"]],
  ["x,y,rank\n1,2,1.5\n3,4,3", [undefined, undefined]],
  ["x,y,tract_id\n1,2,9501.02\n3,4,9502", ["9501.02", "9502"]],
])("the ids of %j are %j", async (content, expected) => expect(await ids(content)).toEqual(expected));

describe("a format that is not read", () => {
  const binary = (start: string) => Buffer.from(start.padEnd(600, "\x01\xe9"), "latin1");
  const zipped = (name: string) => zipSync({ [name]: strToU8("<a/>") });

  test.each([
    ["OpenStreetMap PBF", binary("\0\0\0\x0e\n\tOSMHeader")],
    ["OpenStreetMap XML", '<?xml version="1.0"?>\n<osm version="0.6"></osm>'],
    ["encrypted Parquet", binary("PARE\x15\x04")],
    ["Feather", binary("ARROW1\0\0")],
    ["NumPy", binary("\x93NUMPY")],
    ["pickle", binary("\x80\x04\x95")],
    ["FlatGeobuf", binary("fgb\x03fgb\0")],
    ["dBASE", binary("\x03\x7c\x05\x11\x02\0\0\0\x41\0\x15\0\0\0")],
    ["TIFF", binary("II*\0")],
    ["7-Zip", binary("7z\xbc\xaf")],
    ["gzip", gzipSync(gzipSync(strToU8(POINTS)))],
    ["OpenDocument", zipped("content.xml")],
    [".xlsb", zipped("xl/workbook.bin")],
    ["geodatabase", zipped("a.gdb/a00000001.gdbtable")],
    ["not text", binary("\xfa\xfb\xfc\xfd")],
  ])("is named: %s", async (name, content) => {
    await expect(read(content)).rejects.toMatchObject({ status: 415, message: expect.stringContaining(name) });
  });

  test.each(["PAR1", "CDF", "Obj", "AC1015", "ARROW1"])("is not seen in a column called %s", async (name) => {
    expect(await ids(`${name},x,y\na,1,2`)).toEqual(["a"]);
  });
});

test("a zip whose bytes have changed is refused", async () => {
  const bytes = Buffer.from(zipSync({ "a.csv": strToU8(POINTS) }, { level: 0 }));
  bytes.write("8", bytes.indexOf("B,9") + 2);
  await expect(read(bytes)).rejects.toThrow("checksum");
});

test("an object with a key toString is refused like any other where a number belongs", async () => {
  const features = [
    {
      attributes: {},
      geometry: {
        rings: [
          [
            [{ toString: 1 }, 60],
            [10, 61],
          ],
        ],
      },
    },
  ];
  await expect(read(JSON.stringify({ features }))).rejects.toThrow("Feature 1");
  const reply = { durations: [[1]], sources: [{ location: [10, { toString: 1 }] }] };
  const { file } = await read("lat,lon\n60,10", { costs: attach(JSON.stringify(reply)) });
  expect(file.warnings).toContainEqual(expect.stringContaining("locations are not those"));
});
