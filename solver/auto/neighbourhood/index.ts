/** Improves the best solution a few clusters at a time. */
import type { Context } from "../context.js";
import type { Root } from "../dual/root.js";
import type { Relocator } from "../primal/relocate.js";
import { sortedBy } from "../support/arrays.js";
import { Districts } from "./districts.js";
import { solvePart } from "./part.js";
import { Patches } from "./patches.js";

/** A part may choose among the sites nearest its points and centers, up to the larger of the two limits. */
const SITES = { nearCenter: 8, most: 150, mostPerCenter: 6 };
/** Reassigning all points takes one part in this many of the work. */
const REASSIGN_EVERY = 6;

export class Neighbourhoods {
  private readonly patches: Patches;
  private reassignedObjective: number = Infinity;
  private reassignAt: number = 0;

  constructor(
    private readonly context: Context,
    private readonly root: Root,
    private readonly relocator: Relocator,
  ) {
    this.patches = new Patches(context, root.shares);
  }

  /** Solves neighbourhoods again for about this much work, and offers the result. Each counts as a node. */
  improve(work: number): void {
    const { context } = this;
    const { search } = context;
    if (!search.best) return;
    const until = context.work + work;
    const districts = new Districts(context, search.best);
    let improved = false;
    while (districts.byCenter.size > 0) {
      search.nodes++;
      improved = this.improveOne(districts) || improved;
      if (context.work >= until || context.mustStop()) break;
    }
    if (improved) search.offer(districts.assignment);

    // Room freed in one place may be wanted far away, which only a reassignment of everything sees.
    if (
      search.objective === this.reassignedObjective ||
      context.instance.uncapacitated ||
      context.work < this.reassignAt
    )
      return;
    const before = context.work;
    this.relocator.descend([...districts.byCenter.keys()], 2);
    this.reassignedObjective = search.objective;
    this.reassignAt = before + REASSIGN_EVERY * (context.work - before);
  }

  private improveOne(districts: Districts): boolean {
    const { context } = this;
    const { problem, tuning, random } = context;
    const centers = this.patches.next(districts);
    const chosen = centers.flatMap((center) => districts.byCenter.get(center) ?? []);
    const served = chosen.flatMap((district) => district.served);
    const strays = chosen.flatMap((district) => district.strays);
    const outliers = strays.filter(() => random.next() * strays.length < tuning.partPoints + served.length);
    const points = served.concat(outliers);
    if (points.length === 0) return false;
    const part = {
      points,
      sites: this.chooseSites(districts, centers, points),
      maxCenters: centers.length + problem.maxCenters - districts.byCenter.size,
      maxOutliers: outliers.length + problem.maxOutliers - districts.outlierCount,
    };
    const better = solvePart(context, this.root, part, districts.assignment);
    if (better) districts.reassign(centers, points, better);
    return better !== null;
  }

  /** The centers, and a sample of the unused sites among the points that favours those the root prices well. */
  private chooseSites(districts: Districts, centers: number[], points: number[]): number[] {
    const { sites, random } = this.context;
    const near = new Set(points.map((point) => sites.homeOf(point)));
    for (const center of centers) for (const site of sites.around(center, SITES.nearCenter)) near.add(site);
    const penalty = (site: number): number => this.root.best?.penalties[site] ?? 0;
    const usable = [...near].filter((site) => !districts.byCenter.has(site) && penalty(site) < Infinity);
    const sampled = sortedBy(sortedBy(usable, penalty), (_, rank) => (rank + 1) * random.next());
    return [...centers, ...sampled.slice(0, Math.max(SITES.most, SITES.mostPerCenter * centers.length))];
  }
}
