import { expect, test } from "vitest";
import { type ReadOptions, readDataFile } from "../../../formats/read/index.js";
import { DEFAULT_LIMITS } from "../../../shared/limits.js";
import { attach, bare, distancesOf, read } from "./samples.js";

const costsOf = (content: string, options?: ReadOptions) =>
  readDataFile(null, { costs: attach(content), terms: "flags", ...options });
const long = (header: string, row: (point: string, site: string, cost: number | string) => unknown[], gap = "") =>
  [header, row("a", "N", 4.5), row("a", "S", 9), row("b", "N", gap), row("b", "S", 2)].join("\n");
const DISTANCES = { "a N": 4.5, "a S": 9, "b S": 2 };
const ROWS = JSON.parse("[[4.5,9],[null,2]]");

test.each([
  ["r5r", long("from_id,to_id,travel_time_p50", (...row) => row, "NA")],
  ["r5py", long(",from_id,to_id,travel_time", (...row) => [0, ...row], "NaN")],
  [
    "QGIS",
    long(
      "origin_id,destination_id,entry_cost,network_cost,exit_cost,total_cost",
      (p, s, c) => [p, s, 1, 1, 1, c],
      "NULL",
    ),
  ],
  [
    "ArcGIS",
    long("OriginOID,OriginName,DestinationOID,DestinationName,DestinationRank,Total_Time,Shape_Length", (p, s, c) => [
      p === "a" ? 1 : 2,
      p,
      s === "N" ? 1 : 2,
      s,
      1,
      c,
      7,
    ]),
  ],
  ["a near table", long("IN_FID,NEAR_FID,NEAR_DIST,NEAR_RANK", (...row) => [...row, 1])],
  ["roles", long("km;depot;customer", (p, s, c) => [`${`${c}`.replace(".", ",")};${s};${p}`])],
  ["records", '[{"from":"a","to":"N","km":4.5},{"from":"a","to":"S","km":9},{"from":"b","to":"S","km":2}]'],
  ["a report", `${long("from,to,km", (...row) => row)}\nTotal,,15.5\nSource: our map`],
  ["a repeated row", `${long("from,to,km", (...row) => row)}\nfrom,to,km\na,S,9`],
])("the long table of %s becomes pairs, quietly", async (_, content) => {
  const { data } = await costsOf(content, { strict: true });
  expect(data.pairs).toHaveLength(3);
  expect(distancesOf(data)).toEqual(DISTANCES);
});

test("columns are found by their ids, whatever they are called", async () => {
  const costs = attach(long("distance,name,DestinationName,demand", (p, s, c) => [c, s, p, 5]));
  expect(distancesOf((await read("id,weight\nb,1\na,2", { costs, strict: true })).data)).toEqual(DISTANCES);
});

test("labels may be another column of the points, and may have lost their zeros", async () => {
  const { data } = await read("id,code\nx,007.10\ny,008.00", {
    costs: attach("from,to,km\n8,N,1\n7.1,N,2"),
    strict: true,
  });
  expect(distancesOf(data)).toEqual({ "x N": 2, "y N": 1 });
});

test("a table of many batches keeps its row numbers, its quoted line ends and its own limit on bytes", async () => {
  const rows = Array.from({ length: 12_000 }, (_, at) => `"p\n${at >> 2}",s${at % 4},${at}`);
  const limits = { ...DEFAULT_LIMITS, bodyBytes: 100_000 };
  const { data } = await costsOf(["from,to,km", ...rows].join("\r\n"), { limits });
  expect([data.points?.length, data.pairs?.at(-1)]).toEqual([3000, [2999, 3, 11_999]]);
  await expect(costsOf(["from,to,km", ...rows, "a,b,x"].join("\n"))).rejects.toThrow('Row 12002, column "km"');
  await expect(
    costsOf(["from,to,km", ...rows].join("\n"), { limits: { ...limits, matrixCells: 11_999 } }),
  ).rejects.toThrow("too many pairs");
});

const each = (cell: (cost: number | null, row: number, column: number) => unknown) =>
  ROWS.map((own: number[], row: number) => own.map((cost, column) => cell(cost, row, column)));

test.each([
  ["openrouteservice", { distances: ROWS, metadata: {} }],
  ["GraphHopper", { times: ROWS, info: {} }],
  ["Valhalla", { sources_to_targets: each((time) => ({ time })) }],
  ["Valhalla, concise", { sources_to_targets: { durations: ROWS } }],
  [
    "Google",
    {
      rows: each((value) => (value ? { duration: { value } } : { status: "ZERO_RESULTS" })).map(
        (elements: unknown) => ({ elements }),
      ),
    },
  ],
  [
    "Google Routes",
    each((cost, i, j) => ({
      originIndex: i || undefined,
      destinationIndex: j || undefined,
      duration: `${cost ?? 0}s`,
      condition: cost ? "ROUTE_EXISTS" : "ROUTE_NOT_FOUND",
    }))
      .flat()
      .reverse(),
  ],
  ["HERE", { matrix: { numOrigins: 2, numDestinations: 2, travelTimes: [4.5, 9, 0, 2], errorCodes: [0, 0, 1, 0] } }],
])("the reply of %s is a matrix", async (_, reply) => {
  expect(bare((await costsOf(JSON.stringify(reply), { strict: true })).data)).toEqual({ costs: ROWS });
});

