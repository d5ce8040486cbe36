import { describe, expect, test } from "vitest";
import { type ReadOptions, readDataFile } from "../../../formats/read/index.js";
import { book, styled } from "./book.js";
import { attach, distancesOf, read, workbook } from "./samples.js";

const costsOf = (content: string | Uint8Array, options?: ReadOptions) =>
  readDataFile(null, { costs: attach(content), terms: "flags", ...options });
const quietly = async (content: string | Uint8Array, options?: ReadOptions) =>
  (await costsOf(content, { strict: true, ...options })).data;
const warningsOf = async (content: string, options?: ReadOptions) => (await costsOf(content, options)).file.warnings;
const saying = (text: string) => [expect.stringContaining(text)];

describe("demands and weights among the costs", () => {
  const TABLEAU = "plant,Ash,Elm,capacity\nNorth,1,5,200\nSouth,5,1,200\ndemand,100,10,";
  const LONG = "from,to,km,people\na,N,1,7\na,S,2,7\nb,N,3,9\nb,S,4,9";

  test.each([
    [{}, { demand: 100 }],
    [{ weight: "Demand" }, { demand: 100, weight: 100 }],
    [{ weight: "demand", demand: "none" }, { weight: 100 }],
    [{ demand: "none" }, {}],
  ])("a tableau with %j gives %j", async (choices, fields) => {
    expect((await quietly(TABLEAU, choices)).points?.[0]).toEqual({ id: "Ash", ...fields });
  });

  test("a chosen line of any name is no site, and shows where the points are", async () => {
    const data = await quietly(",Ash,Elm\nNorth,1,5\nboxes,3,4", { weight: "boxes" });
    expect(data).toMatchObject({ points: [{ weight: 3 }, { weight: 4 }], costs: [[1], [5]] });
  });

  test("a long table gives them for each point", async () => {
    const data = await quietly(LONG, { weight: "people" });
    expect(data.points).toEqual([
      { id: "a", weight: 7 },
      { id: "b", weight: 9 },
    ]);
    expect(data.source?.reading?.used).toEqual({ distance: "km", weight: "people" });
    await expect(costsOf(LONG.replace("2,7", "2,8"), { demand: "people" })).rejects.toThrow("both 7 and, in row 3, 8");
  });

  test("a long table's demand stays the demand when it is the weight, and its capacity is not passed over", async () => {
    const data = await quietly(LONG.replace("people", "demand"), { weight: "demand" });
    expect(data.points?.[0]).toEqual({ id: "a", demand: 7, weight: 7 });
    expect(await warningsOf(LONG.replace("people", "capacity"))).toEqual(saying('"capacity" is not used'));
  });

  test.each([TABLEAU, LONG, "[[1,2],[3,4]]", '{"durations":[[1]]}'])("a name that %j lacks is refused", async (own) => {
    await expect(costsOf(own, { weight: "nosuch" })).rejects.toThrow(/--weight names .*"nosuch"/);
  });
});

describe("a first row that counts", () => {
  test.each([
    ["0,1,2\n14.5,3.25,22.0\n12.0,8.5,30.75\n25.5,19.0,4.25", 3],
    ["0,1,2\n0,7,9\n7,0,4\n9,4,0", 3],
    ["1,2,3\n0,7,9\n7,0,4\n9,4,0", 3],
    ["0,1,2\n1,0,1\n2,1,0", 3],
    ["[[0,1,2],[4.5,3.5,2.5],[1.5,2.5,3.5]]", 3],
  ])("%j has %i points", async (content, points) => {
    expect((await quietly(content)).costs).toHaveLength(points);
  });

  test("is settled by a file of points or by the flag, and else questioned", async () => {
    const content = "0,1,2\n14,3,22\n12,8,30\n25,19,4";
    expect(await warningsOf(content)).toEqual(saying("--cost-header"));
    expect((await quietly(content, { costs: { ...attach(content), header: "no" } })).costs).toHaveLength(4);
    const { data } = await read("id\na\nb\nc", { costs: attach(content), strict: true });
    expect(data.costs?.[0]).toEqual([14, 3, 22]);
  });

  test("is the header of a long table too", async () => {
    const { data } = await costsOf("0,1,2\na,N,4\na,S,9\nb,N,1\nb,S,2");
    expect(distancesOf(data)).toEqual({ "a N": 4, "a S": 9, "b N": 1, "b S": 2 });
  });
});

