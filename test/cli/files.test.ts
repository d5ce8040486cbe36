import { expect, test } from "vitest";
import { thousandsDoubt } from "../../shared/number-list.js";
import { fixturePath } from "../formats/read/samples.js";
import { siteq } from "./siteq.js";

const run = (...args: string[]) => siteq(args, { cwd: fixturePath("") }).ended;

test("a warning is a line of its own on standard error, and a refusal with --strict", async () => {
  const [warned, refused] = await Promise.all(
    [[], ["--strict"]].map((more) => run("solve", "a1-xy-degrees.csv", "-k", "2", "--json", ...more)),
  );
  expect(warned).toMatchObject({ code: 0, stderr: expect.stringMatching(/^warning: .*--lat and --lon/m) });
  expect(JSON.parse(warned.stdout).outcome).toBe("optimal");
  expect(refused).toMatchObject({ code: 2, stdout: "", stderr: expect.stringContaining("--lat and --lon") });
});

test("a long table with a pair missing is solved", async () => {
  const { stdout } = await run(
    "solve",
    "--costs",
    "c9-long-sparse.csv",
    "--cost-column",
    "minutes",
    "-k",
    "1",
    "--json",
  );
  expect(JSON.parse(stdout)).toMatchObject({ objective: 14, centers: [{ id: "West" }] });
});

test("--skip-incomplete and --site-sheet reach the reader", async () => {
  const sites = ["--sites", "f2-stores-warehouses.xlsx", "--site-sheet", "Stores"];
  const { code, stderr } = await run("solve", "d3-blank-coordinates.csv", "--skip-incomplete", ...sites, "-k", "1");
  expect([code, stderr]).toEqual([0, expect.stringMatching(/Read 4 points.*Read 6 sites/s)]);
});

test("a number with a thousands comma is not swept without a word", async () => {
  const [certain, doubtful] = await Promise.all([
    run("sweep", "clean.csv", "--capacity", "30,000"),
    run("sweep", "clean.csv", "--capacity", "1,500", "--strict"),
  ]);
  expect(certain).toMatchObject({ code: 2, stderr: expect.stringContaining("Write 30000") });
  expect(doubtful).toMatchObject({ code: 2, stderr: expect.stringContaining("--capacity 1,500 was read as a list") });
  for (const list of ["100,200,400", "400,200,100", "50,100", "1, 500", "0.1,0.05", "10,0"])
    expect(thousandsDoubt(list)).toBeUndefined();
  for (const list of ["1,000,2,000", "1,000..5,000"]) expect(thousandsDoubt(list)?.isCertain).toBe(true);
});

test("--strict refuses what has no effect before it solves, and in a sweep only if no job uses it", async () => {
  const input = "x,y,demand\n0,0,1\n100,0,5\n900,0,9\n";
  const strictly = (...args: string[]) => siteq([args[0], "-", "--strict", ...args.slice(1)], { input }).ended;
  for (const refused of [await strictly("solve", "-k", "1"), await strictly("sweep", "-k", "1,2")])
    expect(refused).toMatchObject({ code: 2, stdout: "", stderr: expect.stringContaining("--weight demand") });
  expect((await strictly("solve", "-k", "1", "--capacity", "20")).code).toBe(0);
  const penalty = ["-k", "1", "--weight", "demand", "--outlier-penalty", "5", "--max-outliers", "0,1"];
  expect((await strictly("sweep", ...penalty)).code).toBe(0);
});
