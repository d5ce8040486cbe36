/** One solve on one thread and then on every core. Both take the same path, and are broken off at the same place on it. */
import { availableParallelism } from "node:os";
import { formatSeconds } from "../../formats/write/numbers.js";
import type { BenchOptions } from "../options.js";
import { SCALE_SHAPES, scaleName } from "./scale-cases.js";
import { formatRatio, measure, printHeader, printRow } from "./setup.js";

const SIZES = { full: [50_000, 200_000, 1_000_000], quick: [50_000] };
const GAP = 0.01;

export async function run({ quick, only, seconds = 300 }: BenchOptions): Promise<void> {
  const threads = availableParallelism();
  console.log(`The time to a gap of ${100 * GAP}%.`);
  printHeader(["Instance", "1 thread", `${threads} threads`, "Times faster"]);
  const names = SIZES[quick ? "quick" : "full"].flatMap((count) =>
    SCALE_SHAPES.map((shape) => scaleName(shape, count)),
  );
  for (const name of names.filter((it) => only?.test(it) ?? true)) {
    const one = await measure({ name, seconds, untilGap: GAP });
    const all = await measure({ name, seconds, untilGap: GAP, threads });
    printRow([name, formatSeconds(one.seconds), formatSeconds(all.seconds), formatRatio(one.seconds / all.seconds)]);
    if (one.objective === all.objective) continue;
    console.error(`\nThe answers for ${name} differ: ${one.objective} and ${all.objective}.`);
    process.exitCode = 1;
  }
}