describe("the side of the points", () => {
  test.each([
    ",Ash,Elm,Oak\nDepot 1,1,2,3\nDepot 2,4,5,6",
    ",customer 1,customer 2,customer 3\nLeeds,1,2,3\nYork,4,5,6",
    "from,to,km\nDC1,Ash,1\nDC1,Elm,2\nDC1,Oak,3\nDC2,Ash,4\nDC2,Elm,5\nDC2,Oak,6",
  ])("is shown by the labels of %j", async (content) => {
    const data = await quietly(content);
    expect([data.points?.length, data.sites?.length]).toEqual([3, 2]);
  });

  test.each([
    ",Ash,Elm,Oak\nLeeds,1,2,3\nYork,4,5,6",
    ",Ash,Elm\nLeeds,1,2\nYork,4,5\nHull,7,8",
    "id,Ash,Elm,Oak\nLeeds,1,2,3",
    "5,2,3\n4,5,6",
    '{"durations":[[1,2,3]]}',
    "from,to,km\nLeeds,Ash,1\nLeeds,Elm,2",
  ])("is questioned in %j", async (content) => {
    expect(await warningsOf(content)).toEqual(saying("Nothing shows which side"));
    expect(await warningsOf(content, { costRows: "sites" })).toEqual([]);
  });
});

test("--cost-rows may confirm what the names of a long table say", async () => {
  const data = await quietly("depot,customer,km\nN,a,1\nN,b,2", { costRows: "sites" });
  expect(distancesOf(data)).toEqual({ "a N": 1, "b N": 2 });
});

test.each(["Ames.", "**Ames**", "<b>Ames</b>&nbsp;", "Ames\nMill road", "Amès"])(
  "%j beside Ames is questioned",
  async (label) => {
    expect(await warningsOf(`from,to,km\n"${label}",N,1\nAmes,S,2\nb,N,3`)).toEqual(saying("read as two places"));
  },
);

describe("a table of who covers whom", () => {
  test.each([
    "region,N,S\na,1,0\nb,0,1\nc,1,1",
    "region,N,S\na,TRUE,FALSE\nb,no,yes\nc,yes,yes",
    "region,N,S\na,x,\nb,,x\nc,x,x",
    "point,site,covered\na,N,1\na,S,0\nb,N,0\nb,S,1\nc,N,1\nc,S,1",
    "point,site,covered\na,N,true\na,S,false\nb,S,true\nc,N,true\nc,S,true",
  ])("%j allows only its pairs", async (content) => {
    const data = await quietly(content, { costValues: "covers" });
    expect(distancesOf(data)).toEqual({ "a N": 0, "b S": 0, "c N": 0, "c S": 0 });
  });

  test("is questioned, and is not mixed up with distances", async () => {
    const content = "region,N,S\na,1,0\nb,0,1";
    expect(await warningsOf(content)).toEqual(saying("--cost-values"));
    expect((await quietly(content, { costValues: "distances" })).costs?.flat()).toEqual([1, 0, 0, 1]);
    await expect(costsOf("id,N\na,2", { costValues: "covers" })).rejects.toThrow("holds 2");
    await expect(costsOf("id,N,S\na,TRUE,FALSE\nb,FALSE,TRUE")).rejects.toThrow("--cost-values");
  });
});

describe("costs with units", () => {
  const layouts = (title: string, first: string, second: string) => [
    `origin;destination;${title}\na;N;${first}\nb;N;${second}`,
    `customer/${title};N\na;${first}\nb;${second}`,
  ];

  test.each([
    ["time", "25 min", "1h 6 min", [25, 66], "min"],
    ["time", "25m", "1 hour 6 mins", [25, 66], "min"],
    ["time", "1500s", "90 s", [1500, 90], "s"],
    ["time", "0:25:00", "1 days 00:00:30", [25, 1440.5], "min"],
    ["time", "PT25M", "PT1H6M", [25, 66], "min"],
    ["time (mm:ss)", "25:30", "0", [25.5, 0], "min"],
    ["time_h", "30 min", "2", [0.5, 2], "h"],
    ["distance", "850 m", "1,2 km", [0.85, 1.2], "km"],
    ["distance", "2640 ft", "3 mi", [0.5, 3], "mi"],
    ["cost", "12 EUR", "3,5 EUR", [12, 3.5], "EUR"],
  ])("%s of %s and %s is %j %s", async (title, first, second, values, unit) => {
    for (const content of layouts(title, first, second)) {
      const data = await quietly(content);
      expect([Object.values(distancesOf(data)), data.source?.reading?.distanceUnit]).toEqual([values, unit]);
    }
  });

  test.each([
    ["25 min", "3 km", "cannot be given in min"],
    ["2 h", "17", "has no unit"],
    ["12 EUR", "3 USD", "cannot be given in"],
    ["25 min", "3 furlongs", "furlongs"],
  ])("%s beside %s is refused", async (first, second, cause) => {
    for (const content of layouts("cost", first, second)) await expect(costsOf(content)).rejects.toThrow(cause);
  });

  test("a time with one colon is questioned", async () => {
    const { data, file } = await costsOf(layouts("time", "0:25", "1:06")[0]);
    expect([distancesOf(data), file.warnings]).toEqual([{ "a N": 25, "b N": 66 }, saying("hours and minutes")]);
  });

  test.each(["origin,destination,time\n,,min\na,N,25\nb,N,17", "id,N\n,(min)\na,25\nb,17"])(
    "%j has a row of them",
    async (content) => {
      const data = await quietly(content);
      expect([distancesOf(data), data.source?.reading?.distanceUnit]).toEqual([{ "a N": 25, "b N": 17 }, "min"]);
    },
  );

  test("a workbook's times are minutes, and its demands stay numbers", async () => {
    const rows = [
      ["id", "N", "demand"],
      ["a", styled(12 / 1440), 3],
      ["b", styled(1.5), 4],
    ];
    expect(await quietly(book(rows, { formats: ["h:mm"] }))).toMatchObject({
      costs: [[12], [2160]],
      points: [{ demand: 3 }, { demand: 4 }],
    });
  });

  test("--unit must not contradict them", async () => {
    const costs = attach("from,to,km\na,N,1");
    await expect(read("id,lat,lon\na,60,10", { costs, unit: "mi" })).rejects.toThrow("the costs are in km");
  });
});

