/** The ways in which the search solves a problem. */
import type { Cut, Method, Solver } from "../../shared/schema/solver.js";
import type { Tuning } from "../../solver/support/params.js";
import type { Dice } from "./dice.js";

export interface Plan {
  solver: Solver;
  tuning: Partial<Tuning>;
  /** It ends a run in place of a clock, so that a seed replays exactly. */
  work: number;
}

/** Sends even a tiny problem down the paths made for large ones. */
export const AS_IF_LARGE: Partial<Tuning> = {
  tabulatedPairs: 0,
  leafSize: 1,
  fewSites: 0,
  candidatePairs: 1,
  candidatePairsPerPoint: 0,
  shortestList: 1,
  closelyPricedPairs: 0,
  treeBytes: 0,
  smoothedNodePairs: 0,
  shortlistFrom: 1,
  mergedPairs: 0,
  firstCells: 1,
  firstCoverCore: 1,
  dividedCluster: 2,
  nearCenters: 1,
  neighbourhoodPoints: 2,
  neighbourhoodCenters: 1,
  treeHeadStart: -1,
  zonesDelay: 0,
  leastZoneCluster: 0,
};

/** And down those for large clusters, which need the heuristics. */
export const AS_IF_COARSE: Partial<Tuning> = {
  ...AS_IF_LARGE,
  cellsPerCenter: 1,
  leastCells: 1,
  pointsPerCell: 1,
  kernelCluster: 1,
  annealedCenters: 1,
  sharingRows: 6,
};

const VALID_CUTS: Cut[] = ["linking", "globalCapacity", "consistency", "symmetry"];
/** HiGHS needs a tenth of a second for what `auto`'s tree does in a few milliseconds, so it gets fewer turns. */
const CHANCE = { mip: 0.03, branch: 0.04, highsOnCore: 0.065, auxiliary: 0.2 };
/** A run that is stopped still claims a bound, so short runs lose little. */
const WORK = { highs: 120_000_000, auxiliary: 15_000_000, other: 1_500_000 };

/** What a user gets with no settings, in a short time. */
export const DEFAULT_PLAN: Plan = { solver: {}, tuning: {}, work: WORK.other };

/**
 * Once the heuristics have found the optimum, a rule that wrongly cuts it off does no harm, and is not seen. So most
 * plans run without them.
 */
export function drawPlan(dice: Dice, chosen?: Method): Plan {
  const method = chosen ?? (["mip", "branch"] as const).find((name) => dice.chance(CHANCE[name])) ?? "auto";
  const inHighs = method === "mip" || (method === "auto" && dice.chance(CHANCE.highsOnCore));
  const auxiliary = method === "auto" && !inHighs && dice.chance(CHANCE.auxiliary);
  const solver: Solver = {
    method,
    seed: dice.whole(0, 1000),
    gap: dice.pick([0, 0, 1e-4, 1e-4, 1e-4, 0.03]),
  };
  const work = WORK[inHighs ? "highs" : auxiliary ? "auxiliary" : "other"];
  const heuristics = dice.chance(0.2);
  if (method !== "auto") {
    const cuts = dice.chance(0.7) ? undefined : VALID_CUTS.filter(() => dice.chance(0.5));
    const branchPriority = method === "branch" ? dice.order(3).map((at) => (["x", "y", "z"] as const)[at]) : undefined;
    return { solver: { ...solver, cuts, branchPriority }, tuning: { heuristics }, work };
  }
  const large = { ...(heuristics ? AS_IF_COARSE : AS_IF_LARGE), boxes: dice.chance(0.7) };
  const small = [{}, { smoothedNodePairs: 0 }, { zonesDelay: 0, leastZoneCluster: 0 }];
  const sizes = inHighs ? { highsDelay: 1e-9 } : dice.pick([...small, large, large]);
  return {
    solver: { ...solver, certificate: dice.chance(0.15) },
    tuning: { ...sizes, ...(auxiliary && { auxiliaryDelay: 1e-9 }), heuristics },
    work,
  };
}
