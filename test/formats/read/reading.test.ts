import { describe, expect, test } from "vitest";
import { ColumnError, type ReadOptions, readDataFile, sameWorkbook } from "../../../formats/read/index.js";
import { DEFAULT_LIMITS } from "../../../shared/limits.js";
import { dataSchema } from "../../../shared/schema/data.js";
import { attach, read, workbook } from "./samples.js";

const POINTS = "id,x,y,pallets,people\na,0,0,1,5\nb,300,400,2,6\n";

describe("the reading that data keeps", () => {
  test("names the columns of points, sites and costs, and repeats the remarks", async () => {
    const { data, file } = await read(POINTS, {
      demand: "pallets",
      weight: "people",
      sites: { ...attach("id,room\nS,9\n"), capacity: "room" },
      costs: attach("from,to,time_min,km\na,S,1,2\nb,S,3,4\n"),
    });
    expect(file.warnings).toHaveLength(1);
    expect(dataSchema.parse(data).source?.reading).toEqual({
      used: { demand: "pallets", weight: "people", capacity: "room", distance: "time_min" },
      distanceUnit: "min",
      notes: file.notes,
      warnings: file.warnings,
    });
  });

  test("survives when the data is saved and read again", async () => {
    const { data } = await read(POINTS, { weight: "people", keepColumns: true });
    expect((await read(JSON.stringify(data))).data).toEqual(data);
  });

  test("is absent from JSON that needed no reading", async () => {
    expect((await read('{"points":[[1000,2000]]}')).data).toEqual({ points: [[1000, 2000]] });
  });
});

describe("doubts about the input as a whole", () => {
  const warningsOf = async (content: string, options: ReadOptions) => (await read(content, options)).file.warnings;
  const sites = attach("id,x,y,capacity\nS,0,500,60\n");

  test("a column keeps the field of its name when it is chosen for another", async () => {
    const points = "id,x,y,demand\na,0,500,6\n";
    const { data } = await read(points, { weight: "demand", sites: { ...sites, minLoad: "capacity" } });
    expect(data).toMatchObject({ points: [{ demand: 6, weight: 6 }], sites: [{ capacity: 60, minLoad: 60 }] });
    expect(data.source?.reading?.used).toMatchObject({ demand: "demand", weight: "demand" });
    expect((await read(points, { weight: "demand", demand: "none" })).data.points?.[0]).not.toHaveProperty("demand");
    const load = await read(points.replace("demand", "weight"), { demand: "weight" });
    expect(load.data.points?.[0]).not.toHaveProperty("weight");
  });

  test("capacities count points while a column of numbers is unused", async () => {
    expect(await warningsOf(POINTS, { sites })).toEqual([expect.stringMatching(/count points.*"pallets", "people"/)]);
    for (const demand of ["pallets", "none"]) expect(await warningsOf(POINTS, { sites, demand })).toEqual([]);
    expect(await warningsOf("id,x,y,zip,year\na,0,500,1234,2020\n", { sites })).toEqual([]);
  });

  test.each(["euclidean", "sqeuclidean", "manhattan"] as const)("degrees are no plane for %s", async (metric) => {
    const towns = "id,lat,lon\na,70,10\nb,72,13\n";
    expect(await warningsOf(towns, { metric })).toEqual([expect.stringContaining("as a plane")]);
    expect(await warningsOf(towns, { metric, coords: "lon,lat" })).toEqual([]);
  });

  test("a request that is given for its sites or costs has more in it", async () => {
    const model = { maxCenters: 1 };
    const ofSites = attach(JSON.stringify({ data: { sites: [[0, 500]] }, model }));
    expect(await warningsOf(POINTS, { sites: ofSites })).toEqual([expect.stringContaining('this file: "model"')]);
    const costs = attach(JSON.stringify({ costs: [[1], [2]], sites: [{ capacity: 1 }] }));
    expect(await warningsOf("id\na\nb", { costs })).toEqual([expect.stringContaining('this file: "sites"')]);
    await expect(read(POINTS, { costs: attach('{"points":[[1,2],[3,4]]}') })).rejects.toThrow("no matrix");
  });

  test("--strict refuses the warnings of an earlier reading", async () => {
    const { data } = await read(POINTS, { sites });
    await expect(read(JSON.stringify(data), { strict: true })).rejects.toThrow("count points");
  });
});

describe("a workbook's sheets", () => {
  const Towns = [["id"], ["a"], ["b"]];
  const matrix = [
    ["id", "N", "S"],
    ["a", 1, 2],
    ["b", 3, 4],
  ];

  test.each(["Drive times", "Travel time (min)", "Road distances", "OD matrix"])("%s holds the costs", async (name) => {
    const Notes = [[1], [2], [3], [4], [5]];
    const { data, file } = await readDataFile(null, { costs: attach(await workbook({ Notes, [name]: matrix })) });
    expect(data.costs?.flat()).toEqual([1, 2, 3, 4]);
    expect(file).toMatchObject({ costs: { sheets: ["Notes", name] }, warnings: [] });
  });

  test("are suggested by their names, and serve as the other files", async () => {
    const bytes = await workbook({ Towns, Depots: [["id"], ["N"]], "Drive times": matrix });
    const { file } = await read(bytes, {
      sheet: "Towns",
      costs: await sameWorkbook({ bytes }, "costs", "3", {}, DEFAULT_LIMITS),
    });
    expect(file.suggestedSheets).toEqual({ sites: "Depots", costs: "Drive times" });
    expect(await sameWorkbook(attach(POINTS), "costs", "3", {}, DEFAULT_LIMITS)).toBeUndefined();
  });

  test("are listed when the sheet of costs is refused", async () => {
    const costs = { bytes: await workbook({ Towns, Times: matrix }), sheet: "Towns" };
    await expect(readDataFile(null, { costs })).rejects.toMatchObject({
      file: { costs: { sheets: ["Towns", "Times"] } },
    });
  });

  test("are listed in a report and in a refusal", async () => {
    const bytes = await workbook({ Towns, Times: matrix });
    const { file } = await read(bytes, { sheet: "Towns", costs: { bytes } });
    expect(file.sheets).toEqual(["Towns", "Times"]);
    const refusal = await read(bytes, { sheet: "Towns" }).catch((error) => error);
    expect(refusal).toBeInstanceOf(ColumnError);
    expect(refusal.file.sheets).toEqual(["Towns", "Times"]);
  });
});