test.each([
  ["a matrix", ["id", "N", "S"], ["a", null, 2], "B2"],
  ["its labels", ["id", "N", "S"], [null, 1, 2], "A2"],
  ["a long table", ["from", "to", "km"], ["a", "N", null], "C2"],
  ["its ends", ["from", "to", "km"], ["a", null, 1], "B2"],
])("a formula with no saved value in %s is refused by its cell", async (_, header, row, cell) => {
  const cells = row.map((own) => own ?? { xml: "><f>1+0</f><v/>" });
  const last = header[0] === "id" ? ["b", 3, 4] : ["b", "N", 4];
  await expect(costsOf(book([header, cells, last]))).rejects.toThrow(`Cell ${cell} is a formula with no saved value`);
});

describe("what stands around a matrix", () => {
  const DISTANCES = { "a N": 1.5, "a S": 2, "b N": 3, "b S": 4 };

  test.each([
    ["positions under the names", ',,N,S\nNo.,Place,"52.4,-1.5","51.4,-0.9"\n1,a,1.5,2\n2,b,3,4'],
    ["a group over the names", ",Coast,Coast\nid,N,S\na,1.5,2\nb,3,4"],
    ["a caption over the names", ",,Office\nid,N,S\na,1.5,2\nb,3,4"],
    ["a caption beside the labels", ",,N,S\nZone,a,1.5,2\n,b,3,4"],
    ["two columns of labels", "region,town,N,S\nEast,a,1.5,2\nEast,b,3,4"],
    ["a column of remarks", "id,N,S,Remarks\na,1.5,2,checked\nb,3,4,"],
    ["a row of dashes", "id,N,S\n,-,-\na,1.5,2\nb,3,4"],
    ["a note below", "id,N,S\na,1.5,2\nb,3,4\nSource: our map,,"],
  ])("%s is set aside", async (_, content) => {
    expect(distancesOf(await quietly(content, { costRows: "points" }))).toEqual(DISTANCES);
  });

  test("a long table with no origins is no matrix", async () => {
    await expect(costsOf("from,to,km\n,N,1\n,S,2\n,N,3")).rejects.toThrow("Row 2");
  });

  test("numbered zones keep their numbers", async () => {
    const Sheet1 = [
      [null, null, null, "Office"],
      [null, null, 1, 2],
      [null, 1, 4.5, 9.1],
      ["Zone", 2, 8.3, 2.2],
    ];
    const data = await quietly(await workbook({ Sheet1 }));
    expect(distancesOf(data)).toEqual({ "1 1": 4.5, "1 2": 9.1, "2 1": 8.3, "2 2": 2.2 });
  });

  test("of several labels, those that are the ids count", async () => {
    const costs = attach("code,name,N,S\nb,Elm,3,4\na,Ash,1.5,2");
    expect(distancesOf((await read("id\na\nb", { costs, strict: true })).data)).toEqual(DISTANCES);
  });

  test.each(["id,N,S,W\na,shut,2,1\nb,shut,4,1", "id,N,S\na,far,far\nb,3,4"])(
    "the words in %j are no labels",
    async (own) => {
      await expect(costsOf(own)).rejects.toThrow("is not a number");
    },
  );
});
