import { readFileSync } from "node:fs";
import { join } from "node:path";
import { expect, test } from "vitest";
import { SiteqClient } from "../../client/client.js";
import { fixture, fixturePath } from "../formats/read/samples.js";
import { sheetsOf } from "../formats/write/sheets.js";
import { scratchFolder, siteq, useService } from "./siteq.js";

const env = useService();
const SHOPS = fixturePath("g3-other-columns.csv");
const OWN = "id,center,distance,outlier,point,site";
const KEPT = `${OWN},name,address,lat,lon,demand`;
const sheetsIn = (cwd: string) => sheetsOf(readFileSync(join(cwd, "a.xlsx")));

test("a workbook has the input's columns with no flag, and the CSV beside it does not", async () => {
  const cwd = scratchFolder();
  const { stdout } = await siteq(["solve", SHOPS, "-k", "2", "--csv", "-o", "a.xlsx"], { cwd }).ended;
  expect(stdout.split("\n")[0]).toBe(OWN);
  expect((await sheetsIn(cwd)).Points[0].join()).toBe(KEPT);
});

test("a detached job keeps its columns on the service", async () => {
  const cwd = scratchFolder();
  const submitted = await siteq(["solve", SHOPS, "-k", "2", "--keep-columns", "--detach"], { env }).ended;
  const { stdout } = await siteq(["watch", submitted.stdout.trim(), "--csv", "-o", "a.xlsx"], { env, cwd }).ended;
  expect(stdout).toMatch(new RegExp(`^${KEPT}\nAsh,.*,3 Mill Lane,`));
  expect((await sheetsIn(cwd)).Points[6]).toContain("8 Mill Lane");
});

test("an upload keeps its columns on request, and asking for them later draws a warning", async () => {
  const client = new SiteqClient({ url: env.SITEQ_URL });
  const solved = async (query) => {
    const { id } = await client.uploadDataset(fixture("g3").bytes, query);
    return (await client.run({ data: id, model: { maxCenters: 2 } })).id;
  };
  const kept = await solved({ keepColumns: true });
  expect(await client.exportSolution(kept, "geojson")).toContain('"address":"3 Mill Lane"');
  expect(await client.exportSolution(kept, "csv", { keepColumns: false })).toMatch(`${OWN}\n`);
  await expect(client.exportWorkbook("none")).rejects.toMatchObject({ status: 404 });
  const late = await siteq(["results", await solved({}), "--csv", "--keep-columns"], { env }).ended;
  expect(late.stdout).toMatch(`${OWN},lat,lon,demand\n`);
  expect(late.stderr).toMatch(/^warning: .*without --keep-columns/);
});

test("a sweep's rows are a workbook", async () => {
  const cwd = scratchFolder();
  await siteq(["sweep", SHOPS, "-k", "1,2", "-o", "a.xlsx"], { env, cwd }).ended;
  expect((await sheetsIn(cwd)).Jobs.map((row) => row[3])).toEqual(["model.maxCenters", 1, 2]);
});
