/** Large inputs on one core: the gap at 200,000 points beside another build, and how time and memory grow to a million. */
import { formatGap, formatSeconds, MISSING } from "../../formats/write/numbers.js";
import type { BenchOptions } from "../options.js";
import { SCALE_SHAPES, scaleName } from "./scale-cases.js";
import { formatRatio, gapOf, type Measurement, measure, printHeader, printRow, secondsToGap } from "./setup.js";

const SECONDS = { full: 60, quick: 10 };
/** Growth is measured by the time to this gap. */
const GAP = 0.02;

function timeTo(run: Measurement, gap: number): string {
  return secondsToGap(run, gap) < Infinity ? formatSeconds(secondsToGap(run, gap)) : MISSING;
}

async function compare(shapes: string[], seconds: number, against?: string): Promise<void> {
  console.log(`200,000 points, with ${seconds} s for each solve.`);
  printHeader([
    "Shape",
    "First solution",
    "Gap",
    "Peer: first solution",
    "Peer: gap",
    "Time to that gap",
    "Times sooner",
  ]);
  for (const shape of shapes) {
    const setup = { name: scaleName(shape, 200_000), seconds };
    const [own, peer] = await Promise.all([measure(setup), against ? measure({ ...setup, against }) : null]);
    const beside = peer
      ? [
          timeTo(peer, 1),
          formatGap(gapOf(peer)),
          timeTo(own, gapOf(peer)),
          formatRatio(seconds / secondsToGap(own, gapOf(peer))),
        ]
      : Array(4).fill(MISSING);
    printRow([shape, timeTo(own, 1), formatGap(gapOf(own)), ...beside]);
  }
}

async function grow(shapes: string[], seconds: number): Promise<void> {
  console.log(`\n1,000,000 points, with ${seconds} s for each solve. Growth is from 100,000 points.`);
  printHeader([
    "Shape",
    "First solution",
    `Time to ${100 * GAP}%`,
    "Gap",
    "Peak MB",
    "Growth of that time",
    "Growth of memory",
  ]);
  for (const shape of shapes) {
    // The small solve gets a tenth of the time, in which its memory grows about as far along its path.
    const [small, large] = await Promise.all([
      measure({ name: scaleName(shape, 100_000), seconds: seconds / 10 }),
      measure({ name: scaleName(shape, 1_000_000), seconds }),
    ]);
    printRow([
      shape,
      timeTo(large, 1),
      timeTo(large, GAP),
      formatGap(gapOf(large)),
      (large.peakBytes / 1e6).toFixed(0),
      formatRatio(secondsToGap(large, GAP) / secondsToGap(small, GAP)),
      formatRatio(large.peakBytes / small.peakBytes),
    ]);
  }
}

export async function run({ quick, only, against, ...options }: BenchOptions): Promise<void> {
  const seconds = options.seconds ?? (quick ? SECONDS.quick : SECONDS.full);
  const shapes = SCALE_SHAPES.filter((shape) => only?.test(shape) ?? true);
  await compare(shapes, seconds, against);
  await grow(shapes, 2 * seconds);
}
