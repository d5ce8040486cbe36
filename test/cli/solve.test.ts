import { existsSync, readFileSync, writeFileSync } from "node:fs";
import { join } from "node:path";
import { expect, test } from "vitest";
import { areGone, childrenOf, ENDLESS } from "../support/processes.js";
import { example, FIVE_POINTS, scratchFolder, siteq, TOWNS } from "./siteq.js";

test("a CSV gives a summary with names, and a file in each format", async () => {
  const cwd = scratchFolder();
  const outs = ["a.csv", "a.geojson", "a.json", "a.SVG"].flatMap((name) => ["--out", name]);
  const model = ["-k", "4", "--capacity", "20", "--outlier-penalty", "150"];
  const { code, stdout, stderr } = await siteq(["solve", TOWNS, ...model, ...outs], { cwd }).ended;
  const read = (name) => readFileSync(join(cwd, name), "utf8");
  const result = JSON.parse(read("a.json"));

  expect(code).toBe(0);
  expect(stderr).toMatch(/lat.*lon/);
  expect(stdout).toMatch(
    /^4 centers serve .*\nOptimal.*\n\nCost .*\nGap +(0|<?0\.01)%.*\nCenters +4, serving \d+ of 80 points/,
  );
  for (const { id, site, size } of result.centers) expect(stdout).toMatch(new RegExp(`${id} +${site} +${size} `));
  expect(read("a.csv").trim().split("\n")).toHaveLength(81);
  expect(JSON.parse(read("a.geojson")).type).toBe("FeatureCollection");
  expect(read("a.SVG")).toContain("<svg");
});

test("a sites file and a demand column are used", async () => {
  const flags = ["--sites", example("data/depots.csv"), "--demand", "pallets", "--gap", "0.05", "--json"];
  const { centers } = JSON.parse((await siteq(["solve", TOWNS, ...flags]).ended).stdout);
  const pallets = readFileSync(TOWNS, "utf8")
    .match(/\d$/gm)
    .reduce((sum, digit) => sum + Number(digit), 0);
  expect(centers.reduce((sum, { load }) => sum + load, 0)).toBe(pallets);
  expect(centers.map(({ id }) => id)).toContain("East hub");
});

test("flags win over a request on standard input, and none lifts a limit", async () => {
  const input = readFileSync(FIVE_POINTS, "utf8");
  const { stdout } = await siteq(["solve", "-", "--json", "--max-centers", "none", "--opening-cost", "0.5"], { input })
    .ended;
  expect(JSON.parse(stdout)).toMatchObject({ outcome: "optimal", objective: 2.5 });
});

test("with nothing to limit the centers, it says what to give", async () => {
  expect((await siteq(["solve", TOWNS]).ended).stderr).toContain("Give --max-centers or --opening-cost");
});

test("an infeasible problem says why, writes no picture, and has its own exit code", async () => {
  const cwd = scratchFolder();
  const { code, stdout } = await siteq(["solve", TOWNS, "-k", "2", "--capacity", "5", "--out", "a.svg"], { cwd }).ended;
  expect([code, existsSync(join(cwd, "a.svg"))]).toEqual([3, false]);
  expect(stdout).toMatch(/^It is proven that no plan .*\nInfeasible: .*80/);
});

test("Ctrl-C keeps the best solution, and leaves no process", async () => {
  const run = siteq(["solve", "-", "--json", "--verbose"], { input: ENDLESS });
  await run.printed(/objective \d/);
  const solvers = childrenOf(run.pid);
  const { code, stdout } = await run.ctrlC();
  expect([code, solvers.length, areGone(solvers)]).toEqual([130, 1, true]);
  expect(JSON.parse(stdout)).toMatchObject({ outcome: "feasible", stoppedBy: "cancel", warnings: [] });
});

test("a direct solve keeps to SITEQ_SOLVER_MEMORY_MB, and refuses a value that is no number", async () => {
  const solve = (limit) =>
    siteq(["solve", "-", "--threads", "1"], { input: ENDLESS, env: { SITEQ_SOLVER_MEMORY_MB: limit } }).ended;
  const [small, bad] = [await solve("30"), await solve("much")];
  expect(small.stdout + small.stderr).toMatch(/out of memory.*SITEQ_SOLVER_MEMORY_MB, which is 30/);
  expect([bad.code, bad.stderr]).toEqual([2, "error: SITEQ_SOLVER_MEMORY_MB must be a number\n"]);
});

test("a name cannot steer the terminal", async () => {
  const id = "a\u001b[2J\u009b\u202e\nb";
  const input = { points: [{ id, coords: [0] }] };
  const [summary, json] = await Promise.all(
    [[], ["--json"]].map((flags) => siteq(["solve", "-", ...flags], { input }).ended),
  );
  expect(summary.stdout).toContain("a\\u001b[2J\\u009b\\u202e\\u000ab");
  expect(json.stdout).toMatch(/^[ -~]+\n$/);
  expect(JSON.parse(json.stdout).centers[0].id).toBe(id);
});

test.each([
  [["missing.csv"], "Cannot read missing.csv: no such file"],
  [[], "Give a file"],
  [["in.csv", "-k", "2..4"], 'A range is for "siteq sweep"'],
  [["in.csv", "-k", "1,000"], "It must be a number"],
  [["in.csv", "--cuts", "linking", "--cuts", "symmetry"], "Give the flag once"],
  [["in.csv", "-k", "1.5"], "maxCenters must be a whole number"],
  [["in.csv", "--max-center", "2"], "Did you mean --max-centers"],
  [["in.csv", "--out", "a.png"], "must end in .json or .csv"],
  [["in.csv", "--out", "nowhere/a.csv"], "Cannot write nowhere/a.csv"],
  [["in.csv", "--out", "./in.csv"], "it is an input file"],
  [["--costs", "in.csv", "--out", "a.svg"], "A picture needs coordinates"],
  [["in.csv", "--detach"], "--detach needs a service"],
  [["in.csv", "--threads", "0"], "It must be a whole number from 1 to 1024"],
  [["in.csv", "--threads", "2", "--url", "http://127.0.0.1:8080"], "--threads is for a direct solve"],
  [["in.csv", "--site-id", "name"], "Name it with --sites"],
  [["in.csv", "--url", "localhost:8080"], "must look like http://"],
])("solve %j is refused before any work", async (args, message) => {
  const cwd = scratchFolder();
  writeFileSync(join(cwd, "in.csv"), "x,y\n0,1\n2,3\n");
  expect(await siteq(["solve", ...args], { cwd }).ended).toEqual({
    code: 2,
    stdout: "",
    stderr: expect.stringContaining(message),
  });
});

test("every command's help has examples and exit codes", async () => {
  const { stdout } = await siteq(["--help"]).ended;
  const commands = stdout.split("Commands:")[1].match(/(?<=^ {2})(?!help|siteq)[a-z]+/gm);
  expect(commands).toEqual(
    expect.arrayContaining(["solve", "sweep", "status", "watch", "cancel", "results", "up", "api", "worker"]),
  );
  for (const command of commands) {
    const help = await siteq([command, "--help"]).ended;
    expect(help).toMatchObject({
      code: 0,
      stdout: expect.stringMatching(`Examples:\n.*siteq ${command}[^]*Exit codes:`),
    });
  }
});
