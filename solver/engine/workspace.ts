/** The state that the heuristics and the bounds share while they work on one problem or subproblem. */

import { SpatialOrder } from "../costs/order.js";
import type { PlacedProblem } from "../costs/placed.js";
import { PointFinder } from "../costs/point-finder.js";
import type { PreparedProblem } from "../costs/prepared.js";
import { SiteFinder } from "../costs/site-finder.js";
import type { Declaration } from "../model/admission.js";
import { kindsOf } from "../model/problem.js";
import { FITTING_PAIRS, WHOLE_POINTS } from "../model/reductions.js";
import { ascending, indexesBelow } from "../support/arrays.js";
import { ChoiceLp } from "../support/choice-lp.js";
import { Knapsack } from "../support/knapsack.js";
import type { Meter } from "../support/meter.js";
import type { Tuning } from "../support/params.js";
import { Random } from "../support/random.js";
import type { Search } from "./search.js";

const CLOCK = {
  /** The time limit cannot stop this first work, so a small problem always has a solution. */
  workBeforeFirstReading: 200_000,
  workBetweenReadings: 20_000,
};

export class Workspace {
  readonly problem: PlacedProblem;
  readonly tuning: Tuning;
  readonly prepared: PreparedProblem;
  readonly isForCertificate: boolean;
  readonly random: Random;
  /** A knapsack takes a part of a point once this many fit it. */
  readonly dividesFrom: number;
  readonly knapsack: Knapsack;
  readonly siteKnapsack: Knapsack;
  /** The last dual price of a unit of each site's capacity. The next assignment starts from these. */
  readonly prices: Float64Array;
  /** The same by kind of demand, in the request's order and units, where a linear program assigns the points. */
  readonly loadPrices: Float64Array[];
  /** Polishing ends here. Unlike the search's own limit, it lets a sub-solve finish. */
  workLimit: number = Infinity;
  private readonly meter: Meter;
  /** The relative gap within which nodes are pruned. At 0 the search can go on to the exact optimum. */
  readonly gap: number;
  private clockReadAt: number;
  private late: boolean = false;
  private knownLp: ChoiceLp | undefined;
  private pointFinder: PointFinder | undefined;
  private siteFinder: SiteFinder | undefined;
  private knownSiteOrder: SpatialOrder | undefined;
  private knownOrder: SpatialOrder | undefined;

  constructor(
    readonly search: Search,
    {
      gap = 0,
      isForCertificate = false,
      order,
    }: { gap?: number; isForCertificate?: boolean; order?: SpatialOrder } = {},
  ) {
    this.gap = gap;
    this.knownOrder = order;
    this.isForCertificate = isForCertificate;
    this.problem = search.problem;
    this.tuning = search.tuning;
    this.meter = search.meter;
    this.clockReadAt = this.work + CLOCK.workBeforeFirstReading;
    this.prepared = isForCertificate ? search.prepare(WHOLE_POINTS, FITTING_PAIRS) : search.prepared;
    this.random = new Random(search.settings.seed);
    this.dividesFrom = this.problem.maySplit ? 0 : this.tuning.dividedCluster;
    this.knapsack = new Knapsack(this.problem.pointCount, this.prepared.splitsPoints, this.dividesFrom);
    this.siteKnapsack = new Knapsack(this.prepared.hasUnequalCapacities ? this.problem.siteCount : 0);
    this.prices = new Float64Array(this.problem.siteCount);
    const { maySplit, furtherLoads } = this.problem;
    this.loadPrices = maySplit || furtherLoads.length > 0 ? kindsOf(this.problem).map(() => this.prices.slice()) : [];
  }

  /** Makes a stand-in ready for its next errand. */
  restart(): void {
    this.meter.work = 0;
    this.meter.simplexIterations = 0;
    this.search.nodes = 0;
    this.search.used.clear();
    this.clockReadAt = CLOCK.workBeforeFirstReading;
    this.late = false;
  }

  /** For the small programs of the relaxation. Each is read before the next is written. */
  get lp(): ChoiceLp {
    this.knownLp ??= new ChoiceLp(this);
    return this.knownLp;
  }

  /** All that is counted on the search's meter. */
  get work(): number {
    return this.meter.work;
  }

  set work(work: number) {
    this.meter.work = work;
  }

  get points(): PointFinder {
    this.pointFinder ??= new PointFinder(this.prepared, this);
    return this.pointFinder;
  }

  get sites(): SiteFinder {
    this.siteFinder ??= new SiteFinder(this.prepared, indexesBelow(this.problem.siteCount), this);
    return this.siteFinder;
  }

  get order(): SpatialOrder {
    const { tree } = this.prepared;
    this.knownOrder ??=
      tree && !this.prepared.hasManyDimensions
        ? new SpatialOrder(tree.items)
        : SpatialOrder.byCenter(this.problem.pointCount, this.search.incumbent?.assignment);
    return this.knownOrder;
  }

  get siteOrder(): SpatialOrder {
    const { tree } = this.sites;
    const isPointOrder = tree && tree === this.prepared.tree;
    this.knownSiteOrder ??= isPointOrder
      ? this.order
      : new SpatialOrder(tree?.items ?? ascending(this.problem.siteCount).slice());
    return this.knownSiteOrder;
  }

  /** Whatever has a bound this high is pruned. It never rises. */
  get cutoff(): number {
    return this.search.incumbent ? this.search.cutoffAt(this.gap) : this.prepared.ceiling;
  }

  /** As `Search.raiseBound`, but a bound that no solution's cost can reach proves that there is none. */
  raiseBound(source: Declaration<"bound">, computed: number): number {
    return this.search.raiseBound(source, computed >= this.prepared.ceiling ? Infinity : computed);
  }

  /** Whether the time or the work is used up. It seldom reads the clock, so inner loops can afford it. */
  outOfBudget(): boolean {
    if (this.work - this.clockReadAt >= CLOCK.workBetweenReadings) {
      this.clockReadAt = this.work;
      this.late = this.search.secondsLeft <= 0;
    }
    return this.late || this.work >= this.workLimit || this.search.isOutOfWork;
  }

  /** The stop test. */
  mustStop(): boolean {
    return this.search.isProven(this.gap) || this.search.nodesLeft <= 0 || this.outOfBudget();
  }
}
