import { execFile } from "node:child_process";
import { promisify } from "node:util";
import { MISSING } from "../../formats/write/numbers.js";
import { builtPath } from "../../shared/package.js";

type Auxiliary = "highsOnCore" | "merging" | "components" | "centerCount" | "diving";
type ForScale = "boxes" | "cells" | "freeCenters";
type ForBound = "smoothedNodes" | "zones";
export type Part =
  | Auxiliary
  | ForScale
  | ForBound
  | "neighbourhoods"
  | "trades"
  | "polishing"
  | "binCompletion"
  | "annealing"
  | "sampleSwaps"
  | "warmUp";

export interface Setup {
  /** Of a case. */
  name: string;
  dataDir?: string;
  seconds: number;
  /** What solves it, if not this checkout as it is. */
  textbook?: boolean;
  against?: string;
  without?: Part;
  /** The default is 1. */
  threads?: number;
  /** The solve is broken off once its gap is this small. */
  untilGap?: number;
}

/** The gap from some moment on. */
export interface Moment {
  seconds: number;
  gap: number;
}

export interface Measurement {
  objective: number | null;
  bound: number | null;
  /** The solution's cost by the rules of the published value. */
  value: number | null;
  proven: boolean;
  /** A claim that the recheck contradicted. */
  error?: string;
  seconds: number;
  peakBytes: number;
  /** From the first solution on. */
  history?: Moment[];
}

export async function measure(setup: Setup): Promise<Measurement> {
  const args = [builtPath("bench/solver/measure.js"), JSON.stringify(setup)];
  // HiGHS may overrun its time limit by far, or run out of memory. The textbook run then counts as stopped at the limit.
  const timeout = setup.textbook ? 1500 * setup.seconds + 4000 : 0;
  try {
    return JSON.parse((await promisify(execFile)(process.execPath, args, { timeout, killSignal: "SIGKILL" })).stdout);
  } catch (error) {
    if (!setup.textbook) throw error;
    return { objective: null, bound: null, value: null, proven: false, seconds: setup.seconds, peakBytes: 0 };
  }
}

/** Runs a build's practice solves to their end. The interval holds the process open while they idle. */
export async function practise(warmUp: (idleMs: () => number) => Promise<void>): Promise<void> {
  const keepAlive = setInterval(() => {}, 1000);
  await warmUp(() => Infinity);
  clearInterval(keepAlive);
}

export function gapOf({ objective, bound, proven }: Measurement): number {
  return objective ? 1 - (bound ?? 0) / objective : proven ? 0 : 1;
}

/** When the gap was first this small. A gap of 1 asks for the first solution. */
export function secondsToGap({ history = [] }: Measurement, gap: number): number {
  return history.find((moment) => moment.gap <= gap)?.seconds ?? Infinity;
}

export function geometricMean(values: number[]): number {
  return Math.exp(values.reduce((sum, value) => sum + Math.log(value), 0) / values.length);
}

export function printRow(cells: string[]): void {
  console.log(`| ${cells.join(" | ")} |`);
}

export function printHeader(cells: string[]): void {
  console.log();
  printRow(cells);
  printRow(cells.map((_, column) => (column === 0 ? "---" : "---:")));
}

export function formatRatio(ratio: number): string {
  return ratio > 0 && ratio < Infinity ? `${Number(ratio.toPrecision(3))}` : MISSING;
}
