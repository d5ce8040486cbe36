/** `auto` on the rules of network design, beside native HiGHS on the textbook model. Each has one core. */

import { formatGap, formatNumber, formatSeconds, MISSING } from "../../formats/write/numbers.js";
import type { BenchOptions } from "../options.js";
import { hasPeer } from "../peer.js";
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
import { networkCases } from "./cases.js";
import { measurePeer } from "./peer.js";

const GAP = 0.005;
const PROVEN_GAP = 1e-4;

/** How each group is measured: its time limit, the gap that is timed, and whether the solve stops there. */
const GROUPS: Record<string, { seconds: number; gap: number; stops?: true; hasPeer?: false }> = {
  warehouses: { seconds: 20, gap: PROVEN_GAP },
  cities: { seconds: 20, gap: GAP },
  families: { seconds: 60, gap: GAP, stops: true },
  large: { seconds: 60, gap: 0.01, hasPeer: false },
};

function describe(run: Measurement, seconds: number): string[] {
  return [formatNumber(run.objective), formatGap(gapOf(run)), seconds < Infinity ? formatSeconds(seconds) : MISSING];
}

/** Returns how many times sooner `auto` reached the gap. A peer that did not reach it counts with its time limit. */
async function compare(one: Case, { dataDir, seconds: limit }: BenchOptions, withPeer: boolean): Promise<number> {
  const { name, group, published } = one;
  const { gap, stops } = GROUPS[group];
  const seconds = limit ?? GROUPS[group].seconds;
  const [own, peer] = await Promise.all([
    measure({ name, dataDir, seconds, untilGap: stops && gap }),
    withPeer && GROUPS[group].hasPeer !== false ? measurePeer(await one.load(), seconds, gap) : null,
  ]);
  const isOff = published && own.proven && Math.abs((own.objective ?? 0) - published) > PROVEN_GAP * published;
  const isAbove = (own.bound ?? 0) > (1 + 1e-7) * Math.min(published ?? Infinity, peer?.objective ?? Infinity);
  if (own.error || isOff || isAbove)
    throw new Error(`${name}: ${own.error ?? "the result contradicts a known solution"}`);
  const reachedAt = secondsToGap(own, gap);
  const sooner = peer ? Math.min(peer.seconds, seconds) / Math.min(reachedAt, seconds) : Number.NaN;
  printRow([
    name,
    ...describe(own, reachedAt),
    `${Math.round(own.peakBytes / 1e6)} MB`,
    ...(peer ? describe(peer, peer.proven ? peer.seconds : Infinity) : [MISSING, MISSING, MISSING]),
    `${peer && !peer.proven ? "over " : ""}${formatRatio(sooner)}`,
  ]);
  return sooner;
}

export async function run(options: BenchOptions): Promise<void> {
  const { dataDir, only, quick } = options;
  const withPeer = hasPeer();
  const cases = networkCases(dataDir).filter((one) => only?.test(`${one.group}/${one.name}`) ?? (!quick || one.quick));
  for (const [group, { gap }] of Object.entries(GROUPS)) {
    const own = cases.filter((one) => one.group === group);
    if (own.length === 0) continue;
    const reached = `To ${100 * gap}%`;
    printHeader([group, "Cost", "Gap", reached, "Memory", "HiGHS's cost", "Gap", reached, "Times sooner"]);
    const ratios: number[] = [];
    for (const one of own) ratios.push(await compare(one, options, withPeer));
    if (ratios.every(Number.isFinite))
      console.log(`\nThe geometric mean is ${formatRatio(geometricMean(ratios))} times sooner.`);
  }
}
