/**
 * HiGHS's branch-and-cut on the core. The Lagrangian tree is far quicker on most problems, but its bound converges
 * slowly where many solutions tie or costs differ by many orders of magnitude. The simplex method has no such trouble.
 */

import type { Task } from "../../engine/scheduler.js";
import { Columns } from "../../formulation/columns.js";
import { assignmentFormulation, type Formulation } from "../../formulation/formulation.js";
import { type MipRequest, runMip } from "../../formulation/run-mip.js";
import { BASE_MODEL, declareBound, onNetwork } from "../../model/admission.js";
import type { PairLists } from "../../relaxation/pair-lists.js";
import { TREE_BOUND } from "../../relaxation/tree/tree.js";
import type { Context, Technique } from "../context.js";

export const ON_CORE = declareBound(
  "highsOnCore",
  { ...BASE_MODEL, ...onNetwork("handles"), contiguous: "handles" },
  TREE_BOUND,
);

const HIGHS_TURNS = {
  /** HiGHS gets the core once `auto` has done about as much work as HiGHS needs to get anywhere. */
  fixedWork: 20_000_000,
  workPerSquaredPair: 300,
  firstNodes: 200,
};

/** One turn of HiGHS's branch-and-cut. Returns whether it ended before its nodes were used up. */
export function takeTurn({ workspace, highs }: Context, request: MipRequest, what: string, length: number): boolean {
  const { search } = workspace;
  const [before, nodes] = [search.nodes, HIGHS_TURNS.firstNodes * length];
  search.log(`HiGHS takes ${what} for up to ${nodes} nodes`);
  search.report();
  runMip(search, highs, { ...request, nodes });
  return search.nodes < before + nodes;
}

function formulationOf({ workspace: { problem } }: Context, core: PairLists): Formulation {
  const site = new Int32Array(core.point.length);
  for (const [position, listed] of core.sites.entries())
    site.fill(listed, core.start[position], core.start[position + 1]);
  return assignmentFormulation(new Columns(problem, { point: core.point, site }), ["linking"]);
}

export const highsOnCore: Technique = {
  ...ON_CORE,
  start(context: Context): Task {
    const { workspace, prover } = context;
    const dueAt = (length: number): number => {
      const { fixedWork, workPerSquaredPair } = HIGHS_TURNS;
      const pairs = prover?.core?.point.length ?? Infinity;
      return workspace.tuning.highsDelay * length * (fixedWork + workPerSquaredPair * pairs ** 2);
    };
    const run = (length: number): void =>
      void takeTurn(
        context,
        { source: ON_CORE, formulation: formulationOf(context, prover?.core as PairLists) },
        "the core",
        length,
      );
    return { side: { dueAt, run } };
  },
};
