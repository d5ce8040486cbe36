/** Method `auto` on published and generated instances, one at a time, beside textbook HiGHS where that can run. */
import { execFile } from "node:child_process";
import { promisify } from "node:util";
import { formatGap, formatNumber } from "../../formats/write/numbers.js";
import { builtPath } from "../../shared/package.js";
import type { BenchOptions } from "../options.js";
import { allCases } from "./cases.js";
import type { Measurement } from "./measure.js";
import { boundExceedsPublished, excessOf, gapOf, percent, type Row, speedupOf, TARGETS } from "./targets.js";

const SECONDS = { full: 60, quick: 10 };

function cellsOf(row: Row): string[] {
  const { name, auto, baseline, published } = row;
  const unfinished = baseline && !baseline.proven ? ">" : "";
  return [
    name,
    formatNumber(auto.objective),
    formatNumber(published),
    published ? percent(excessOf(row)) : "-",
    formatNumber(auto.bound) + (boundExceedsPublished(row) ? " **above the published value**" : ""),
    formatGap(gapOf(row)),
    auto.seconds.toFixed(auto.seconds < 10 ? 2 : 0),
    (auto.peakBytes / 1e6).toFixed(0),
    baseline ? `${unfinished}${speedupOf(row).toFixed(0)}` : "-",
  ];
}

export async function run({ quick, dataDir, only }: BenchOptions): Promise<void> {
  const measure = async (method: string, name: string): Promise<Measurement> => {
    const args = [method, name, String(quick ? SECONDS.quick : SECONDS.full), ...(dataDir ? [dataDir] : [])];
    const { stdout } = await promisify(execFile)(process.execPath, [builtPath("bench/solver/measure.js"), ...args]);
    return JSON.parse(stdout);
  };
  const cases = allCases(dataDir).filter((it) => (only ? only.test(`${it.group}/${it.name}`) : !quick || it.quick));
  const rows: Row[] = [];
  console.log("| Instance | Value | Published | Above by | Bound | Gap | Seconds | Peak MB | Times faster |");
  console.log(`| --- |${" ---: |".repeat(8)}`);
  for (const it of cases) {
    const auto = await measure("auto", it.name);
    const row = { ...it, auto, baseline: it.textbook ? await measure("textbook", it.name) : undefined };
    rows.push(row);
    console.log(`| ${cellsOf(row).join(" | ")} |`);
  }

  console.log("\n| Instances | Target | Measured | Met |\n| --- | --- | ---: | --- |");
  for (const [group, checks] of Object.entries(TARGETS)) {
    const members = rows.filter((row) => row.group === group);
    for (const { target, measured, met } of members.length > 0 ? checks.map((check) => check(members)) : []) {
      console.log(`| ${group} | ${target} | ${measured} | ${met ? "yes" : "**no**"} |`);
    }
  }
  for (const { name } of rows.filter(boundExceedsPublished)) {
    console.error(`\nThe bound for ${name} is above its published value: the solver or the data is wrong.`);
    process.exitCode = 1;
  }
}
