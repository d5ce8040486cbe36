/** `auto` on covering problems and on skewed demands. Where a script on native HiGHS can solve them, each has one core. */
import { formatGap, formatNumber, formatSeconds, MISSING } from "../../formats/write/numbers.js";
import type { BenchOptions } from "../options.js";
import { hasPeer, runPeer } from "../peer.js";
import type { Case } from "../solver/case.js";
import {
  formatRatio,
  gapOf,
  geometricMean,
  type Measurement,
  measure,
  printHeader,
  printRow,
  secondsToGap,
} from "../solver/setup.js";
import { coveringCases } from "./cases.js";

const SECONDS = 20;
/** Where the only question is whether there is a solution, it gets this long. */
const FEASIBLE_SECONDS = 5;
const GROUPS = { public: true, drawn: true, open: false, growth: false, skewed: false };
/** A gap below this has a bound above 0. */
const ANY_BOUND = 1 - 1e-12;

function describe(run: Measurement): string[] {
  return [formatNumber(run.objective), run.proven ? formatSeconds(run.seconds) : formatGap(gapOf(run))];
}

/** Returns how many times sooner `auto` had its proof, if either had one. The other then counts with its time limit. */
async function compare(one: Case, { dataDir, seconds = SECONDS }: BenchOptions, withPeer: boolean): Promise<number> {
  const { name, published } = one;
  const request = withPeer && (await one.load());
  const [own, peer] = await Promise.all([
    measure({ name, dataDir, seconds }),
    request ? runPeer("covering", { ...request, seconds }) : null,
  ]);
  const known = Math.min(published ?? Infinity, peer?.objective ?? Infinity);
  if (own.error || (own.bound ?? 0) > (1 + 1e-7) * known)
    throw new Error(`${name}: ${own.error ?? "the bound contradicts a known solution"}`);
  const isDecided = peer && (own.proven || peer.proven);
  const sooner = isDecided ? Math.min(peer.seconds, seconds) / Math.min(own.seconds, seconds) : Number.NaN;
  const first = secondsToGap(own, ANY_BOUND);
  printRow([
    name,
    ...describe(own),
    first < Infinity ? formatSeconds(first) : MISSING,
    `${Math.round(own.peakBytes / 1e6)} MB`,
    ...(peer ? [...describe(peer), `${isDecided && !peer.proven ? "over " : ""}${formatRatio(sooner)}`] : []),
  ]);
  return sooner;
}

/** Each of these has a solution by construction. */
async function findSolutions(cases: Case[], { dataDir }: BenchOptions): Promise<void> {
  printHeader(["Feasible requests", "Drawn", "Without a solution", "Slowest first solution"]);
  for (const kind of new Set(cases.map(({ name }) => name.replace(/ \d+$/, "")))) {
    const firsts: number[] = [];
    for (const { name } of cases.filter((one) => one.name.startsWith(kind)))
      firsts.push(secondsToGap(await measure({ name, dataDir, seconds: FEASIBLE_SECONDS, untilGap: 1 }), 1));
    const unsolved = firsts.filter((seconds) => seconds === Infinity).length;
    printRow([
      kind,
      String(firsts.length),
      String(unsolved),
      formatSeconds(Math.max(...firsts.filter(Number.isFinite))),
    ]);
  }
}

export async function run(options: BenchOptions): Promise<void> {
  const { dataDir, only, quick } = options;
  const isPeerThere = hasPeer();
  const cases = coveringCases(dataDir).filter((one) => only?.test(`${one.group}/${one.name}`) ?? (!quick || one.quick));
  for (const [group, suitsPeer] of Object.entries(GROUPS)) {
    const own = cases.filter((one) => one.group === group);
    if (own.length === 0) continue;
    const withPeer = suitsPeer && isPeerThere;
    const ofPeer = withPeer ? ["The script's objective", "Proof or gap", "Times sooner"] : [];
    printHeader([group, "Objective", "Proof or gap", "First solution and bound", "Memory", ...ofPeer]);
    const ratios: number[] = [];
    for (const one of own) ratios.push(await compare(one, options, withPeer));
    if (withPeer)
      console.log(
        `\nThe geometric mean is ${formatRatio(geometricMean(ratios.filter(Number.isFinite)))} times sooner.`,
      );
  }
  const feasible = cases.filter((one) => one.group === "feasible");
  if (feasible.length > 0) await findSolutions(feasible, options);
}
