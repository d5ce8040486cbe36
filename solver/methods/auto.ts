/** Method `auto`: the techniques that are valid for the problem, in turns. docs/algorithm.md has the pseudocode. */

import type { Highs } from "../engine/highs.js";
import { Scheduler } from "../engine/scheduler.js";
import type { Search } from "../engine/search.js";
import { Workspace } from "../engine/workspace.js";
import { Relocator } from "../primal/relocate.js";
import { cells } from "../techniques/cells/index.js";
import { centerCount } from "../techniques/center-count/index.js";
import { certificate } from "../techniques/certificate/index.js";
import { components } from "../techniques/components/index.js";
import type { Context, Technique } from "../techniques/context.js";
import { covering } from "../techniques/covering/index.js";
import { diving } from "../techniques/diving/index.js";
import { highsOnCore } from "../techniques/highs/index.js";
import { merging } from "../techniques/merging/index.js";
import { neighbourhoods } from "../techniques/neighbourhoods/index.js";
import { firstSolution, root, tree } from "../techniques/proof/index.js";
import { annealing } from "../techniques/swaps/annealing.js";
import { sampleSwaps } from "../techniques/swaps/sample.js";
import { territories } from "../techniques/territories/index.js";
import { zones } from "../techniques/zones/index.js";
import { solveFormulation } from "./mip.js";

/** Each list is in the order in which its techniques start, and then get their turns. */
const FOR_FIRST_SOLUTION: Technique[] = [territories, diving, cells, firstSolution];
const FOR_SEARCH: Technique[] = [
  sampleSwaps,
  root,
  zones,
  tree,
  annealing,
  neighbourhoods,
  certificate,
  centerCount,
  components,
  merging,
  highsOnCore,
];

export function solveAuto(search: Search, highs: Highs): void {
  search.log(`auto on ${search.problem.pointCount} points and ${search.problem.siteCount} sites`);
  const workspace = new Workspace(search);
  const [scheduler, relocator] = [new Scheduler(workspace), new Relocator(workspace)];
  const solve = (part: Search): void => solveAuto(part, highs);
  const context: Context = { workspace, highs, solve, scheduler, relocator, descent: relocator };
  /** Returns whether any has started. */
  const start = (techniques: Technique[]): boolean =>
    techniques.reduce((any, technique) => {
      const task = search.admits(technique) && technique.start(context);
      if (task) scheduler.add(task, technique);
      return any || Boolean(task);
    }, false);
  search.costStep = workspace.prepared.costStep;
  let isCovering = false;
  search.start(() => {
    isCovering = start([covering]);
    if (!isCovering) start(FOR_FIRST_SOLUTION);
  });
  if (search.whole && search.incumbent && search.settings.gap >= 1) return;
  start(isCovering ? [certificate] : FOR_SEARCH);
  scheduler.run();
  // Only the tree is sure to end in a proof, and the formulation has a row for every rule.
  if (!isCovering && !search.admits(tree)) solveFormulation(search, highs);
}
