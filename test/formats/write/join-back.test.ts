import { parse } from "csv-parse/sync";
import { strFromU8, unzipSync } from "fflate";
import { describe, expect, test } from "vitest";
import type { ReadOptions } from "../../../formats/read/index.js";
import { checkExportable, solutionFile } from "../../../formats/write/index.js";
import { Instance } from "../../../shared/instance.js";
import { buildResult, INITIAL_STATE } from "../../../shared/result.js";
import { parseTask } from "../../../shared/validate/task.js";
import { fixture, read } from "../read/samples.js";
import { sheetsOf } from "./sheets.js";

/** Site 0 serves every point. */
async function written(format, content: string | Uint8Array, options: ReadOptions = {}, keepColumns?: boolean) {
  const task = parseTask({ data: (await read(content, { keepColumns: true, ...options })).data });
  const assignment = new Int32Array(new Instance(task.data).pointCount);
  const result = buildResult(task, { assignment, state: INITIAL_STATE, seconds: 0, stoppedBy: "cancel" });
  const file = await solutionFile(format, { result, ...task, keepColumns });
  return file instanceof Uint8Array ? file : [...file].join("");
}

const OWN = "id,center,distance,outlier,point,site";
const firstLine = (text) => text.split("\n")[0];

describe("kept columns", () => {
  test("follow the released ones, and only on request (g3)", async () => {
    const { bytes } = fixture("g3");
    expect((await written("csv", bytes)).split("\n").slice(0, 2)).toEqual([
      `${OWN},name,address,lat,lon,demand`,
      "Ash,Ash,0,false,0,0,Ash,3 Mill Lane,60.10,10.10,12",
    ]);
    expect(firstLine(await written("csv", bytes, { keepColumns: false }))).toBe(OWN);
    expect(firstLine(await written("csv", bytes, {}, false))).toBe(OWN);
    expect(firstLine(await written("csv", bytes, { keepColumns: false }, true))).toBe(`${OWN},lat,lon,demand`);
    expect(JSON.parse(await written("geojson", bytes)).features[1].properties).toMatchObject({
      id: "Bay",
      address: "4 Mill Lane",
      demand: 7,
    });
    expect((await read(bytes)).data).not.toHaveProperty("source.columns");
  });

  test("join back on a store number, past skipped rows", async () => {
    const stores = "Store #,Town,lat,lon\n3,Ash,60.1,10.1\n0,Bay,,\n1,Cove,60.9,10.2\n2,Ash,60.8,11.3\n";
    const rows = parse(await written("csv", stores, { skipIncomplete: true }), { columns: true });
    expect(rows.map((row) => [row.id, row["Store #"], row.Town])).toEqual([
      ["3", "3", "Ash"],
      ["1", "1", "Cove"],
      ["2", "2", "Ash"],
    ]);
  });

  test("never take the name of another column", async () => {
    const file = "name,x,y,Distance,input_distance,role,__proto__\na,1,2,3,4,boss,p\n";
    expect(firstLine(await written("csv", file))).toBe(
      `${OWN},name,x,y,input_Distance_2,input_distance,role,__proto__`,
    );
    const { properties } = JSON.parse(await written("geojson", file)).features[0];
    expect(properties).toMatchObject({ role: "point", distance: 0, input_Distance_2: 3, input_role: "boss" });
    expect(Object.hasOwn(properties, "__proto__")).toBe(true);
  });

  test("are never formulas in CSV", async () => {
    const text = await written("csv", "id,x,y,=note\na,-1e-7,-2,=1+1\n");
    expect(text).toBe(`${OWN},x,y,'=note\na,a,0,false,0,0,-1e-7,-2,'=1+1\n`);
  });

  test.each([
    ["g3", fixture("g3").bytes],
    ["g4", fixture("g4").bytes],
    ["g5", fixture("g5").bytes],
    ["a pair in one cell", 'name,location\n-a,"-33.86, 151.21"\nb,"-37.81, 144.96"\n'],
    ["thousands marks", "id;x;y;demand\na;1,5;2;1.234\nb;2,5;3;7\n"],
    ["weights", "id,x,y,weight\na,1000,2,5\nb,3,4000,6\n"],
    ["measurements", "id,PC1,PC2\na,1.5,2\nb,3,4.5\n"],
    ["a small plane", "id,x,y\na,1,2\nb,3,4\n"],
  ])("let the results of %s be read back", async (_, content) => {
    const { points } = (await read(content)).data;
    for (const format of ["csv", "geojson", "xlsx"]) {
      expect((await read(await written(format, content), { strict: true })).data.points, format).toEqual(points);
    }
  });

  test("hold numbers only where the whole column does", async () => {
    const output = await written("geojson", "id,x,y,share,zip\na,1,2,1e-05,10001\nb,3,4,0.5,02134\n");
    expect(JSON.parse(output).features[0].properties).toMatchObject({ share: 1e-5, zip: "10001" });
  });

  test("must fit the points", () => {
    const request = (columns) => ({ data: { points: [[0], [1]], source: { columns } } });
    expect(() => parseTask(request({ names: ["a"], rows: [["x"]] }))).toThrow("there are 2 points");
    expect(() => parseTask(request({ names: ["a"], rows: [["x"], []] }))).toThrow("has 0 cells");
  });
});

