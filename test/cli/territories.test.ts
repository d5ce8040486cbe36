import { spawnSync } from "node:child_process";
import { readFileSync, writeFileSync } from "node:fs";
import { join } from "node:path";
import { unzipSync } from "fflate";
import { expect, test } from "vitest";
import { readInput } from "../../cli/request.js";
import { SiteqClient } from "../../client/client.js";
import { open } from "../../formats/read/open.js";
import { solutionFile } from "../../formats/write/index.js";
import { DEFAULT_LIMITS } from "../../shared/limits.js";
import { parseTask } from "../../shared/validate/task.js";
import { verifyResult } from "../../shared/verify.js";
import { fixture, fixturePath, read } from "../formats/read/samples.js";
import { provenResult } from "../support/result.js";
import { scratchFolder, siteq, useService } from "./siteq.js";

const env = useService();
const ZONES = fixturePath("z-layers.gpkg");
const { data } = await read(readFileSync(ZONES));
/** D, which meets C only at a corner, goes with C. */
const { result } = provenResult({ data, model: { maxCenters: 2 } }, [0, 2, 2, 2]);
const rowsOf = async (bytes: Uint8Array, sheet: string) =>
  (await open({ bytes, sheet, axes: "x,y", wants: "lines" }, DEFAULT_LIMITS)).table.rows;

test("the command counts pieces, fills the map, and writes the input's own polygons and columns", async () => {
  const cwd = scratchFolder();
  const outs = ["gpkg", "html", "geojson"].flatMap((format) => ["-o", `a.${format}`]);
  const { stdout, stderr } = await siteq(["solve", ZONES, "-k", "1", ...outs], { cwd }).ended;
  expect(stdout).toMatch(/Points +Pieces.*\nC +2 +4 +2 /);
  expect(stderr).toContain("1 of 1 district is in pieces. To keep each whole, set --contiguous.");
  expect(readFileSync(join(cwd, "a.html"), "utf8")).toMatch(/class="areas".*>Pieces</s);
  expect(JSON.parse(readFileSync(join(cwd, "a.geojson"), "utf8")).features[0].geometry.type).toBe("Point");
  const bytes = readFileSync(join(cwd, "a.gpkg"));
  const [[own], [given]] = [await rowsOf(bytes, "points"), await rowsOf(readFileSync(ZONES), "zones")];
  expect(own.geometry.coordinates).toEqual([given.geometry.coordinates]);
  expect((await read(bytes, { weight: "people" })).data.points[0]).toMatchObject({ id: "A", weight: 4 });
  expect((await rowsOf(bytes, "territories"))[0].geometry.coordinates).toHaveLength(2);
  expect(await rowsOf(bytes, "lines")).toHaveLength(3);
});

test("a stored job has its polygons, and a link makes its district whole", async () => {
  const client = new SiteqClient({ url: env.SITEQ_URL });
  const { id } = await client.uploadDataset(readFileSync(ZONES), { link: "C=D" });
  const job = await client.run({ data: id, model: { maxCenters: 1, contiguous: true } });
  expect(job.result).toMatchObject({ centers: [{ pieces: 1 }], sentence: expect.stringContaining("in one piece") });
  expect(await rowsOf(await client.exportGeoPackage(job.id), "territories")).toHaveLength(1);
  expect(await client.exportSolution(job.id, "geojson")).toContain('"Polygon"');
  expect(await client.exportSolution(job.id, "geojson", { polygons: false })).not.toContain('"Polygon"');
  await expect(client.exportSolution(job.id, "csv", { polygons: true })).rejects.toMatchObject({ status: 422 });
  const idle = await siteq(["results", job.id, "--polygons"], { env }).ended;
  expect(idle.stderr).toContain("--polygons is for one job's GeoJSON");
});

test("verify names a district in pieces, and passes an earlier release's result, which counts none", () => {
  const task = (model) => parseTask({ data, model: { maxCenters: 2, ...model } }, DEFAULT_LIMITS);
  expect(verifyResult(task({ contiguous: true }), result).faults[1]).toMatch(
    /"C" is in 2 pieces, which hold "[BC]", "D"/,
  );
  const centers = result.centers.map(({ pieces: _, ...center }) => center);
  expect(verifyResult(task({}), { ...result, centers }).faults).toEqual([]);
});

test("a .shp is read with the parts beside it, in any case", async () => {
  const folder = scratchFolder();
  const { bytes } = fixture("z-epsg-2048.zip");
  for (const [name, part] of Object.entries(unzipSync(bytes)))
    writeFileSync(join(folder, `Layer${name.slice(-4).toUpperCase()}`), part);
  expect((await readInput(join(folder, "Layer.SHP"), {})).data.points).toEqual((await read(bytes)).data.points);
});

const hasGdal = spawnSync("ogrinfo", ["--version"]).status === 0;

test.skipIf(!hasGdal)("GDAL opens the GeoPackage with no warning (skipped without ogrinfo)", async () => {
  const path = join(scratchFolder(), "a.gpkg");
  writeFileSync(path, (await solutionFile("gpkg", { data, result })) as Uint8Array);
  const { stdout, stderr } = spawnSync("ogrinfo", ["-al", path], { encoding: "utf8" });
  expect(stderr).toBe("");
  expect(stdout.match(/(?<=^Layer name: )\w+/gm).sort()).toEqual(["centers", "lines", "points", "territories"]);
  expect(stdout).toContain('ID["EPSG",25832]');
});
