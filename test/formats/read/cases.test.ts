import { readFileSync } from "node:fs";
import { describe, expect, test } from "vitest";
import { type ReadOptions, readDataFile } from "../../../formats/read/index.js";
import { exportSolution } from "../../../formats/write/index.js";
import { Instance } from "../../../shared/instance.js";
import { buildResult, INITIAL_STATE } from "../../../shared/result.js";
import type { Data } from "../../../shared/schema/data.js";
import { parseTask } from "../../../shared/validate/task.js";
import { bare, distancesOf, fixture, read } from "./samples.js";

const open = (name: string | null, options?: ReadOptions) =>
  readDataFile(name === null ? null : fixture(name).bytes, { terms: "flags", ...options });
const CLEAN = (await open("clean.csv")).data.points as { id: string; lat: number; lon: number }[];
const CLEAN_COSTS = distancesOf((await open(null, { costs: fixture("clean-costs.csv") })).data);

/** The best single center and its cost, by trying each site. */
function bestCenter(given: Data) {
  const instance = new Instance(parseTask({ data: given }).data);
  const totals = Array.from({ length: instance.siteCount }, (_, site) => {
    let total = 0;
    for (let point = 0; point < instance.pointCount; point++) {
      total += instance.weight(point) * (instance.distance(point, site) ?? Infinity);
    }
    return [instance.siteId(site) ?? site, total] as const;
  });
  return totals.sort((first, second) => first[1] - second[1])[0];
}

test.each("a3 a4 a5 a6 a9 b1 b2 b5 b6 b7 d5 d6 e2 e4 e5 e6 e8".split(" "))(
  "%s gives the clean places, quietly",
  async (name) => {
    const { data, file } = await open(name);
    expect(data.points).toMatchObject(
      CLEAN.map(({ lat, lon }) => ({ lat: expect.closeTo(lat, 9), lon: expect.closeTo(lon, 9) })),
    );
    expect(data.points?.map((point) => point.id)).toEqual(CLEAN.map(({ id }) => id));
    expect(file.warnings).toEqual([]);
  },
);

test.each<[string, RegExp, ReadOptions]>([
  ["a1", /degrees.*--lat and --lon/, { lat: "Y", lon: "X" }],
  ["a2", /degrees.*--lat and --lon/, { coords: "X,Y,Z" }],
  ["b3", /not geocoded/, { coords: "pallets,visits" }],
  ["clean-costs.csv", /--costs/, { coords: "North,South,East" }],
  ["d2", /row 4.*--skip-incomplete/, { skipIncomplete: true }],
  ["f1", /"Sites" is not used.*--sites/, { sites: fixture("f1") }],
  ["f2", /"Warehouses".*--sites/, { sheet: "Stores" }],
  ["f3", /"Demand_kg".*--demand/, { demand: "Demand_kg" }],
  ["f4", /"required".*--sites/, { sites: fixture("f4") }],
  ["clean-sites.csv", /"capacity".*--sites/, { sites: fixture("clean-sites.csv") }],
  ["g6", /blank in row 4.*--id/, { id: "none" }],
  ["g7", /"A" in row 5.*--id/, { id: "none" }],
])(
  "%s draws one warning, which is a refusal when strict, and which a choice settles",
  async (name, warning, choice) => {
    expect((await open(name)).file.warnings).toEqual([expect.stringMatching(warning)]);
    await expect(open(name, { strict: true })).rejects.toThrow(warning);
    expect((await open(name, { ...choice, strict: true })).file.warnings).toEqual([]);
  },
);

test("X and Y stay planar", async () => {
  expect((await open("a1")).data.points?.[0]).toEqual({ id: "Ash", coords: [10.1, 60.1] });
  expect((await open("a2")).data.points?.[0]).toEqual({ id: "Ash", coords: [10.1, 60.1, 812.5] });
});

test.each<[string | null, string, string | null, [string | number, number]]>([
  [null, "clean-costs.csv", null, ["East", 27.75]],
  [null, "c1", null, ["3", 27.75]],
  [null, "c6", null, ["East", 27.75]],
  [null, "c9", null, ["West", 14]],
  [null, "c2", null, ["East", 27.75]],
  [null, "c3", null, ["East", 27.75]],
  ["c5-points.csv", "c5-transposed.csv", "c5-sites.csv", ["South", 17.75]],
  ["c7-points.csv", "c7-transposed-oblong.csv", null, ["East", 27.75]],
  ["c8-points.csv", "c8-lost-zeros.csv", "c8-sites.csv", ["West", 28]],
  [null, "c10", null, [1, 14]],
])("points %s with costs %s and sites %s give %j, quietly", async (points, costs, sites, best) => {
  const { data } = await open(points, {
    costs: fixture(costs),
    sites: sites ? fixture(sites) : undefined,
    strict: true,
  });
  expect(bestCenter(data)).toEqual(best);
});

