/** Branch-and-bound on the core, with the Lagrangian bound. */

import type { Workspace } from "../../engine/workspace.js";
import { BASE_MODEL, declareBound, onNetwork } from "../../model/admission.js";
import type { Descent } from "../../primal/relocate.js";
import { RELOCATION } from "../../primal/relocate.js";
import { CLOSED } from "../cardinality.js";
import { NO_CURVATURE } from "../lbfgs.js";
import type { PairLists } from "../pair-lists.js";
import type { Pricing, RootBound } from "../root.js";
import { ROOT_BOUND } from "../root.js";
import { ROUNDING } from "../rounding.js";
import { copyStart } from "./ascent.js";
import type { NodeReport } from "./errand.js";
import { Frontier } from "./frontier.js";
import { Lookahead } from "./lookahead.js";
import { holds } from "./node.js";

export const TREE_BOUND = declareBound(
  "tree",
  { ...BASE_MODEL, ...onNetwork("handles"), contiguous: "handles" },
  ROOT_BOUND,
);

export class LagrangianTree {
  private readonly frontier: Frontier;
  private readonly lookahead: Lookahead;
  private readonly tried: Set<string> = new Set();
  private roundingWork: number = 0;
  work: number = 0;

  constructor(
    private readonly workspace: Workspace,
    core: PairLists,
    root: RootBound,
    pricing: Pricing,
    private readonly descent: Descent,
  ) {
    const state = new Uint8Array(workspace.problem.siteCount).fill(CLOSED);
    for (const site of core.sites) state[site] = root.cardinality.state[site];
    const brief = { core, scales: root.scales.slice(), centerPrice: root.duals.centers, sideRows: root.sideRows };
    const start = copyStart({ prices: root.prices, morePrices: root.morePrices, curvature: NO_CURVATURE });
    this.lookahead = new Lookahead(workspace, brief, start);
    const node = {
      bound: pricing.bound,
      cardinality: { ...root.cardinality, state },
      pairs: new Uint32Array((core.point.length + 31) >>> 5).fill(0xffffffff),
      mayBeOutlier: new Uint8Array(workspace.problem.pointCount).fill(1),
      multipliers: pricing.multipliers.slice(),
      needsVolume: false,
      hubs: root.fractional.hubs(),
    };
    this.frontier = new Frontier(workspace, [{ node }]);
    const { search, problem, cutoff } = workspace;
    search.audit?.ruledOut("pairLeftOutOfCore", problem, cutoff, (known) => !holds(node, core, known));
  }

  get exhausted(): boolean {
    return this.frontier.isEmpty;
  }

  /** Works on one node. There must be one. */
  step(): void {
    const { workspace, frontier } = this;
    const before = workspace.work;
    const waiting = frontier.pop();
    if (waiting.node.bound < workspace.cutoff) this.merge(this.lookahead.take(waiting, frontier));
    this.work += workspace.work - before;
    workspace.raiseBound(TREE_BOUND, Math.min(frontier.bound, workspace.cutoff));
  }

  private merge(report: NodeReport): void {
    const { search } = this.workspace;
    const { solution, roundings } = report;
    search.nodes++;
    if (solution) search.propose(solution.assignment, solution.centers, solution.shares);
    this.frontier.add(report);
    this.lookahead.hasten(this.frontier.nextOfPlunge);
    if (this.roundingWork <= ROUNDING.effort.inTree * this.work) for (const sites of roundings) this.descend(sites);
  }

  private descend(sites: number[]): void {
    const { workspace, tried } = this;
    const before = workspace.work;
    const key = sites.toSorted((a, b) => a - b).join();
    if (tried.size > ROUNDING.rememberedSites / (sites.length + 10)) tried.clear();
    if (!tried.has(key)) this.descent.descend(sites, RELOCATION.patience.atNode);
    tried.add(key);
    this.roundingWork += workspace.work - before;
  }
}
