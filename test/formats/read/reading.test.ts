import { describe, expect, test } from "vitest";
import { ColumnError, readDataFile } from "../../../formats/read/index.js";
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

  test("are listed in a report and in a refusal", async () => {
    const bytes = await workbook({ Towns, Times: matrix });
    const { file } = await read(bytes, { sheet: "Towns", costs: { bytes } });
    expect(file.sheets).toEqual(["Towns", "Times"]);
    const refusal = await read(bytes, { sheet: "Towns" }).catch((error) => error);
    expect(refusal).toBeInstanceOf(ColumnError);
    expect(refusal.file.sheets).toEqual(["Towns", "Times"]);
  });
});
