import { describe, expect, test } from "vitest";
import { jobOf, readProblems } from "../../../formats/read/batch.js";
import type { ReadOptions } from "../../../formats/read/index.js";
import { DEFAULT_LIMITS } from "../../../shared/limits.js";
import { parseTask } from "../../../shared/validate/task.js";
import { attach, distancesOf, read, workbook } from "./samples.js";

const HEADER = "shop,lat,lon,demand,region";
const ROWS = ["a,50.1,8.1,1,N", "a,40.1,8.1,2,S", "b,50.2,8.2,3,N", "b,40.2,8.2,4,S", "c,45.2,1.2,5,W"];
const TABLE = [HEADER, ...ROWS].join("\n");

async function groupsOf(table: string | Uint8Array, options: ReadOptions = {}) {
  const problems = await readProblems(["t.csv"], () => read(table, { groupBy: "region", ...options }), DEFAULT_LIMITS);
  return Object.fromEntries(problems.map((problem) => [problem.name, problem]));
}

const errorsOf = async (...args: Parameters<typeof groupsOf>) =>
  Object.fromEntries(
    Object.values(await groupsOf(...args)).flatMap(({ name, error }) => (error ? [[name, error]] : [])),
  );
const idsOf = (places) => places.map(({ id }) => id).join("");

test("each group has its rows, ids that need differ only within it, and the table's reading", async () => {
  const { N, S, W } = await groupsOf(TABLE.replace("demand", "demnad"));
  expect([N, S, W].map(({ data, rows }) => [idsOf(data.points), rows.map(({ number }) => number)])).toEqual([
    ["ab", [2, 4]],
    ["ab", [3, 5]],
    ["c", [6]],
  ]);
  for (const { data } of [N, S, W]) {
    expect(data.source.reading.warnings).toEqual([expect.stringContaining('"demnad" may be the demand')]);
  }
  expect(parseTask(jobOf(S)).data.source.columns).toMatchObject({
    names: ["row", "region"],
    rows: [
      ["3", "S"],
      ["5", "S"],
    ],
  });
});

test("a guess is made for the table, and no bad row sways it", async () => {
  const marks = await groupsOf("x,y,demand,region\n1,2,1.234,N\n3,4,0.5,S", {});
  expect(marks.N.data.points).toEqual([{ coords: [1, 2], demand: 1.234 }]);
  const { N, S } = await groupsOf("lat_rad,lon_rad,region\n0.5,0.25,N\n999,0.25,S");
  expect([N.data.points[0].lat, S.error]).toEqual([expect.closeTo(28.648, 3), expect.stringContaining("Row 3")]);
});

test("a column of numbers that groups the rows is no coordinate and no id", async () => {
  const { 7: seventh } = await groupsOf("region,p,q\n7,1.5,2.5\n8,3.5,4.5");
  expect(seventh.data.points).toEqual([[1.5, 2.5]]);
});

test.each([
  ["z,95.5,8,1,S", 'Row 7, column "lat": "95.5" is not a latitude'],
  ["z,,8,1,S", 'Row 7, column "lat" has no value'],
  ["z,40,8,many,S", 'Row 7, column "demand": "many" is not a number'],
  ["z,40,8,-1,S", 'Row 7, column "demand": "-1" is negative'],
  ["z,40,5,8,1,S", "Row 7 has 6 cells, but the header has 5"],
])("the row %s spoils only its group", async (row, message) => {
  const { N, S, W, ...others } = await groupsOf(`${TABLE}\n${row}`);
  expect([N.error, W.error, S.error, others]).toEqual([undefined, undefined, expect.stringContaining(message), {}]);
  expect(S.rows.map(({ id }) => id)).toEqual(["a", "b", "z"]);
  expect(() => parseTask(jobOf(S))).toThrow(message);
});

test("a row with no group is named, and groups that are spelled alike draw a warning", async () => {
  const groups = await groupsOf(`${TABLE}\nz,40,8,1,\ny,40,8,1,n`);
  expect(groups["(blank)"].error).toContain('Row 7, column "region" has no value');
  expect(groups.W.data.source.reading.warnings).toEqual([expect.stringContaining('"N", "n" are two groups')]);
});

test.each([
  ["West", "West."],
  ["West", "Ｗｅｓｔ"],
  ["7", "007"],
])("the groups %s and %s draw a warning", async (first, second) => {
  const groups = await groupsOf(`x,y,region\n1,2,${first}\n3,4,${second}`);
  expect(groups[first].data.source.reading.warnings).toEqual([expect.stringContaining("are two groups")]);
});

test("--skip-incomplete leaves the row out, and keeps its group", async () => {
  const { S } = await groupsOf(`${TABLE}\nz,,8,1,S`, { skipIncomplete: true });
  expect(idsOf(S.data.points)).toBe("ab");
});

