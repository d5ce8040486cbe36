/**
 * One run of `auto`, on the whole problem or on a neighbourhood.
 *
 * Effort is shared out by counted `work`, about one unit for each pair looked at, and never by the clock. So a run
 * that the clock does not stop always takes the same path.
 */
import type { BoundSource } from "../bounds.js";
import type { Problem } from "../problem.js";
import type { Search } from "../search.js";
import { Instance } from "./instance.js";
import { PointFinder } from "./near/point-finder.js";
import { SiteFinder } from "./near/site-finder.js";
import { indexesBelow } from "./support/arrays.js";
import { Knapsack } from "./support/knapsack.js";
import { Random } from "./support/random.js";
import type { Tuning } from "./tuning.js";

/**
 * Once a small `gap` is proven, the search goes on for twice as much work again, within these limits. That is often
 * enough to reach the very optimum.
 */
const ENCORE = { gap: 1e-3, share: 2, least: 5_000_000, most: 400_000_000 };
/** So that even the shortest time limit leaves a small problem with a solution. */
const WORK_BEFORE_CLOCK = 200_000;
const WORK_BETWEEN_CLOCK_READINGS = 20_000;

export class Context {
  readonly problem: Problem;
  readonly tuning: Tuning;
  readonly instance: Instance;
  readonly random: Random;
  readonly knapsack: Knapsack;
  readonly points: PointFinder;
  readonly sites: SiteFinder;
  /** What a unit of each site's room was last worth. It starts the next assignment off. */
  readonly prices: Float64Array;
  work: number = 0;
  private readonly workLimit: number;
  private clockReadAt: number = WORK_BEFORE_CLOCK;
  private encoreEnd: number = Infinity;
  private late: boolean = false;

  constructor(
    readonly search: Search,
    { workLimit = Infinity, linear = false }: { workLimit?: number; linear?: boolean } = {},
  ) {
    this.workLimit = workLimit;
    this.tuning = search.tuning;
    this.problem = search.problem;
    this.instance = new Instance(this.problem, this.tuning, search.settings.timeLimit, linear);
    this.random = new Random(search.settings.seed);
    this.knapsack = new Knapsack(this.problem.pointCount, linear);
    this.prices = new Float64Array(this.problem.siteCount);
    this.points = new PointFinder(this.instance, this);
    this.sites = new SiteFinder(this.instance, indexesBelow(this.problem.siteCount), this);
  }

  private get pruningGap(): number {
    return this.workLimit < Infinity ? this.search.settings.gap : 0;
  }

  /** Whatever has a bound this high is discarded. It never rises. */
  get cutoff(): number {
    return this.search.best ? this.search.cutoffAt(this.pruningGap) : this.instance.ceiling;
  }

  /** As `Search.raiseBound`, but a bound that no solution's cost can reach proves that there is none. */
  raiseBound(source: BoundSource, computed: number): number {
    return this.search.raiseBound(source, computed >= this.instance.ceiling ? Infinity : computed);
  }

  /** Whether work in hand should be dropped. It is cheap enough for inner loops. */
  get interrupted(): boolean {
    if (this.work - this.clockReadAt >= WORK_BETWEEN_CLOCK_READINGS) {
      this.clockReadAt = this.work;
      this.late = this.search.secondsLeft <= 0;
    }
    return this.late || this.work >= Math.min(this.workLimit, this.encoreEnd);
  }

  get proven(): boolean {
    return this.search.isProven(this.pruningGap);
  }

  get finished(): boolean {
    const { nodesLeft, settings } = this.search;
    if (this.search.isProven() && this.encoreEnd === Infinity) {
      const encore = Math.min(ENCORE.most, Math.max(ENCORE.least, ENCORE.share * this.work));
      this.encoreEnd = this.work + (settings.gap <= ENCORE.gap ? encore : 0);
    }
    return this.proven || this.interrupted || nodesLeft <= 0;
  }
}
