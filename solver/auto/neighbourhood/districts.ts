import { OUTLIER } from "../../../shared/task.js";
import type { Context } from "../context.js";
import { SiteFinder } from "../near/site-finder.js";
import { indexesBelow } from "../support/arrays.js";

export interface District {
  served: number[];
  /** The outliers to which this center is the nearest. */
  strays: number[];
}

/** A solution by center, which can be changed in one place at a cost that does not depend on the rest. */
export class Districts {
  readonly byCenter: Map<number, District> = new Map();
  readonly assignment: Int32Array;
  outlierCount: number = 0;

  constructor(
    private readonly context: Context,
    assignment: Int32Array,
  ) {
    this.assignment = assignment.slice();
    this.file(indexesBelow(assignment.length), context.instance.requiredSites);
  }

  private districtOf(center: number): District {
    const district = this.byCenter.get(center) ?? { served: [], strays: [] };
    this.byCenter.set(center, district);
    return district;
  }

  /** Files points that are in no district. */
  private file(points: number[], required: number[]): void {
    const { context, assignment } = this;
    const outliers = points.filter((point) => assignment[point] === OUTLIER);
    const centers = new Set(required);
    for (const point of points) {
      if (assignment[point] === OUTLIER) continue;
      centers.add(assignment[point]);
      this.districtOf(assignment[point]).served.push(point);
    }
    for (const site of required) this.districtOf(site);
    this.outlierCount += outliers.length;
    context.work += 30 * points.length;

    const finder = new SiteFinder(context.instance, [...(centers.size > 0 ? centers : this.byCenter.keys())], context);
    for (const point of finder.sites.length > 0 ? outliers : []) {
      finder.cheapestFor(point, 1);
      const center = finder.count > 0 ? finder.sites[finder.found[0]] : context.random.pick(finder.sites);
      this.districtOf(center).strays.push(point);
    }
  }

  /** Gives new sites to `points`, which are all that `centers` serve and some of their strays. */
  reassign(centers: number[], points: number[], sites: Int32Array): void {
    const districts = centers.map((center) => this.districtOf(center));
    for (const center of centers) this.byCenter.delete(center);
    for (const { strays } of districts) this.outlierCount -= strays.length;
    points.forEach((point, at) => {
      this.assignment[point] = sites[at];
    });
    const required = centers.filter((center) => this.context.problem.required[center]);
    this.file(
      districts.flatMap(({ served, strays }) => served.concat(strays)),
      required,
    );
  }
}
