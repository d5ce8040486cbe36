import type { Context } from "../auto/context.js";
import type { Relocator } from "../auto/primal/relocate.js";
import { openFirstSites } from "../auto/primal/start.js";
import type { Columns } from "../formulation/columns.js";

const FIRST_INTERVAL = 10;
const LONGEST_INTERVAL = 200;

/**
 * The rounding heuristic: open the sites with the largest y, as many as the y add up to, and improve from there.
 * It runs at the root, and then by node count alone: the same for every order, and less often while it finds nothing.
 */
export class Rounding {
  private dueAt: number = 0;
  private interval: number = FIRST_INTERVAL;

  constructor(
    private readonly context: Context,
    private readonly relocator: Relocator,
    private readonly columns: Columns,
  ) {}

  consider(values: Float64Array): void {
    const { search, problem } = this.context;
    if (search.nodes < this.dueAt) return;
    const y = values.subarray(...this.columns.range.y);
    const count = Math.min(problem.maxCenters, Math.ceil(y.reduce((sum, value) => sum + value, 0) - 1e-6));
    const sites = [...y.keys()].sort((a, b) => problem.required[b] - problem.required[a] || y[b] - y[a]);
    const before = search.objective;
    if (search.settings.cuts?.includes("indexOrder")) openFirstSites(this.context, count);
    else this.relocator.descend(sites.slice(0, count), 2);
    this.interval = search.objective < before ? FIRST_INTERVAL : Math.min(this.interval + 1, LONGEST_INTERVAL);
    this.dueAt = search.nodes + this.interval;
  }
}
