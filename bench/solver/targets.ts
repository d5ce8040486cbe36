/** What each group of instances must show, judged from its rows. */
import { formatGap } from "../../formats/write/numbers.js";
import type { Case } from "./cases.js";
import type { Measurement } from "./measure.js";

export interface Row extends Case {
  auto: Measurement;
  baseline?: Measurement;
}

export interface Verdict {
  target: string;
  measured: string;
  met: boolean;
}

/** Published values with decimals are rounded. */
const ROUNDING = 0.05;

export const percent = (fraction: number): string => `${Number((100 * fraction).toFixed(2)).toFixed(2)}%`;

export function gapOf({ auto }: Row): number {
  return auto.objective ? 1 - (auto.bound ?? 0) / auto.objective : auto.objective === 0 ? 0 : Infinity;
}

export function excessOf({ auto, published = NaN }: Row): number {
  const excess = (auto.objective ?? Infinity) - published;
  return Math.abs(excess) <= ROUNDING ? 0 : excess / published;
}

/** A lower limit where textbook HiGHS ran out of time. */
export function speedupOf({ auto, baseline }: Row): number {
  return (baseline?.seconds ?? NaN) / auto.seconds;
}

export function boundExceedsPublished({ auto, published = Infinity }: Row): boolean {
  return (auto.bound ?? 0) > published + ROUNDING;
}

type Check = (rows: Row[]) => Verdict;

const mean = (values: number[]): number => values.reduce((total, value) => total + value, 0) / values.length;

function allBut(spared: number, what: string, test: (row: Row) => boolean): Check {
  return (rows: Row[]): Verdict => {
    const count = rows.filter(test).length;
    const target = `all ${spared > 0 ? `but ${spared} ` : ""}${what}`;
    return { target, measured: `${count} of ${rows.length}`, met: count >= rows.length - spared };
  };
}

function atMost(what: string, limit: number, measure: (rows: Row[]) => number, show = percent): Check {
  return (rows: Row[]): Verdict => {
    const value = measure(rows);
    return { target: `${what} at most ${show(limit)}`, measured: show(value), met: value <= limit };
  };
}

function faster(what: string, least: number, combine: (speedups: number[]) => number): Check {
  return (rows: Row[]): Verdict => {
    const value = combine(rows.filter((row) => row.baseline).map(speedupOf));
    return { target: `${least} times faster than textbook, ${what}`, measured: value.toFixed(0), met: value >= least };
  };
}

const worst =
  (of: (row: Row) => number) =>
  (rows: Row[]): number =>
    Math.max(...rows.map(of));
const atOptimum = allBut(0, "at the published optimum", (row) => excessOf(row) === 0);
const proven = (spared: number): Check => allBut(spared, "proven", (row) => row.auto.proven);
const within = (limit: number): Check => atMost("above the published value by", limit, worst(excessOf));
const gap = (limit: number): Check => atMost("gap", limit, worst(gapOf), formatGap);
const memory = (limit: number): Check =>
  atMost(
    "memory",
    limit,
    worst((row) => row.auto.peakBytes),
    (bytes) => `${(bytes / 1e6).toFixed(0)} MB`,
  );

export const TARGETS: Record<string, Check[]> = {
  pmedcap: [atOptimum, proven(1), faster("geometric mean", 5, (speedups) => Math.exp(mean(speedups.map(Math.log))))],
  holmberg: [atOptimum, proven(0)],
  pmed: [atOptimum, proven(2)],
  SJC: [within(0.001), faster("SJC1 and SJC2", 10, (speedups) => Math.min(...speedups))],
  cpmp: [within(0.01), atMost("on average above by", 0.005, (rows) => mean(rows.map(excessOf))), gap(0.03)],
  tsplib: [within(0.001), gap(0.005)],
  "6 blobs": [gap(0.005)],
  "10,000 points": [
    gap(0.02),
    memory(1e9),
    atMost(
      "first solution after",
      1,
      worst((row) => row.auto.firstSolutionSeconds ?? Infinity),
      (time) => `${time.toFixed(2)} s`,
    ),
  ],
  "100,000 points": [memory(2e9)],
  "airports.csv": [gap(0.02)],
  "iris.csv": [proven(0)],
  "us-cities-top-1k.csv": [gap(0.01)],
};
