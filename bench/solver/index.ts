/** The solver on published and generated instances, beside textbook HiGHS or another build. One row sums up each family. */
import { formatGap, formatNumber, formatSeconds, MISSING } from "../../formats/write/numbers.js";
import type { BenchOptions } from "../options.js";
import type { Case } from "./case.js";
import { allCases } from "./cases.js";
import { gapOf, geometricMean, type Measurement, measure, printHeader, printRow } from "./setup.js";

interface Row extends Case {
  own: Measurement;
  peer?: Measurement;
}

const SECONDS = { full: 20, quick: 5 };
/** Published values with decimals are rounded. */
const ROUNDING = 0.05;

function excessOf({ value }: Measurement, published: number): number {
  const excess = (value ?? Infinity) - published;
  return Math.abs(excess) <= ROUNDING ? 0 : excess / published;
}

/** What is wrong with the answer, if anything. A slow or poor answer is not wrong. */
function faultOf({ own, published, isOptimum }: Row): string | undefined {
  if (published === undefined || own.error) return own.error;
  if (isOptimum && excessOf(own, published) < 0) return "its solution costs less than the published optimum";
  // A bound for unrounded distances says nothing about a value for rounded ones.
  const comparable = own.value === own.objective;
  return comparable && (own.bound ?? 0) > published + ROUNDING ? "its bound is above the published value" : undefined;
}

/** The worst of the rows in each column. */
function figuresOf(rows: Row[], side: "own" | "peer"): string[] {
  const runs = rows.flatMap(({ published, [side]: run }) => (run ? [{ ...run, published }] : []));
  if (runs.length === 0) return Array(4).fill(MISSING);
  const excess = Math.max(...runs.map((run) => (run.published ? excessOf(run, run.published) : Number.NaN)));
  return [
    `${runs.filter(({ proven }) => proven).length} of ${runs.length}`,
    Number.isNaN(excess) ? MISSING : `${(100 * excess).toFixed(2)}%`,
    formatGap(Math.max(...runs.map(gapOf))),
    formatSeconds(Math.max(...runs.map(({ seconds }) => seconds))),
  ];
}

function cellsOf(rows: Row[]): string[] {
  const speedups = rows.flatMap(({ own, peer }) =>
    peer && (own.proven || peer.proven) ? [peer.seconds / own.seconds] : [],
  );
  const [mean, least] = [geometricMean(speedups), Math.min(...speedups)].map((ratio) => Number(ratio.toPrecision(2)));
  return [
    ...figuresOf(rows, "own"),
    (Math.max(...rows.map(({ own }) => own.peakBytes)) / 1e6).toFixed(0),
    ...figuresOf(rows, "peer"),
    speedups.length === 0 ? MISSING : speedups.length === 1 ? `${mean}` : `${mean} (${least})`,
  ];
}

export async function run({ quick, dataDir, only, against, ...options }: BenchOptions): Promise<void> {
  const seconds = options.seconds ?? (quick ? SECONDS.quick : SECONDS.full);
  const cases = allCases(dataDir).filter((it) => (only ? only.test(`${it.group}/${it.name}`) : !quick || it.quick));
  const figures = ["Proven", "Above published", "Gap", "Time"];
  const columns = [...figures, "Peak MB", ...figures.map((name) => `Peer: ${name.toLowerCase()}`), "Times faster"];
  console.log(`Each solve has ${seconds} s. The peer is ${against ? "the other build" : "textbook HiGHS"}.`);

  const rows: Row[] = [];
  printHeader(["Instance", "Cost", "Peer's cost", ...columns]);
  for (const it of cases) {
    const setup = { name: it.name, dataDir, seconds };
    const peerSetup = against ? { ...setup, against } : it.textbook ? { ...setup, textbook: true } : undefined;
    // Side by side, so that both meet the same load.
    const [own, peer] = await Promise.all([measure(setup), peerSetup && measure(peerSetup)]);
    const row = { ...it, own, peer };
    rows.push(row);
    printRow([it.name, formatNumber(own.value), formatNumber(peer?.value), ...cellsOf([row])]);
  }

  console.log(
    "\nThe worst case of each family. Times faster is the geometric mean, and the least, where either side proved.",
  );
  printHeader(["Family", ...columns]);
  for (const group of new Set(rows.map((row) => row.group))) {
    printRow([group, ...cellsOf(rows.filter((row) => row.group === group))]);
  }
  for (const row of rows.filter(faultOf)) {
    console.error(`\nThe answer for ${row.name} is wrong, or its data is: ${faultOf(row)}.`);
    process.exitCode = 1;
  }
}
