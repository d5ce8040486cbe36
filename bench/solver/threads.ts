/** One solve on one thread and then on every core. Both take the same path, and are timed to the same place on it. */

import { availableParallelism } from "node:os";
import { formatSeconds, MISSING } from "../../formats/write/numbers.js";
import { coveringCases } from "../covering/cases.js";
import type { BenchOptions } from "../options.js";
import { allCases } from "./cases.js";
import { SCALE_SHAPES, scaleName } from "./scale-cases.js";
import { formatRatio, geometricMean, measure, printHeader, printRow, secondsToGap } from "./setup.js";

const SIZES = { full: [50_000, 200_000, 1_000_000], quick: [50_000] };
const GAP = 0.01;

/** The public instances on which a user waits longest. */
const HARD = /^(cpmp|SJC|Yang, Avella and Boccia)\/|^ufl\/Kcapmr1|^skewed\/US cities/;

const threads = availableParallelism();

function percent(share: number): string {
  return `${(100 * share).toFixed(3)}%`;
}

async function onHardInstances({ quick, only, dataDir, seconds = quick ? 5 : 30 }: BenchOptions): Promise<void> {
  console.log(
    `The time to the gap that one thread has after ${seconds} s, and the best cost that all threads find in as long.`,
  );
  printHeader(["Instance", "Gap", "1 thread", `${threads} threads`, "Times sooner", "Above the best known"]);
  const [ratios, excesses]: number[][] = [[], []];
  for (const { group, name, published } of [...allCases(dataDir), ...coveringCases(dataDir)]) {
    if (!HARD.test(`${group}/${name}`) || only?.test(`${group}/${name}`) === false) continue;
    const one = await measure({ name, dataDir, seconds });
    const all = await measure({ name, dataDir, seconds, threads });
    const gap = one.history?.at(-1)?.gap ?? 1;
    const [alone, together] = [secondsToGap(one, gap), secondsToGap(all, gap)];
    const excess = published && all.value ? all.value / published - 1 : null;
    ratios.push(alone / Math.min(together, seconds));
    if (excess !== null) excesses.push(excess);
    const times = [
      formatSeconds(alone),
      together < Infinity ? formatSeconds(together) : MISSING,
      formatRatio(alone / together),
    ];
    printRow([name, percent(gap), ...times, excess === null ? MISSING : percent(excess)]);
  }
  const mean = excesses.reduce((total, own) => total + own, 0) / excesses.length;
  if (ratios.length > 0) printRow(["Mean", "", "", "", formatRatio(geometricMean(ratios)), percent(mean)]);
}

async function onLargeShapes({ quick, only, seconds = 300 }: BenchOptions): Promise<void> {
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

export async function run(options: BenchOptions): Promise<void> {
  if (options.dataDir) await onHardInstances(options);
  await onLargeShapes(options);
}