test("a projected crs is kept with no flag (g5)", async () => {
  const { bytes } = fixture("g5");
  const output = await written("geojson", bytes, { keepColumns: false });
  expect(JSON.parse(output).crs).toEqual(JSON.parse(bytes.toString()).crs);
});

describe("a workbook", () => {
  test("has three sheets, and ids as they were typed (g4)", async () => {
    const { Summary, Centers, Points, ...others } = await sheetsOf(await written("xlsx", fixture("g4").bytes));
    expect(others).toEqual({});
    expect(Summary).toContainEqual(["Points", 6]);
    expect(Centers[1].slice(0, 4)).toEqual(["007", 0, 6, 6]);
    expect(Points.map(([id]) => id)).toEqual(["id", "007", "Åsé", "Müß", "1-2", "00450", "Żnin"]);
    expect(Points[1].slice(6)).toEqual(["Ash", 60.1, 10.1]);
  });

  test("has the figures of the summary and of each center", async () => {
    const { Summary, Centers } = await sheetsOf(await written("xlsx", "id,x,y,weight\na,0,0,3\nb,0,8,1\n"));
    expect(Object.fromEntries(Summary)).toMatchObject({
      Minimised: "Cost",
      "Served weight": 4,
      "Mean distance": 2,
      "Greatest distance": 8,
      "Share within 2": 0.75,
    });
    expect(Object.fromEntries(Centers[0].map((name, at) => [name, Centers[1][at]]))).toMatchObject({
      weight: 4,
      meanDistance: 2,
      maxDistance: 8,
      required: "FALSE",
    });
  });

  test("keeps any text as text", async () => {
    const notes = ["=1+1", "@A1", "constructor", "__proto__", "_x0041_", "<b>&", "01234", "12345678901234567890"];
    const bytes = await written("xlsx", `id,x,y,note\n${notes.map((note, at) => `p${at},${at},0,${note}`).join("\n")}`);
    expect((await sheetsOf(bytes)).Points.slice(1).map((row) => row.at(-1))).toEqual(notes);
    expect(strFromU8(unzipSync(bytes)["xl/worksheets/sheet3.xml"])).not.toContain("<f>");
  });

  test("that would be too large is refused before the solve", () => {
    const names = Array.from({ length: 5000 }, (_, at) => `c${at}`);
    const data = { points: Array(2000).fill([0]), source: { columns: { names, rows: [] } } };
    expect(() => checkExportable("xlsx", data)).toThrow("2,000 rows of 5,006 columns");
  });
});