test("a border of demands is read, and is not a site", async () => {
  const { data } = await open(null, { costs: fixture("c3") });
  expect(distancesOf(data)).toEqual(CLEAN_COSTS);
  expect(data.points?.map((point) => point.demand)).toEqual([2, 1, 3, 2]);
});

describe("rows", () => {
  test("one that an unquoted comma shifted is refused", async () => {
    await expect(open("d1")).rejects.toThrow("Row 4 has 6 cells, but the others have 5");
  });

  test.each([
    ["d3", "2 rows of 6 have no coordinates (rows 3, 6)", 4],
    ["d4", "1 feature of 6 has no coordinates (feature 3)", 5],
  ])("those of %s with no coordinates are counted, and can be skipped", async (name, tally, left) => {
    await expect(open(name)).rejects.toThrow(tally);
    const { data, columns } = await open(name, { skipIncomplete: true, strict: true });
    expect(data.points).toHaveLength(left);
    expect(columns?.().rows.map(([own]) => own)).toEqual(data.points?.map((point) => point.id));
  });

  test("degrees west are negative", async () => {
    expect((await open("d9")).data.points).toEqual(CLEAN.map((point) => ({ ...point, lon: -point.lon })));
  });
});

test("TSPLIB gives planar points", async () => {
  const { data } = await open("e3", { strict: true });
  expect(data.points).toHaveLength(6);
  expect(data.points?.[5]).toEqual({ id: "6", coords: [68, 85] });
});

test("the sheet of sites is found by its name, or picked", async () => {
  for (const sheet of [undefined, "Warehouses"]) {
    const { data } = await open("f2", { sites: { ...fixture("f2"), sheet }, strict: true });
    expect([data.points?.length, data.sites?.length]).toEqual([6, 2]);
  }
  expect((await open("f2", { sites: { ...fixture("f2"), sheet: "Stores" } })).data.sites).toHaveLength(6);
});

test("required and candidate are read as words", async () => {
  const { data } = await read("x,y\n1,1", { sites: fixture("f4") });
  expect(data.sites?.map((site) => site.required)).toEqual([true, false, false]);
});

describe("for results", () => {
  test("the id is the user's own number", async () => {
    expect((await open("g1")).data.points?.map((point) => point.id)).toEqual([..."123456"]);
    for (const name of ["storenum", "Store #", "STORE_NO", "Filialnummer"]) {
      expect((await read(`address,zip,${name},lat,lon\n1 Elm St,5,70,1,2\n2 Elm St,6,4,3,4`)).file.used.id).toEqual([
        name,
      ]);
    }
  });

  test("the other columns are handed over as written", async () => {
    expect((await open("g3")).columns?.().names).toEqual(["name", "address", "lat", "lon", "demand"]);
    const { data, columns } = await open("g4");
    expect(data.points?.[0]).toMatchObject({ id: "007" });
    expect(columns?.().rows[0]).toEqual(["Ash", "60.10", "10.10"]);
    expect((await read("name,zip,x,y\na,007,1.50,2")).columns?.().rows).toEqual([["a", "007", "1.50", "2"]]);
  });

  test("a GeoJSON's crs is handed over", async () => {
    const { data, columns } = await open("g5", { strict: true });
    expect(data.source?.crs).toEqual(JSON.parse(fixture("g5").bytes.toString()).crs);
    expect(columns?.().names).toEqual(["name", "pallets"]);
  });

  const exported = (data: Data, format: "csv" | "geojson") => {
    const task = parseTask({ data });
    const assignment = new Int32Array(6);
    const result = buildResult(task, { assignment, state: INITIAL_STATE, seconds: 0, stoppedBy: "cancel" });
    return [...exportSolution(format, { result, ...task })].join("");
  };

  test.each(["clean.csv", "g5"])("the GeoJSON result of %s is read back", async (name) => {
    const { data } = await open(name);
    expect(bare((await read(await exported(data, "geojson"))).data)).toEqual(bare(data));
  });

  test("a CSV result is read back by the input's columns, and never by its own", async () => {
    const points = CLEAN.map((point, at) => (at === 0 ? { ...point, id: "=A" } : point));
    const lines = String(await exported({ points }, "csv"))
      .trim()
      .split("\n");
    await expect(read(lines.join("\n"))).rejects.toThrow("A result of siteq has coordinates only if");
    const kept = lines.map((line, at) => `${line},${at === 0 ? "lat,lon" : [CLEAN[at - 1].lat, CLEAN[at - 1].lon]}`);
    expect((await read(kept.join("\n"), { strict: true })).data.points).toEqual(points);
  });
});

test("the examples draw no warning", async () => {
  const example = (path: string) => readFileSync(new URL(`../../../examples/${path}`, import.meta.url));
  for (const path of ["data/towns.csv", "data/request.json", "model/street.csv", "model/twins.csv"]) {
    expect((await read(example(path))).file.warnings).toEqual([]);
  }
  expect(
    (await read(example("data/towns.csv"), { demand: "pallets", sites: { bytes: example("data/depots.csv") } })).file
      .warnings,
  ).toEqual([]);
});
