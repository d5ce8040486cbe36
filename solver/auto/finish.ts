/**
 * HiGHS on the core. The tree is far quicker on most problems, but its bound converges slowly where many solutions
 * tie or costs differ by many orders of magnitude, and there the simplex method does not mind.
 */

import { Columns } from "../formulation/columns.js";
import type { Highs } from "../highs.js";
import { runMip } from "../mip/run-mip.js";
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
    const site = new Int32Array(core.point.length);
    core.sites.forEach((listed, position) => {
      site.fill(listed, core.start[position], core.start[position + 1]);
    });
    search.log(`HiGHS takes the core for up to ${nodes} nodes`);
    search.report();
    const columns = new Columns(problem, { point: core.point, site });
    runMip(search, highs, { source: "highsOnCore", columns, cuts: ["linking"], nodes });
    this.escalation *= ESCALATION;
  }
}
