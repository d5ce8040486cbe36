import { OUTLIER } from "../../../shared/task.js";
import { SiteFinder } from "../../costs/site-finder.js";
import type { Workspace } from "../../engine/workspace.js";
import { hasSiteRules } from "../../model/problem.js";
import type { Solution } from "../../model/solution.js";
import { indexesBelow } from "../../support/arrays.js";

export interface Cluster {
  served: number[];
  /** The outliers to which this center is the nearest. */
  nearOutliers: number[];
}

/** A solution by center, which can be changed in one place at a cost that does not depend on the rest. A
 * divided point belongs to the center with its largest share.
 */
export class Clusters {
  readonly byCenter: Map<number, Cluster> = new Map();
  readonly assignment: Int32Array;
  outlierCount: number = 0;
  outlierWeight: number = 0;

  constructor(
    private readonly workspace: Workspace,
    { assignment, centers }: Pick<Solution, "assignment" | "centers">,
  ) {
    this.assignment = assignment.slice();
    this.add(
      indexesBelow(assignment.length),
      hasSiteRules(workspace.problem) ? centers : workspace.prepared.requiredSites,
    );
  }

  weightOf(points: number[]): number {
    return points.reduce((total, point) => total + this.workspace.problem.outlierWeight[point], 0);
  }

  unionOf(centers: number[]): Cluster {
    const chosen = centers.flatMap((center) => this.byCenter.get(center) ?? []);
    return {
      served: chosen.flatMap(({ served }) => served),
      nearOutliers: chosen.flatMap(({ nearOutliers }) => nearOutliers),
    };
  }

  private clusterOf(center: number): Cluster {
    const cluster = this.byCenter.get(center) ?? { served: [], nearOutliers: [] };
    this.byCenter.set(center, cluster);
    return cluster;
  }

  /** Adds points that are in no cluster. */
  private add(points: number[], required: number[]): void {
    const { workspace, assignment } = this;
    const outliers = points.filter((point) => assignment[point] === OUTLIER);
    const centers = new Set(required);
    for (const point of points) {
      if (assignment[point] === OUTLIER) continue;
      centers.add(assignment[point]);
      this.clusterOf(assignment[point]).served.push(point);
    }
    for (const site of required) this.clusterOf(site);
    this.outlierCount += outliers.length;
    this.outlierWeight += this.weightOf(outliers);
    workspace.work += 30 * points.length;

    const finder = new SiteFinder(
      workspace.prepared,
      [...(centers.size > 0 ? centers : this.byCenter.keys())],
      workspace,
    );
    for (const point of finder.sites.length > 0 ? outliers : []) {
      finder.cheapestFor(point, 1);
      const center = finder.count > 0 ? finder.sites[finder.found[0]] : workspace.random.pick(finder.sites);
      this.clusterOf(center).nearOutliers.push(point);
    }
  }

  /** Gives new sites to `points`, which are all that `centers` serve and some of their near outliers. */
  reassign(centers: number[], points: number[], better: Pick<Solution, "assignment" | "centers">): void {
    const { problem } = this.workspace;
    const clusters = centers.map((center) => this.clusterOf(center));
    for (const center of centers) this.byCenter.delete(center);
    for (const { nearOutliers } of clusters) {
      this.outlierCount -= nearOutliers.length;
      this.outlierWeight -= this.weightOf(nearOutliers);
    }
    points.forEach((point, at) => {
      this.assignment[point] = better.assignment[at];
    });
    const required = hasSiteRules(problem) ? better.centers : centers.filter((center) => problem.required[center]);
    this.add(
      clusters.flatMap(({ served, nearOutliers }) => served.concat(nearOutliers)),
      required,
    );
  }
}
