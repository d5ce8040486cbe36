import { readFileSync } from "node:fs";
import { join } from "node:path";
import { parse } from "csv-parse/sync";
import { expect, test } from "vitest";
import { ENDLESS } from "../../support/processes.js";
import { example, scratchFolder, siteq, useService } from "../siteq.js";

const env = useService();
const STREET = [example("model/street.csv"), "-k", "2", "--capacity", "4", "--outlier-penalty", "5"];
const RUNS = [
  ...["x→y→z", "y→z→x", "z→y→x", "linking", "globalCapacity", "consistency", "symmetry", "indexOrder"],
  ...["valid cuts", "valid cuts + indexOrder", "auto"],
];

test("with no service, a study prints its table and writes every format, with a curve for each instant run", async () => {
  const cwd = scratchFolder();
  const outs = ["csv", "md", "json", "svg"].flatMap((format) => ["--out", `study.${format}`]);
  const { code, stdout } = await siteq(["study", ...STREET, "--workers", "1", ...outs], { cwd }).ended;
  const read = (format: string) => readFileSync(join(cwd, `study.${format}`), "utf8");
  expect(code).toBe(0);
  expect(stdout).toMatch(/^Run +Nodes +Simplex iterations +Solutions +Best objective +Best bound +Gap +Time/);
  expect(stdout).toMatch(/^indexOrder .* 23 +- +- .* restricted$/m);
  expect(stdout).toContain("costs 109.10% more");
  expect(stdout).toContain("the three orders search the same tree");

  const rows = parse(read("csv"), { columns: true });
  expect(rows.map((row) => row.run)).toEqual(RUNS);
  for (const row of rows) {
    const restricted = { objective: "23", outcome: "feasible", bound: "", gap: "" };
    expect(row).toMatchObject(row.run.includes("indexOrder") ? restricted : { objective: "11", outcome: "optimal" });
  }
  expect(read("md").match(/^\|.*\|$/gm)).toHaveLength(2 + RUNS.length);
  for (const { gaps } of JSON.parse(read("json"))) {
    expect(gaps[0].gap).toBeGreaterThan(0.1);
    expect(gaps.at(-1).gap).toBeLessThanOrEqual(1e-4);
  }
  expect(read("svg").match(/class="run" d="M[\d. ]+H/g)).toHaveLength(RUNS.length);
  expect(read("svg")).not.toMatch(/NaN|Infinity|undefined/);
});

test("on the documented example, y first lifts the bound and the other orders do not", async () => {
  const args = ["study", example("model/study.json"), "--node-limit", "150", "--json"];
  const [xyz, yzx, zyx] = JSON.parse((await siteq(args, { env }).ended).stdout);
  expect([xyz.nodes, yzx.nodes, zyx.nodes]).toEqual([150, 150, 150]);
  expect(yzx.bound).toBeGreaterThan(1.2 * Math.max(xyz.bound, zyx.bound));
});

test("an infeasible problem gives its reason, exit code 3, and a chart that says so", async () => {
  const cwd = scratchFolder();
  const args = ["study", example("model/street.csv"), "-k", "1", "--capacity", "2", "--markdown", "-o", "gaps.svg"];
  const { code, stdout, stderr } = await siteq(args, { env, cwd }).ended;
  expect(code).toBe(3);
  expect(stdout).toMatch(/^\| auto \|.*\| infeasible \|$/m);
  expect(stderr).toContain("1 center of capacity 2 holds 2");
  expect(readFileSync(join(cwd, "gaps.svg"), "utf8")).not.toMatch(/NaN|Infinity|undefined/);
});

test("Ctrl-C cancels the study and shows how far it came, and the file's method is set aside aloud", async () => {
  const study = siteq(["study", "-"], { env, input: ENDLESS });
  await study.printed(/Submitted/);
  const { code, stdout, stderr } = await study.ctrlC();
  expect(code).toBe(130);
  expect(stderr).toContain("The study sets method, cuts and branchPriority itself");
  expect(stdout).toMatch(/^auto .* cancelled$/m);
});

test("a file that holds a batch is refused", async () => {
  const input = { data: { points: [[0], [1]] }, sweep: { "model.maxCenters": [1, 2] } };
  const { code, stderr } = await siteq(["study", "-"], { env, input }).ended;
  expect([code, stderr]).toEqual([2, expect.stringContaining("A study is of one problem")]);
});
