/** Method `auto`. docs/algorithm.md has the pseudocode that `solveAuto` follows. */

import type { Highs } from "../engine/highs.js";
import { Scheduler } from "../engine/scheduler.js";
import type { Search } from "../engine/search.js";
import { moveSinglePoints } from "../engine/single-moves.js";
import { Workspace } from "../engine/workspace.js";
import { Relocator } from "../primal/relocate.js";
import { findFirstSolution } from "../primal/start.js";
import { initialMultipliers } from "../relaxation/initial-multipliers.js";
import { RootBound } from "../relaxation/root.js";
import { startOnCells } from "../techniques/cells/index.js";
import { Levels } from "../techniques/cells/levels.js";
import { CenterCount } from "../techniques/center-count/index.js";
import { Certifier } from "../techniques/certificate/index.js";
import { Decomposition } from "../techniques/components/index.js";
import { SwapSearch } from "../techniques/covering/swaps.js";
import { Diving } from "../techniques/diving/index.js";
import { HighsOnCore } from "../techniques/highs/index.js";
import { MergedProblem } from "../techniques/merging/index.js";
import { NeighbourhoodSearch } from "../techniques/neighbourhoods/index.js";
import { Prover } from "../techniques/proof/index.js";
import { reusedMultipliers, tryReusedCenters } from "../techniques/reuse/starts.js";
import { swapOnSamples } from "../techniques/swaps/sample.js";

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