test("a reply's locations turn it, or show that its order is not that of the files", async () => {
  const at = (...lons: number[]) => lons.map((lon) => ({ location: [lon + 0.001, 60] }));
  const reading = (sources: unknown, destinations: unknown) =>
    read("lat,lon\n60,1\n60,2", {
      sites: attach("lat,lon\n60,3\n60,4"),
      costs: attach(JSON.stringify({ durations: ROWS, sources, destinations })),
    });
  expect(await reading(at(1, 2), at(3, 4))).toMatchObject({ data: { costs: ROWS }, file: { warnings: [] } });
  expect((await reading(at(3, 4), at(1, 2))).data.costs).toEqual(JSON.parse("[[4.5,null],[9,2]]"));
  expect((await reading(at(2, 1), at(3, 4))).file.warnings).toEqual([expect.stringContaining("--cost-rows")]);
});

test("the labels of a matrix need not be its first column", async () => {
  expect(distancesOf((await costsOf("N,S,shop\n4.5,9,a\n,2,b", { strict: true })).data)).toEqual(DISTANCES);
});

test.each(["customer,Target,Costco", "from,Hub,Mile End", "shop,Soho,Mile End"])(
  "%s heads a matrix",
  async (header) => {
    expect((await costsOf(`${header}\na,4,9\nb,4,2\nc,5,1`, { strict: true })).data.costs).toHaveLength(3);
  },
);

test("a header of the sites' ids makes a matrix, whatever they sound like", async () => {
  const { data } = await costsOf("Source,Target,Km\n1,2,3\n1,3,4", {
    sites: attach("id\nSource\nTarget\nKm"),
    strict: true,
  });
  expect(data.costs).toHaveLength(2);
});

test("a transport tableau is turned by its border", async () => {
  expect(bare((await costsOf(",a,b,Supply\nN,4.5,,30\nS,9,2,40\nDemand,5,6,", { strict: true })).data)).toEqual({
    points: [
      { id: "a", demand: 5 },
      { id: "b", demand: 6 },
    ],
    sites: [
      { id: "N", capacity: 30 },
      { id: "S", capacity: 40 },
    ],
    costs: ROWS,
  });
});

test("a table within one set of places gets each place's own pair", async () => {
  const { data, file } = await costsOf("InputID,TargetID,Distance\na,b,3\nb,a,4");
  expect(distancesOf(data)).toEqual({ "a a": 0, "a b": 3, "b a": 4, "b b": 0 });
  expect(file.warnings).toEqual([expect.stringContaining("--cost-rows")]);
});

test.each<[string, string, ReadOptions]>([
  ["from,to,km,minutes\na,N,1,2", "--cost-column", { costColumn: "minutes" }],
  ['{"durations":[[1]],"distances":[[2]]}', "--cost-column", { costColumn: "distance" }],
  ["a,N,1\na,S,2\nb,N,3", "--cost-point", { costPoint: "1", costSite: "2" }],
  ["1,1,4.5\n1,2,9\n2,1,7\n2,2,2", "--cost-point", { costPoint: "1", costSite: "2" }],
  ["depot,a,b\nN,1,2\nS,3,4", "--cost-rows", { costRows: "sites" }],
  ["Gebiet,N,S\n3,1.5,2.5\n9,3.5,4\n4,5,6", "rename it to id", { costRows: "points" }],
  ['{"N":{"a":1,"b":2},"S":{"a":3,"b":4}}', "outer keys", { costRows: "sites" }],
  ["a,b,c\n1,5,4.5\n1,6,3\n2,5,7\n3,6,2\n4,7,1", "three sites", { costRows: "points" }],
  ["id,N,demand_2024\na,1,9", "--cost-rows", { costRows: "points" }],
  ["from,to,km\na,North,1\nb,NORTH,2", "two places", { costRows: "points" }],
  ["id,N,Population\na,1,900", "--cost-rows", { costRows: "points" }],
])("%j draws a warning that names %s", async (content, flag, choice) => {
  expect((await costsOf(content)).file.warnings).toEqual([expect.stringContaining(flag)]);
  expect((await costsOf(content, choice)).file.warnings).toEqual([]);
});

test.each([",N\nx,1\ny,2", "from,to,km\n1,N,1\n2,N,2"])("matching %j by order is a guess", async (content) => {
  const { data, file } = await read("id\na\nb", { costs: attach(content) });
  expect(distancesOf(data)).toEqual({ "a N": 1, "b N": 2 });
  expect(file.warnings).toEqual([expect.stringContaining("--cost-rows")]);
});

test.each([
  ["from,to,km\na,N,1\na,N,2", '"a" and "N" has two costs, 1 and 2'],
  ["from,to,km\na,N,1\na,S,2,5", "Row 3 has 4 cells"],
  ["from,to,km\na,N,1\n,S,2", 'Row 3, column "from" has no value'],
  ["from,to,km\na,N,1\na,S,#REF!", '"#REF!" is not a number'],
  ["id,N,S,checked\na,1,2,yes\nb,3,4,yes", '"yes" is not a number'],
  ["from,to,km\na,N,-1", "is negative"],
  ["from,to,km\na,b,1\na,c,2\nb,c,3", "in one direction only"],
  ['{"code":"TooBig","message":"Too many table coordinates"}', "an error from a routing engine"],
])("%j is refused with its cause", async (content, cause) => {
  await expect(costsOf(content)).rejects.toThrow(cause);
});
