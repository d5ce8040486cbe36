import { readdirSync, readFileSync, truncateSync, writeFileSync } from "node:fs";
import { join } from "node:path";
import { expect, test } from "vitest";
import { Swept } from "../../cli/flags.js";
import { reachOf } from "../../cli/reach.js";
import { attach, distancesOf, read } from "../formats/read/samples.js";
import { example, scratchFolder, siteq } from "./siteq.js";

const [ZONES, CLINICS, TOWN] = ["zones.csv", "clinics.csv", "town.osm"].map((name) => example(`data/${name}`));
const LINE = 'wkt\n"LINESTRING (0 0, 1000 0)"';

function folderWith(files: Record<string, string>) {
  const cwd = scratchFolder();
  for (const [name, text] of Object.entries(files)) writeFileSync(join(cwd, name), text);
  return cwd;
}

test("a solve says min in its summary and its report, and verify agrees", async () => {
  const cwd = scratchFolder();
  const flags = ["--sites", CLINICS, "--roads", TOWN, "-k", "2", "--goal", "radius", "--max-distance", "6"];
  const { stdout } = await siteq(["solve", ZONES, ...flags, "-o", "a.html", "-o", "a.json"], { cwd }).ended;
  expect(stdout).toMatch(/greatest 4\.\d+ min/);
  expect(readFileSync(join(cwd, "a.html"), "utf8")).toMatch(/Mean distance \(min\).*along roads by car/s);
  expect((await siteq(["verify", ZONES, "a.json", ...flags], { cwd }).ended).stdout).toMatch(/constraint.* 4\.\d+ min/);
});

test.each([
  ["ids that CSV must guard", 'id,x,y\n@a,100,0\n-b,300,0\n"c,d",900,0'],
  ["no ids", "x,y\n100,0\n300,0\n900,0"],
])("--costs reads back the table of places with %s", async (_, points) => {
  const cwd = folderWith({ "p.csv": points, "l.csv": LINE });
  const { stdout } = await siteq(["distances", "p.csv", "--roads", "l.csv", "--max-distance", "600"], { cwd }).ended;
  expect(stdout).toMatch(/^point,site,distance\n(.*\n){7}$/);
  const direct = await read(points, { roads: attach(LINE), maxDistance: 600 });
  expect(distancesOf((await read(points, { costs: attach(stdout) })).data)).toEqual(distancesOf(direct.data));
});

test("distances names a place that is far from the roads, and with --strict writes nothing", async () => {
  const cwd = folderWith({ "p.csv": "id,x,y,people\na,0,0,5\nfarm,500,400,6", "l.csv": LINE });
  const run = (...more: string[]) => siteq(["distances", "p.csv", "--roads", "l.csv", ...more], { cwd }).ended;
  const [plain, strict, onto] = await Promise.all([
    run("-o", "a.csv"),
    run("-o", "b.csv", "--strict"),
    run("-o", "l.csv"),
  ]);
  expect(plain.stderr).toMatch(/^warning: More than .*"farm" \(400\)/m);
  expect(plain.stderr).not.toContain("--demand");
  expect([plain.code, strict.code, onto.code]).toEqual([0, 2, 2]);
  expect(readdirSync(cwd).sort()).toEqual(["a.csv", "l.csv", "p.csv"]);
});

test("an extract past the limit is refused by its size alone", async () => {
  const cwd = folderWith({ "planet.pbf": "" });
  truncateSync(join(cwd, "planet.pbf"), 3e9);
  const { code, stderr } = await siteq(["distances", ZONES, "--roads", "planet.pbf"], { cwd }).ended;
  expect([code, stderr]).toEqual([2, expect.stringMatching(/SITEQ_MAX_BODY_BYTES.*Cut out the area/)]);
});

test("a sweep's table says min", async () => {
  const args = [
    "sweep",
    ZONES,
    "--roads",
    TOWN,
    "--max-distance",
    "2,5",
    "--goal",
    "centers",
    "--csv",
    "--workers",
    "1",
  ];
  const { stdout, stderr } = await siteq(args).ended;
  expect(stdout.match(/,optimal,.*,min,/g)).toHaveLength(2);
  expect(stderr).not.toMatch(/warning/i);
});

test.each([
  [{}, {}, undefined],
  [{ model: { maxDistance: 5 } }, {}, 5],
  [{ model: { maxDistance: 5 } }, { maxDistance: "" }, undefined],
  [{ model: { maxDistance: 5, circuity: 2 } }, { maxDistance: 8 }, 4],
  [{}, { maxDistance: new Swept({ from: 2, to: 9 }), circuity: new Swept([0.5, null]) }, 18],
  [{}, { maxDistance: new Swept([3, null]) }, undefined],
  [{ sweep: { "model.maxDistance": [7, 3] } }, {}, 7],
  [{ jobs: [{}, { model: { maxDistance: 9 } }] }, { maxDistance: 2 }, 9],
  [{ jobs: [{}, { model: { maxDistance: 9 } }] }, {}, undefined],
])("the searches for %j with %j end at %s", (request, flags, reach) => {
  expect(reachOf(request, flags)).toBe(reach);
});