test.each([
  [TABLE, { groupBy: "area" }, '--group-by names the column "area"'],
  [TABLE, { demand: "shop" }, 'Row 2, column "shop"'],
  [`${HEADER}\na,95,8,1,N\nb,50,8,1,N\nc,96,8,1,S`, {}, "None of the 2 problems can be solved"],
  ['{"data":{"points":[[1,2]]},"model":{}}', {}, "this JSON holds one whole problem"],
  [TABLE, { id: "none", costs: attach("1\n2\n3\n4\n5") }, "is matched by id"],
  [TABLE, { costs: attach("shop,site,km\na,P,1\na,P,2\nb,P,1\nc,P,1") }, "one table of costs serves every group"],
  [TABLE, { limits: { ...DEFAULT_LIMITS, batchJobs: 2 } }, "SITEQ_MAX_BATCH_JOBS"],
  [TABLE, { limits: { ...DEFAULT_LIMITS, bodyBytes: 500 } }, "SITEQ_MAX_BODY_BYTES"],
])("%#: what no group can get past is refused", (table, options, message) =>
  expect(groupsOf(table, options)).rejects.toThrow(message),
);

describe("sites", () => {
  const sites = (...rows: string[]) => ({ sites: attach(["name,lat,lon,Region,excluded", ...rows].join("\n")) });

  test("with the column are grouped too, and those with no value serve every group", async () => {
    const { N, S, W } = await groupsOf(TABLE, sites("P,50,8,N,no", "Q,45,8,,no", "R,40,8,S,yes", "T,1,9,East,no"));
    expect([N, S, W].map(({ data }) => idsOf(data.sites))).toEqual(["PQ", "QR", "Q"]);
    expect([N.request, S.request]).toEqual([{}, { model: { excludedSites: [1] } }]);
    expect(N.data.source.reading.warnings).toEqual([expect.stringContaining('No point is in "East"')]);
  });

  test("without it are shared, and so are those that have only some of the columns", async () => {
    const { N, S } = await groupsOf(TABLE, { sites: attach("name,lat,lon\nP,50,8\nQ,40,8") });
    expect([idsOf(N.data.sites), idsOf(S.data.sites)]).toEqual(["PQ", "PQ"]);
    const both = await groupsOf(TABLE, { groupBy: "shop,region", ...sites("P,50,8,N,no", "R,40,8,S,no") });
    expect([idsOf(both["b, N"].data.sites), idsOf(both["b, S"].data.sites)]).toEqual(["P", "R"]);
  });

  test("spoil their own group if they are bad or missing", async () => {
    expect(await errorsOf(TABLE, sites("P,50,8,N,no", "R,140,8,S,no"))).toEqual({
      S: expect.stringMatching(/^The sites file: Row 3, column "lat"/),
      W: expect.stringContaining('No row has "W" in the column "region"'),
    });
  });

  test("are looked up by id within the group", async () => {
    const table = "id,lat,lon,region,fixed site\na,50,8,N,Q\nb,40,8,S,Q\nc,45,8,W,P";
    const { N, S, W } = await groupsOf(table, sites("P,50,8,N,no", "Q,50,9,N,no", "Q,40,8,S,no", "R,45,8,W,no"));
    expect([N, S].map(({ request }) => request.model.fixedAssignments)).toEqual([[[0, 1]], [[0, 0]]]);
    expect(W.error).toContain('Row 4, column "fixed site": no site has the id "P"');
  });
});

test("a workbook's settings hold in every group, and a group of sites where its sites are", async () => {
  const cells = (lines: string[]) => lines.map((line) => line.split(","));
  const book = (members: string) =>
    workbook({
      Points: cells([HEADER, ...ROWS.slice(0, 4)]),
      Sites: cells(["name,lat,lon,region", "R,40,8,S", "P,50,8,N", "Q,50,9,N"]),
      Settings: [["rate", 2]],
      Groups: [
        ["sites", "max"],
        [members, 1],
      ],
    });
  const bytes = await book("P,Q");
  const { N, S } = await groupsOf(bytes, { sites: { bytes } });
  expect([N.request.model, S.request.model]).toEqual([{ rate: 2, groups: [{ sites: [0, 1], max: 1 }] }, { rate: 2 }]);
  const slip = await book("X,Y");
  await expect(groupsOf(slip, { sites: { bytes: slip } })).rejects.toThrow('no site has the id "X"');
});

test.each([
  ["a matrix", "shop,P,Q\nc,5,6\nb,3,4\na,1,2"],
  ["a long table", "shop,site,km\nc,P,5\nc,Q,6\nb,P,3\nb,Q,4\na,P,1\na,Q,2"],
])("%s of costs serves every group by id", async (_, costs) => {
  const table = "shop,region\nb,N\na,N\nb,S\nc,S";
  const open = await groupsOf(table, { costs: attach(costs) });
  expect(distancesOf(parseTask(jobOf(open.S)).data)).toEqual({ "b P": 3, "b Q": 4, "c P": 5, "c Q": 6 });
  const own = await groupsOf(table, { costs: attach(costs), sites: attach("name,region\nQ,N\nP,S") });
  expect([own.N, own.S].map(({ data }) => distancesOf(data))).toEqual([
    { "a Q": 2, "b Q": 4 },
    { "b P": 3, "c P": 5 },
  ]);
});

test("a square matrix gives each group the distances among its own points", async () => {
  const { S } = await groupsOf("shop,region\na,N\nc,S\nb,S", { costs: attach("id,a,b,c\na,0,1,2\nb,3,0,4\nc,5,6,0") });
  expect(distancesOf(S.data)).toEqual({ "b b": 0, "b c": 4, "c b": 6, "c c": 0 });
});
