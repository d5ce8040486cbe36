/** Covering problems have their own bound, tree and swap search, which take the place of all others. */

import type { Task } from "../../engine/scheduler.js";
import { COVERING_FORM } from "../../model/reductions.js";
import type { Context, Technique } from "../context.js";
import { Improver } from "./improver.js";
import { COVER_BOUND, CoverModel } from "./model.js";
import { asCovering } from "./problem.js";
import { CoverProver } from "./prover.js";
import { Reach } from "./reach.js";

/** The credit that a unit of the proof's work earns the swap search. It falls from the most while that finds nothing. */
const EARNS = { most: 2, least: 0.7, inTree: 0.15, grace: 2_000_000 };

export const covering: Technique = {
  ...COVERING_FORM,
  start({ workspace, scheduler }: Context): Task | null {
    const { search, problem, prepared, tuning } = workspace;
    const cover = asCovering(workspace);
    if (!cover || !search.uses(COVERING_FORM)) return null;
    const lacking = problem.minCenters - prepared.requiredSites.length;
    const padding = lacking > 0 ? cover.cost.toSorted().subarray(0, lacking) : [];
    workspace.raiseBound(
      COVER_BOUND,
      [...padding].reduce((total, cost) => total + cost, cover.base),
    );
    const model = new CoverModel(new Reach(workspace, cover));
    const [improver, prover] = [new Improver(model), new CoverProver(model)];
    if (tuning.heuristics && !search.isProven()) improver.start();
    scheduler.credit = 0;
    const earns = (): number =>
      Math.max(
        prover.isPromising ? EARNS.inTree : EARNS.least,
        EARNS.most * Math.min(1, (improver.lastSuccess + EARNS.grace) / search.spent) ** 3,
      );
    return { prove: [{ steps: (): Iterable<void> => prover.steps(), earns }], improve: improver.steps() };
  },
};
