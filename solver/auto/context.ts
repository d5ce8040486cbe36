/**
 * One run of `auto`, on the whole problem or on a neighbourhood.
 *
 * Effort is shared out by counted `work`, about one unit for each pair looked at, and never by the clock. So a run
 * that the clock does not stop always takes the same path.
 */
import { GAP_TOLERANCE } from "../../shared/task.js";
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
const WORK_BETWEEN_CLOCK_READINGS = 20_000;
/** Above this, a sum of whole numbers is too coarse to round a bound by. */
const LARGEST_WHOLE_OBJECTIVE = 1e9;

export class Context {
  readonly problem: Problem;
  readonly instance: Instance;
  readonly random: Random;
  readonly knapsack: Knapsack;
  readonly points: PointFinder;
  readonly sites: SiteFinder;
  /** What a unit of each site's room was last worth. It starts the next assignment off. */
  readonly prices: Float64Array;
  work: number = 0;
  private clockReadAt: number = -Infinity;
  private encoreEnd: number = Infinity;
  private late: boolean = false;

  constructor(
    readonly search: Search,
    readonly tuning: Tuning,
    private readonly workLimit: number = Infinity,
  ) {
    this.problem = search.problem;
    this.instance = new Instance(this.problem, tuning, search.settings.timeLimit);
    this.random = new Random(search.settings.seed);
    this.knapsack = new Knapsack(this.problem.pointCount);
    this.prices = new Float64Array(this.problem.siteCount);
    this.points = new PointFinder(this.instance, this);
    this.sites = new SiteFinder(this.instance, indexesBelow(this.problem.siteCount), this);
  }

  /** Whatever has a bound this high is discarded. It never rises. */
  get cutoff(): number {
    const { best, objective, settings } = this.search;
    if (!best) return this.instance.ceiling;
    const cutoff = objective * (1 - (this.workLimit < Infinity ? settings.gap : GAP_TOLERANCE / 2));
    return this.instance.wholeCosts && objective < LARGEST_WHOLE_OBJECTIVE ? Math.ceil(cutoff) - 1 + 1e-6 : cutoff;
  }

  /** Records a bound on every solution, or on all that are not discarded if it is at most `cutoff`. Returns it rounded. */
  raiseBound(bound: number): number {
    const rounded = this.instance.wholeCosts ? Math.ceil(bound) : bound;
    this.search.raiseBound(rounded >= this.instance.ceiling && !this.search.best ? Infinity : rounded);
    return rounded;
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
    return this.search.bound >= this.cutoff;
  }

  get finished(): boolean {
    const { nodes, settings, bound, cutoff } = this.search;
    if (bound >= cutoff && this.encoreEnd === Infinity) {
      const encore = Math.min(ENCORE.most, Math.max(ENCORE.least, ENCORE.share * this.work));
      this.encoreEnd = this.work + (settings.gap <= ENCORE.gap ? encore : 0);
    }
    return this.proven || this.interrupted || nodes >= Math.max(1, settings.nodeLimit ?? Infinity);
  }
}
