/** Large neighbourhood search: it improves the incumbent by solving a few clusters at a time again. */

import type { Scheduler, Task } from "../../engine/scheduler.js";
import type { Workspace } from "../../engine/workspace.js";
import { type Errand, Errands } from "../../errands/errands.js";
import { BASE_MODEL, declareHeuristic, onNetwork } from "../../model/admission.js";
import { hasSiteRules } from "../../model/problem.js";
import { idleWorthKeeping } from "../../model/solution.js";
import type { Relocator } from "../../primal/relocate.js";
import { RELOCATION } from "../../primal/relocate.js";
import type { RootBound } from "../../relaxation/root.js";
import { TREE_BOUND } from "../../relaxation/tree/tree.js";
import { sortedBy } from "../../support/arrays.js";
import type { Context, Technique } from "../context.js";
import { addedCenters, type Change, fitTogether, isCurrent } from "./changes.js";
import { Clusters } from "./clusters.js";
import { CenterMarket } from "./market.js";
import { LNS, Neighbourhoods } from "./neighbourhoods.js";
import { type Better, NEIGHBOURHOOD_ERRAND, type NeighbourhoodOrder, orderFor } from "./subproblem.js";

export class NeighbourhoodSearch {
  private readonly neighbourhoods: Neighbourhoods;
  private readonly errands: Errands<null, NeighbourhoodOrder, Better | null>;
  private readonly drawn: Errand<NeighbourhoodOrder, Better | null>[] = [];
  private readonly market: CenterMarket;
  private reassignedObjective: number = Infinity;
  private reassignAt: number = 0;

  constructor(
    private readonly workspace: Workspace,
    private readonly root: RootBound,
    private readonly relocator: Relocator,
  ) {
    this.neighbourhoods = new Neighbourhoods(workspace, root);
    this.errands = new Errands(workspace, NEIGHBOURHOOD_ERRAND, null);
    this.market = new CenterMarket(workspace.problem);
  }

  /** Solves neighbourhoods again for about this much work, and proposes the result. Each counts as a node. */
  improve(work: number): void {
    const { workspace } = this;
    const { search, problem } = workspace;
    if (!search.incumbent) return;
    const until = workspace.work + work;
    const clusters = new Clusters(workspace, search.incumbent);
    let improved = false;
    while (clusters.byCenter.size > 0) {
      improved = this.improveOne(clusters) || improved;
      if (workspace.work >= until || workspace.mustStop() || (improved && problem.maySplit)) break;
    }
    const [{ assignment }, centers] = [clusters, [...clusters.byCenter.keys()]];
    // With shares, a subproblem only suggests its centers.
    if (improved && problem.maySplit) this.relocator.descend(centers, RELOCATION.patience.atNode);
    else if (improved) search.propose(assignment, idleWorthKeeping(problem, { assignment, shares: [] }, centers));

    // Capacity freed in one place may be of use far away, which only a reassignment of all points can find.
    if (
      search.objective === this.reassignedObjective ||
      workspace.prepared.uncapacitated ||
      workspace.work < this.reassignAt
    )
      return;
    const before = workspace.work;
    this.relocator.descend(centers, RELOCATION.patience.atNode);
    this.reassignedObjective = search.objective;
    this.reassignAt = before + LNS.reassignEvery * (workspace.work - before);
  }

  private improveOne(clusters: Clusters): boolean {
    const { workspace, errands, drawn } = this;
    const { search, problem } = workspace;
    const ahead = Math.min(LNS.ahead.most, Math.floor(errands.taken / LNS.ahead.takenForEach));
    while (drawn.length <= ahead) drawn.push({ order: this.nextOrder(clusters) });
    const [errand] = drawn.splice(0, 1);
    const { order } = errand;
    const perThread = Math.max(LNS.offered.least, LNS.offered.work / errands.meanWork || 0);
    for (const later of drawn.slice(0, perThread * errands.threads)) errands.post(later);
    const isStale = !isCurrent(problem, clusters, order);
    if (!isStale) search.nodes++;
    if (isStale || order.subproblem.points.length === 0) {
      errands.drop(errand);
      return false;
    }
    const better = errands.take(errand);
    search.reportIfDue();
    const changes = better ? this.changesFrom(clusters, { order, better }) : [];
    for (const change of changes)
      clusters.reassign(change.order.centers, change.order.subproblem.points, change.better);
    return changes.length > 0;
  }

