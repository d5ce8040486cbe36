/** Large neighbourhood search: it improves the incumbent by solving a few clusters at a time again. */

import { OUTLIER } from "../../../shared/task.js";
import type { Subproblem } from "../../costs/restrict.js";
import type { Scheduler, Task } from "../../engine/scheduler.js";
import type { Workspace } from "../../engine/workspace.js";
import { Errands } from "../../errands/errands.js";
import { BASE_MODEL, declareHeuristic, onNetwork } from "../../model/admission.js";
import { hasSiteRules } from "../../model/problem.js";
import { idleWorthKeeping } from "../../model/solution.js";
import type { Relocator } from "../../primal/relocate.js";
import { RELOCATION } from "../../primal/relocate.js";
import type { RootBound } from "../../relaxation/root.js";
import { TREE_BOUND } from "../../relaxation/tree/tree.js";
import { sortedBy } from "../../support/arrays.js";
import type { Context, Technique } from "../context.js";
import { Clusters } from "./clusters.js";
import { LNS, Neighbourhoods } from "./neighbourhoods.js";
import { NEIGHBOURHOOD_ERRAND, type NeighbourhoodOrder, type NeighbourhoodReport, orderFor } from "./subproblem.js";

export class NeighbourhoodSearch {
  private readonly neighbourhoods: Neighbourhoods;
  private readonly errands: Errands<null, NeighbourhoodOrder, NeighbourhoodReport>;
  private reassignedObjective: number = Infinity;
  private reassignAt: number = 0;

  constructor(
    private readonly workspace: Workspace,
    private readonly root: RootBound,
    private readonly relocator: Relocator,
  ) {
    this.neighbourhoods = new Neighbourhoods(workspace, root);
    this.errands = new Errands(workspace, NEIGHBOURHOOD_ERRAND, null);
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
    const { workspace, errands } = this;
    while (errands.hasRoom) errands.post(this.nextOrder(clusters));
    const [order] = errands.orders;
    const { subproblem, centers } = order;
    const isCurrent = this.isCurrent(clusters, order);
    if (isCurrent) workspace.search.nodes++;
    if (!isCurrent || subproblem.points.length === 0) {
      errands.drop();
      return false;
    }
    const better = errands.take();
    if (better) clusters.reassign(centers, subproblem.points, better);
    workspace.search.reportIfDue();
    return better !== null;
  }

  private nextOrder(clusters: Clusters): NeighbourhoodOrder {
    const { workspace } = this;
    const { tuning, random } = workspace;
    const centers = this.neighbourhoods.next(clusters);
    const { served, nearOutliers } = clusters.unionOf(centers);
    const outliers = nearOutliers.filter(
      () => random.next() * nearOutliers.length < tuning.neighbourhoodPoints + served.length,
    );
    const points = served.concat(outliers);
    const subproblem = this.subproblemOf(clusters, centers, points, this.chooseSites(clusters, centers, points));
    return orderFor(workspace, this.root, subproblem, clusters.assignment, centers);
  }

  /** It may use all the room that the other clusters leave, as far as it can. */
  private subproblemOf(clusters: Clusters, centers: number[], points: number[], sites: number[]): Subproblem {
    const { problem } = this.workspace;
    const { byCenter, assignment, outlierCount, outlierWeight } = clusters;
    const outliers = points.filter((point) => assignment[point] === OUTLIER);
    const spareWeight = Math.max(0, problem.maxOutlierWeight - outlierWeight);
    return {
      points,
      sites,
      openElsewhere: hasSiteRules(problem) ? [...byCenter.keys()].filter((site) => !centers.includes(site)) : [],
      minCenters: Math.max(0, centers.length + Math.min(0, problem.minCenters - byCenter.size)),
      maxCenters: Math.min(sites.length, centers.length + problem.maxCenters - byCenter.size),
      maxOutliers: Math.min(points.length, outliers.length + problem.maxOutliers - outlierCount),
      maxOutlierWeight: clusters.weightOf(outliers) + spareWeight,
    };
  }

  /** Whether its clusters are as they were when it was posted, and the others leave it as much room. */
  private isCurrent(clusters: Clusters, { subproblem: then, assignment, centers }: NeighbourhoodOrder): boolean {
    const { points, sites } = then;
    const { served, nearOutliers } = clusters.unionOf(centers);
    const near = new Set(nearOutliers);
    const isUnmoved = (point: number, at: number): boolean =>
      clusters.assignment[point] === assignment[at] && (assignment[at] !== OUTLIER || near.has(point));
    if (!points.every(isUnmoved) || served.length !== assignment.filter((site) => site !== OUTLIER).length)
      return false;
    if (sites.some((site, at) => clusters.byCenter.has(site) !== at < centers.length)) return false;
    const now = this.subproblemOf(clusters, centers, points, sites);
    const wasOpen = new Set(then.openElsewhere);
    return (
      now.minCenters <= then.minCenters &&
      now.maxCenters >= then.maxCenters &&
      now.maxOutliers >= then.maxOutliers &&
      now.maxOutlierWeight >= then.maxOutlierWeight &&
      now.openElsewhere?.length === wasOpen.size &&
      now.openElsewhere.every((site) => wasOpen.has(site))
    );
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
