/** `siteq batch` on one table of many small groups, five of them bad, beside a sweep with as many such jobs. */
import { existsSync, readFileSync } from "node:fs";
import { mkdtemp, readFile, rm, writeFile } from "node:fs/promises";
import { tmpdir } from "node:os";
import { join } from "node:path";
import { allRows } from "../cli/follow.js";
import { SiteqClient } from "../client/client.js";
import type { ResultRow } from "../shared/schema/batch.js";
import { seededRandom } from "./instances.js";
import type { BenchOptions } from "./options.js";
import { listeningAt, siteq } from "./service/processes.js";

const POINTS = 30;
const SAMPLED = 100;
const MODEL = { maxCenters: 3, capacity: 12 };
const MODEL_FLAGS = ["--max-centers", MODEL.maxCenters, "--capacity", MODEL.capacity];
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
  const { exited, lines } = siteq([...args, ...MODEL_FLAGS, "--out", rowsFile], { XDG_STATE_HOME: folder });
  await exited;
  if (!existsSync(rowsFile)) throw new Error(`siteq ${args[0]} failed:\n${lines.join("\n")}`);
  const times = { seconds: (performance.now() - startedAt) / 1000, cpuSeconds: childCpuSeconds() - cpuBefore };
  return { ...times, lines, rows: JSON.parse(await readFile(rowsFile, "utf8")) };
}

/**
 * Groups differ in how hard they are, so the sweep is over many of them, with seeds to make up the number of jobs.
 * It needs a service for its datasets, whose start counts in the CPU seconds and not in the time.
 */
async function sweepOfSample(folder: string, sample: string[][], seeds: number): Promise<Run> {
  const cpuBefore = childCpuSeconds();
  const service = siteq(["up", "--port", 0, "--data-dir", join(folder, "service")], { SITEQ_LOG_LEVEL: "warn" });
  let sweep: Omit<Run, "cpuSeconds">;
  try {
    const client = new SiteqClient({ url: await listeningAt(service) });
    const data: string[] = [];
    for (const rows of sample) data.push((await client.uploadDataset(new Blob([[HEADER, ...rows].join("\n")]))).id);
    const startedAt = performance.now();
    const { id } = await client.submitBatch({ model: MODEL, sweep: { data, "solver.seed": { from: 1, to: seeds } } });
    await client.waitForBatch(id);
    sweep = { rows: await allRows(client, id), lines: [], seconds: (performance.now() - startedAt) / 1000 };
  } finally {
    await service.end("SIGTERM");
  }
  return { ...sweep, cpuSeconds: childCpuSeconds() - cpuBefore };
}

function solverSeconds({ rows }: Run): number {
  return rows.reduce((sum, { stats }) => sum + (stats?.seconds ?? 0), 0);
}

export async function run({ quick }: BenchOptions): Promise<void> {
  const groups = groupsOf(quick ? 300 : 5000);
  const folder = await mkdtemp(join(tmpdir(), "siteq-bench-"));
  const [table, answers] = ["table.csv", "answers.csv"].map((name) => join(folder, name));
  try {
    await writeFile(table, [HEADER, ...groups.flat()].join("\n"));
    const batch = await timed(folder, ["batch", table, "--group-by", "region", "--out", answers]);
    const lines = (await readFile(answers, "utf8")).trimEnd().split("\n").slice(1);
    const errors = batch.lines.filter((line) => /^error: "R\d+": Row \d+/.test(line));
    const solved = batch.rows.filter(({ outcome }) => outcome === "optimal");
    const isWhole = lines.length === groups.length * POINTS && solved.length === groups.length - BAD_LATITUDES.length;
    if (!isWhole || errors.length !== BAD_LATITUDES.length)
      throw new Error(`The batch went wrong:\n${batch.lines.join("\n")}`);

    const sample = solved.slice(0, SAMPLED).map(({ index }) => groups[index]);
    const sweep = await sweepOfSample(folder, sample, groups.length / SAMPLED);

    const figuresOf = (own: Run): number[] => [own.seconds, own.cpuSeconds, solverSeconds(own)];
    const ratios = figuresOf(batch).map((figure, at) => figure / figuresOf(sweep)[at]);
    const shown = { batch: figuresOf(batch), sweep: figuresOf(sweep), "batch / sweep": ratios };
    console.log(
      `| ${groups.length} jobs | Seconds | CPU seconds | Seconds in the solver |\n| --- |${" ---: |".repeat(3)}`,
    );
    for (const [name, figures] of Object.entries(shown)) {
      console.log(`| ${name} | ${figures.map((figure) => figure.toFixed(2)).join(" | ")} |`);
    }
    console.log(`\nThe table has ${lines.length} rows, and these are the errors:\n\n${errors.join("\n")}`);
  } finally {
    await rm(folder, { recursive: true, force: true });
  }
}
