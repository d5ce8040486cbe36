/**
 * The time and memory from files of places and roads to a checked request, and the distances beside those of two other
 * programs. `--data` is a folder with poa_osm.pbf, poa_hexgrid.csv and the shapefiles streets, schools and crimes.
 */
import { execFile } from "node:child_process";
import { existsSync, readdirSync } from "node:fs";
import { mkdtemp, rm, writeFile } from "node:fs/promises";
import { tmpdir } from "node:os";
import { join } from "node:path";
import { fileURLToPath } from "node:url";
import { promisify } from "node:util";
import { formatCount } from "../../shared/limits.js";
import type { BenchOptions } from "../options.js";
import { gridPbf, gridPlaces } from "./grid.js";
import type { Case, Measurement } from "./measure.js";
import { compareWithRoutino } from "./routino.js";
import { compareWithScipy } from "./scipy.js";

const MEASURE = fileURLToPath(new URL("measure.js", import.meta.url));
const SITES = 100;

async function measure(name: string, own: Case): Promise<void> {
  const { stdout } = await promisify(execFile)(process.execPath, [MEASURE, JSON.stringify(own)]);
  const { seconds, cpuSeconds, peakBytes, pairs }: Measurement = JSON.parse(stdout);
  const times = [...seconds, seconds.reduce((sum, part) => sum + part), cpuSeconds].map((time) => time.toFixed(1));
  console.log(`| ${[name, formatCount(pairs), ...times, formatCount(Math.round(peakBytes / 1e6))].join(" | ")} |`);
}

async function measureSpeed(quick: boolean, dataDir: string, only: RegExp): Promise<void> {
  console.log("| Case | Pairs | Read s | Table s | Check s | In all s | CPU s | Peak MB |");
  console.log(`| --- |${" ---: |".repeat(7)}`);
  const city = { roads: join(dataDir, "poa_osm.pbf"), points: join(dataDir, "poa_hexgrid.csv") };
  if (existsSync(city.roads) && only.test("Porto Alegre")) {
    for (const travel of ["car", "foot"] as const) await measure(`Porto Alegre, ${travel}`, { ...city, travel });
  }
  if (!only.test("Grid")) return;
  const side = quick ? 200 : 1000;
  const folder = await mkdtemp(join(tmpdir(), "siteq-roads-"));
  try {
    const [roads, points, sites] = ["grid.pbf", "points.csv", "sites.csv"].map((name) => join(folder, name));
    await writeFile(roads, gridPbf(side));
    await writeFile(points, gridPlaces(side, side ** 2 / 10, "p"));
    await writeFile(sites, gridPlaces(side, SITES, "s"));
    const name = `Grid of ${formatCount(side ** 2)} nodes`;
    await measure(name, { roads, points, sites });
    await measure(`${name}, within 15 min`, { roads, points, sites, maxDistance: 15 });
  } finally {
    await rm(folder, { recursive: true, force: true });
  }
}

/** `only` picks among "Porto Alegre", "Grid", "SciPy" and "Routino". */
export async function run({ quick, dataDir = "", only = /./ }: BenchOptions): Promise<void> {
  if (only.test("Porto Alegre") || only.test("Grid")) await measureSpeed(quick, dataDir, only);
  if (only.test("SciPy") && existsSync(join(dataDir, "streets.shp"))) {
    console.log("\n### Beside SciPy\n");
    await compareWithScipy(dataDir);
  }
  for (const name of dataDir && only.test("Routino") ? readdirSync(dataDir) : []) {
    if (!name.endsWith(".pbf")) continue;
    console.log(`\n### Beside Routino, on ${name}\n`);
    await compareWithRoutino(join(dataDir, name), quick ? 20 : 100);
  }
}
