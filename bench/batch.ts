/** `siteq batch` on one table of many small groups, five of them bad, beside `siteq sweep` with as many such jobs. */
import { readFileSync } from "node:fs";
import { mkdtemp, readFile, rm, writeFile } from "node:fs/promises";
import { tmpdir } from "node:os";
import { join } from "node:path";
import type { ResultRow } from "../shared/schema/batch.js";
import { seededRandom } from "./instances.js";
import type { BenchOptions } from "./options.js";
import { siteq } from "./service/processes.js";

const POINTS = 30;
const MODEL = ["--max-centers", "3", "--capacity", "12"];
const HEADER = "region,stop,lat,lon";
const BAD_LATITUDES = ["95.2", "", "n/a", "north", "4,7.1"];
const TICKS_A_SECOND = 100;

interface Run {
  seconds: number;
  cpuSeconds: number;
  lines: string[];
  rows: ResultRow[];
}

/** Of this process's ended children, and of theirs. */
function childCpuSeconds(): number {
  const fields = readFileSync("/proc/self/stat", "utf8").replace(/.*\) /, "").split(" ");
  return (Number(fields[13]) + Number(fields[14])) / TICKS_A_SECOND;
}

function groupsOf(count: number): string[][] {
  const random = seededRandom(1);
  const badEvery = count / BAD_LATITUDES.length;
  return Array.from({ length: count }, (_, group) => {
    const [lat, lon] = [35 + 20 * random(), 5 + 20 * random()];
    return Array.from({ length: POINTS }, (_, stop) => {
      const bad = stop === 7 && group % badEvery === 3 ? BAD_LATITUDES[Math.floor(group / badEvery)] : undefined;
      return `R${group},S${stop},${bad ?? (lat + random()).toFixed(5)},${(lon + random()).toFixed(5)}`;
    });
  });
}

async function timed(folder: string, args: string[]): Promise<Run> {
  const rowsFile = join(folder, "rows.json");
  const [startedAt, cpuBefore] = [performance.now(), childCpuSeconds()];
  const { exited, lines } = siteq([...args, ...MODEL, "--out", rowsFile], { XDG_STATE_HOME: folder });
  await exited;
  const times = { seconds: (performance.now() - startedAt) / 1000, cpuSeconds: childCpuSeconds() - cpuBefore };
  return { ...times, lines, rows: JSON.parse(await readFile(rowsFile, "utf8")) };
}

function solverSeconds({ rows }: Run): number {
  return rows.reduce((sum, { stats }) => sum + (stats?.seconds ?? 0), 0);
}

export async function run({ quick }: BenchOptions): Promise<void> {
  const groups = groupsOf(quick ? 300 : 5000);
  const folder = await mkdtemp(join(tmpdir(), "siteq-bench-"));
  const [table, one, answers] = ["table.csv", "one.csv", "answers.csv"].map((name) => join(folder, name));
  try {
    await writeFile(table, [HEADER, ...groups.flat()].join("\n"));
    const batch = await timed(folder, ["batch", table, "--group-by", "region", "--out", answers]);
    const lines = (await readFile(answers, "utf8")).trimEnd().split("\n").slice(1);
    const errors = batch.lines.filter((line) => /^error: "R\d+": Row \d+/.test(line));
    const solved = batch.rows.filter(({ outcome }) => outcome === "optimal");
    const isWhole = lines.length === groups.length * POINTS && solved.length === groups.length - BAD_LATITUDES.length;
    if (!isWhole || errors.length !== BAD_LATITUDES.length)
      throw new Error(`The batch went wrong:\n${batch.lines.join("\n")}`);

    // A sweep has one set of points, so it gets the group of the median solve time, with a seed for each job.
    const typical = solved.sort((a, b) => (a.stats?.seconds ?? 0) - (b.stats?.seconds ?? 0))[solved.length >> 1];
    await writeFile(one, [HEADER, ...groups[typical.index]].join("\n"));
    const sweep = await timed(folder, ["sweep", one, "--seed", `1..${groups.length}`]);

    console.log(
      `| Command, ${groups.length} jobs | Seconds | CPU seconds | Seconds in the solver |\n| --- |${" ---: |".repeat(3)}`,
    );
    const figuresOf = (own: Run): number[] => [own.seconds, own.cpuSeconds, solverSeconds(own)];
    const ratios = figuresOf(batch).map((figure, at) => figure / figuresOf(sweep)[at]);
    for (const [name, figures] of Object.entries({
      batch: figuresOf(batch),
      sweep: figuresOf(sweep),
      "batch / sweep": ratios,
    })) {
      console.log(`| ${name} | ${figures.map((figure) => figure.toFixed(2)).join(" | ")} |`);
    }
    console.log(`\nThe table has ${lines.length} rows, and these are the errors:\n\n${errors.join("\n")}`);
  } finally {
    await rm(folder, { recursive: true, force: true });
  }
}
