/** How soon this build reaches the gap at which another build ends, on one core each and side by side. */
import { formatGap, formatSeconds, MISSING } from "../../formats/write/numbers.js";
import { resolveSolver } from "../../shared/schema/solver.js";
import type { BenchOptions } from "../options.js";
import { allCases } from "./cases.js";
import { formatRatio, geometricMean, measure, printHeader, printRow, secondsToGap } from "./setup.js";

const SECONDS = { full: 20, quick: 5 };
const FAMILIES = /^(birch|tsplib|large tsplib)\//;

export async function run({ quick, dataDir, only, against, ...options }: BenchOptions): Promise<void> {
  if (!against) return console.log("This suite needs --against.");
  const seconds = options.seconds ?? (quick ? SECONDS.quick : SECONDS.full);
  const cases = allCases(dataDir).filter(
    (it) => (only ?? FAMILIES).test(`${it.group}/${it.name}`) && (!quick || it.quick),
  );
  console.log(`Each solve has ${seconds} s. A gap that is never reached counts as reached at twice that time.`);
  printHeader(["Instance", "Peer's last gap", "Peer's time to it", "Time to it", "Times faster"]);
  const ratios = new Map<string, number[]>();
  for (const { name, group } of cases) {
    const setup = { name, dataDir, seconds };
    const [own, peer] = await Promise.all([measure(setup), measure({ ...setup, against })]);
    // A solve may end at the gap that it was asked for, so no smaller one is compared.
    const gap = Math.max(peer.history?.at(-1)?.gap ?? 1, resolveSolver({}).gap * (1 + 1e-6));
    const [ownTime, peerTime] = [own, peer].map((side) => secondsToGap(side, gap));
    const ratio = Math.min(peerTime, 2 * seconds) / Math.min(ownTime, 2 * seconds);
    for (const family of [group, "all"]) ratios.set(family, [...(ratios.get(family) ?? []), ratio]);
    const times = [peerTime, ownTime].map((time) => (time < Infinity ? formatSeconds(time) : MISSING));
    printRow([name, formatGap(gap), ...times, formatRatio(ratio)]);
  }
  printHeader(["Family", "Instances", "Times faster, geometric mean", "Least"]);
  for (const [family, own] of ratios)
    printRow([family, `${own.length}`, ...[geometricMean(own), Math.min(...own)].map(formatRatio)]);
}
