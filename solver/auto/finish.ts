/**
 * HiGHS on the core. The tree is far quicker on most problems, but its bound converges slowly where many solutions
 * tie or costs differ by many orders of magnitude, and there the simplex method does not mind.
 */
import type { Highs } from "../highs.js";
import { type MipProgress, runMip } from "../mip/run-mip.js";
import type { Context } from "./context.js";
import type { PairLists } from "./dual/pair-lists.js";

/** What HiGHS needs to get anywhere, in our units of work. */
const FIXED_WORK = 20_000_000;
const WORK_PER_SQUARED_PAIR = 300;
/** Each turn comes this many times later than the last, and has this many times the nodes. */
const ESCALATION = 5;
const FIRST_NODES = 200;

export class Finisher {
  private escalation: number = 1;

  constructor(
    private readonly context: Context,
    private readonly highs: Highs,
  ) {}

  isDue({ point }: PairLists): boolean {
    const { work, tuning, search } = this.context;
    const wait = tuning.highsDelay * this.escalation * (FIXED_WORK + WORK_PER_SQUARED_PAIR * point.length ** 2);
    return work >= wait && search.stoppedBy === null;
  }

  run(core: PairLists): void {
    const { context, highs } = this;
    const nodes = FIRST_NODES * this.escalation;
    const { search, problem } = context;
    const { settings } = search;
    const site = new Int32Array(core.point.length);
    core.sites.forEach((listed, position) => {
      site.fill(listed, core.start[position], core.start[position + 1]);
    });
    const before = { nodes: search.nodes, simplexIterations: search.simplexIterations };
    const follow = (progress: MipProgress): void => {
      search.nodes = before.nodes + progress.nodes;
      search.simplexIterations = before.simplexIterations + progress.simplexIterations;
      // The core holds only the solutions below the cutoff.
      context.raiseBound(Math.min(progress.bound, context.cutoff));
    };
    search.log(`HiGHS takes the core for up to ${nodes} nodes`);
    search.report();
    const end = runMip(highs, {
      problem,
      pairs: { point: core.point, site },
      cuts: ["linking"],
      start: search.best,
      gap: settings.gap,
      seconds: search.secondsLeft,
      nodeLimit: Math.min(nodes, (settings.nodeLimit ?? Infinity) - search.nodes),
      seed: settings.seed,
      onSolution: (assignment) => search.offer(assignment),
      onProgress: follow,
      shouldStop: () => search.bound >= search.cutoff,
    });
    follow(end);
    this.escalation *= ESCALATION;
  }
}
