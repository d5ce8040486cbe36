/** Method `mip`: the whole formulation, with exactly the chosen cuts, in HiGHS's branch-and-cut. */
import { usefulPairs } from "../formulation/pairs.js";
import { offerStart } from "../heuristic/start.js";
import type { Highs } from "../highs.js";
import type { Search } from "../search.js";
import { type MipProgress, runMip } from "./run-mip.js";

export function solveMip(search: Search, highs: Highs): void {
  const { problem, settings } = search;
  const follow = ({ bound, rootBound, nodes, simplexIterations }: MipProgress): void => {
    Object.assign(search, { rootBound, nodes, simplexIterations });
    search.raiseBound(bound);
  };
  offerStart(search);
  const end = runMip(highs, {
    problem,
    pairs: usefulPairs(problem),
    cuts: settings.cuts ?? ["linking"],
    start: search.best,
    gap: settings.gap,
    seconds: search.secondsLeft,
    nodeLimit: settings.nodeLimit,
    seed: settings.seed,
    onSolution: (assignment) => search.offer(assignment),
    onProgress: follow,
    onLog: (line) => search.log(line),
    shouldStop: () => search.bound >= search.cutoff,
  });
  follow(end);
}
