/** A long table of costs, read and solved at two sizes. Memory should grow with the pairs, not with points times sites. */
import { execFile } from "node:child_process";
import { createWriteStream } from "node:fs";
import { mkdtemp, rm, stat } from "node:fs/promises";
import { tmpdir } from "node:os";
import { join } from "node:path";
import { pipeline } from "node:stream/promises";
import { fileURLToPath } from "node:url";
import { promisify } from "node:util";
import type { BenchOptions } from "../options.js";
import type { Measurement } from "./measure.js";

/** Each point is listed with the sites in a square of this many by this many around it. */
const WINDOW = 10;
const POINTS_A_SITE = 10;
const MEASURE = fileURLToPath(new URL("measure.js", import.meta.url));

/** Sites lie on a square grid that wraps around, and points are spread evenly among them. */
function* longTable(points: number, side: number): Generator<string> {
  yield "from_id,to_id,travel_time\n";
  for (let point = 0; point < points; point++) {
    const [x, y] = [0.7548776662, 0.569840291].map((step) => ((point * step) % 1) * side);
    let lines = "";
    for (let cell = 0; cell < WINDOW ** 2; cell++) {
      const column = Math.ceil(x - WINDOW / 2) + (cell % WINDOW);
      const row = Math.ceil(y - WINDOW / 2) + Math.floor(cell / WINDOW);
      const site = ((row + side) % side) * side + ((column + side) % side);
      lines += `p${point},s${site},${(10 * Math.hypot(column - x, row - y)).toFixed(2)}\n`;
    }
    yield lines;
  }
}

/** A time limit of 0 measures the reading alone. */
export async function run({ quick, seconds: timeLimit = quick ? 10 : 60 }: BenchOptions): Promise<void> {
  const folder = await mkdtemp(join(tmpdir(), "siteq-pairs-"));
  const megabytes = (bytes: number): string => (bytes / 1e6).toFixed(0);
  console.log(
    "| Pairs | Points × sites | File MB | Read s | Check s | Peak MB | Solve s | Outcome | Gap | Peak MB with the solve |",
  );
  console.log(`|${" --- |".repeat(10)}`);
  try {
    for (const pairs of quick ? [50_000, 500_000] : [500_000, 5_000_000]) {
      const points = pairs / WINDOW ** 2;
      const side = Math.max(WINDOW, Math.round(Math.sqrt(points / POINTS_A_SITE)));
      const path = join(folder, "pairs.csv");
      await pipeline(longTable(points, side), createWriteStream(path));
      const centers = Math.round(side ** 2 / 10);
      const { stdout } = await promisify(execFile)(process.execPath, [MEASURE, path, `${centers}`, `${timeLimit}`]);
      const { readSeconds, checkSeconds, peakBytes, solve }: Measurement = JSON.parse(stdout);
      const gap = typeof solve?.gap === "number" ? `${(100 * solve.gap).toFixed(2)}%` : "";
      const cells = [
        pairs.toLocaleString("en-US"),
        [points, side ** 2].map((count) => count.toLocaleString("en-US")).join(" × "),
        megabytes((await stat(path)).size),
        readSeconds.toFixed(1),
        checkSeconds.toFixed(1),
        megabytes(peakBytes),
        ...(solve ? [solve.seconds.toFixed(1), solve.outcome, gap, megabytes(solve.peakBytes)] : ["", "", "", ""]),
      ];
      console.log(`| ${cells.join(" | ")} |`);
    }
  } finally {
    await rm(folder, { recursive: true, force: true });
  }
}
