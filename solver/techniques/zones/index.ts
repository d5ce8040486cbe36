/** The zone bound is tried when a first stretch of the tree has made little progress. */

import type { Task } from "../../engine/scheduler.js";
import type { Workspace } from "../../engine/workspace.js";
import { RELOCATION } from "../../primal/relocate.js";
import type { Prover } from "../../relaxation/prover.js";
import type { Context, Technique } from "../context.js";
import { inTree } from "../proof/index.js";
import { ZONE_BOUND, ZoneBound } from "./bound.js";
import { ZONES, zonesOf } from "./draw.js";

/** The tree goes on for as long as each stretch of it closes much of the gap. */
function* branchWhileItPays({ search, tuning }: Workspace, prover: Prover): Generator<void> {
  for (let pays = true; pays; ) {
    const gap = search.objective - search.bound;
    yield* prover.branch(tuning.zonesDelay * prover.rootWork);
    pays = gap > 0 && search.objective - search.bound < (1 - ZONES.treeProgress) * gap;
  }
}

function* boundByZones({ workspace, descent }: Context, { root }: Prover): Generator<void> {
  const { search, problem, tuning } = workspace;
  const centers = search.centerCount;
  if (!search.incumbent || centers > ZONES.mostCenters || centers * tuning.leastZoneCluster > problem.pointCount)
    return;
  const tried = new Set([0, 1]);
  for (const reach of ZONES.reaches) {
    const drawn = zonesOf(workspace, root, reach);
    if (drawn.length > ZONES.mostZones || tried.has(drawn.length)) continue;
    tried.add(drawn.length);
    search.log(`Bounding ${drawn.length} zones at once`);
    const bound = new ZoneBound(workspace, root, drawn);
    for (let cycle = 1; !bound.stalled; cycle++) {
      yield* bound.cycle();
      if (cycle % 2 === 0 && !workspace.mustStop()) descent.descend(bound.centers(), RELOCATION.patience.atRoot);
      yield;
    }
  }
}

export const zones: Technique = {
  ...ZONE_BOUND,
  start(context: Context): Task | null {
    const { workspace, prover } = context;
    // Zones are drawn by the costs of pairs.
    if (!prover || workspace.prepared.freePairs) return null;
    const own = { steps: (): Iterable<void> => boundByZones(context, prover), earns: (): number => ZONES.credit };
    return { prove: [inTree(context, () => branchWhileItPays(workspace, prover)), own] };
  },
};