  private changesFrom(clusters: Clusters, change: Change): Change[] {
    const isBid = change.order.centerPrice > 0 && addedCenters(change) !== 0;
    if ((!isBid || change.better.gain > 0) && fitTogether(this.workspace.problem, clusters, [change])) return [change];
    return isBid ? this.market.bid(clusters, change) : [];
  }

  /** It is 0 where centers are not traded: if some are to spare, or if the sites have rules of their own. */
  private centerPrice(clusters: Clusters, centers: number[]): number {
    const { problem, search, tuning } = this.workspace;
    const { size } = clusters.byCenter;
    if (size < problem.maxCenters || size < LNS.leastForTrades * centers.length) return 0;
    if (hasSiteRules(problem) || problem.maySplit || !tuning.trades) return 0;
    const price = Math.max(0, this.market.price(clusters, this.root.duals.centers));
    return search.costStep ? search.costStep * Math.round(price / search.costStep) : price;
  }

  private nextOrder(clusters: Clusters): NeighbourhoodOrder {
    const { workspace } = this;
    const { problem, tuning, random } = workspace;
    const { byCenter, assignment } = clusters;
    const centers = this.neighbourhoods.next(clusters);
    const { served, nearOutliers } = clusters.unionOf(centers);
    const outliers = nearOutliers.filter(
      () => random.next() * nearOutliers.length < tuning.neighbourhoodPoints + served.length,
    );
    const points = served.concat(outliers);
    const price = this.centerPrice(clusters, centers);
    const [fewer, more] =
      price > 0 ? [1, 1] : [Math.max(0, byCenter.size - problem.minCenters), problem.maxCenters - byCenter.size];
    const subproblem = {
      points,
      sites: this.chooseSites(clusters, centers, points),
      openElsewhere: hasSiteRules(problem) ? [...byCenter.keys()].filter((site) => !centers.includes(site)) : [],
      minCenters: Math.max(0, centers.length - fewer),
      maxCenters: centers.length + more,
      maxOutliers: outliers.length + problem.maxOutliers - clusters.outlierCount,
      maxOutlierWeight: clusters.weightOf(outliers) + Math.max(0, problem.maxOutlierWeight - clusters.outlierWeight),
    };
    return orderFor(workspace, this.root, subproblem, assignment, centers, price);
  }

  /** The centers, and a sample of the unused sites among the points that favours low reduced costs. */
  private chooseSites(clusters: Clusters, centers: number[], points: number[]): number[] {
    const { sites, random } = this.workspace;
    const near = new Set(points.map((point) => sites.homeOf(point)));
    for (const center of centers) for (const site of sites.around(center, LNS.sites.nearCenter)) near.add(site);
    const reducedCost = (site: number): number => this.root.best?.reducedCosts[site] ?? 0;
    const usable = [...near].filter((site) => !clusters.byCenter.has(site) && reducedCost(site) < Infinity);
    const sampled = sortedBy(sortedBy(usable, reducedCost), (_, rank) => (rank + 1) * random.next());
    return [...centers, ...sampled.slice(0, Math.max(LNS.sites.most, LNS.sites.mostPerCenter * centers.length))];
  }
}

/** V8 gives a generator function that is made within each solve a shape of its own, which keeps that solve's memory for long. */
function* inTurns(search: NeighbourhoodSearch, scheduler: Scheduler): Generator<void> {
  for (;;) yield search.improve(scheduler.turnWork);
}

export const neighbourhoods: Technique = {
  ...declareHeuristic("neighbourhoods", { ...BASE_MODEL, ...onNetwork("handles"), contiguous: "refuses" }, TREE_BOUND),
  start({ workspace, scheduler, relocator, prover }: Context): Task | null {
    return prover ? { improve: inTurns(new NeighbourhoodSearch(workspace, prover.root, relocator), scheduler) } : null;
  },
};
