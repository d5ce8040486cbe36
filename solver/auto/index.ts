/** Method `auto`. docs/algorithm.md has the pseudocode that `solveAuto` follows. */

import { startOnCells } from "../coarse/start.js";
import { Relocator } from "../heuristics/relocate.js";
import { swapOnSamples } from "../heuristics/sample-swaps.js";
import { moveSinglePoints } from "../heuristics/single-moves.js";
import { findFirstSolution } from "../heuristics/start.js";
import type { Highs } from "../highs.js";
import { reusedMultipliers, tryReusedCenters } from "../reuse/starts.js";
import type { Search } from "../search.js";
import { Workspace } from "../workspace.js";
import { CenterCount } from "./auxiliary/center-count.js";
import { HighsOnCore } from "./auxiliary/highs-on-core.js";
import { MergedProblem } from "./auxiliary/merged.js";
import { Certifier } from "./certifier.js";
import { Decomposition } from "./components/index.js";
import { SwapSearch } from "./covering/swaps.js";
import { Diving } from "./diving/index.js";
import { initialMultipliers } from "./dual/initial-multipliers.js";
import { RootBound } from "./dual/root.js";
import { Levels } from "./levels.js";
import { NeighbourhoodSearch } from "./lns/index.js";
import { Prover } from "./prover.js";
import { Scheduler } from "./scheduler.js";

export function solveAuto(search: Search, highs: Highs): void {
  search.log(`auto on ${search.problem.pointCount} points and ${search.problem.siteCount} sites`);
  const workspace = new Workspace(search);
  const diving = new Diving(workspace, highs);
  const relocator = new Relocator(workspace, (layout) => diving.offer(layout));
  const swaps = workspace.prepared.isCovering ? new SwapSearch(workspace) : null;
  search.costStep = workspace.prepared.costStep;
  const coarse = startOnCells(workspace, relocator);
  const descent = swaps ?? coarse?.descent ?? relocator;
  if (!coarse) {
    tryReusedCenters(workspace, descent);
    findFirstSolution(workspace, descent);
  }
  workspace.workLimit = workspace.work + search.workLimit;
  swapOnSamples(workspace, relocator);

  const root = new RootBound(workspace, ...reusedMultipliers(workspace, initialMultipliers(workspace)));
  root.close(swaps?.lists.dominated ?? []);
  search.rootBound = root.bound;
  const levels = coarse && new Levels(workspace, root, coarse);
  const prover = new Prover(workspace, root, descent, levels?.ascend());
  const improver = swaps ?? new NeighbourhoodSearch(workspace, root, relocator, levels?.improve());
  const certifier = search.settings.certificate ? new Certifier(workspace) : null;
  const solve = (stage: Search): void => solveAuto(stage, highs);
  const auxiliaries = [
    new CenterCount(workspace, solve, root, prover, relocator),
    new Decomposition(workspace, highs, solve),
    new MergedProblem(workspace, highs),
    diving,
    new HighsOnCore(workspace, highs, prover, swaps?.lists),
  ];
  const scheduler = new Scheduler(workspace, prover, certifier, auxiliaries, swaps?.lists);

  while (!workspace.mustStop()) {
    const turn = scheduler.next();
    if (turn.task === "prove") prover.step();
    else if (turn.task === "improve") improver.improve(turn.work);
    else if (turn.task === "auxiliary") turn.auxiliary.run(turn.length);
    else certifier?.step();
    scheduler.record(turn);
    search.reportIfDue();
  }
  moveSinglePoints(workspace);
  while (certifier && !certifier.isDone()) certifier.step();
  search.multipliers = root.best?.multipliers;
  search.work += workspace.work;
}
