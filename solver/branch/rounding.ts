import type { Columns } from "../formulation/columns.js";
import { offerSites } from "../heuristic/start.js";
import type { Search } from "../search.js";

const FIRST_INTERVAL = 10;
const LONGEST_INTERVAL = 200;

/**
 * The rounding heuristic: open the sites with the largest y, as many as the y add up to, and assign greedily.
 * It runs at the root, and then by node count alone: the same for every order, and less often while it finds nothing.
 */
export class Rounding {
  private dueAt: number = 0;
  private interval: number = FIRST_INTERVAL;

  constructor(
    private readonly search: Search,
    private readonly columns: Columns,
  ) {}

  consider(values: Float64Array): void {
    const { search } = this;
    if (search.nodes < this.dueAt || !search.tuning.heuristics) return;
    const y = values.subarray(...this.columns.range.y);
    const count = Math.ceil(y.reduce((sum, value) => sum + value, 0) - 1e-6);
    const sites = [...y.keys()].sort((a, b) => y[b] - y[a]).slice(0, count);
    this.interval = offerSites(search, sites) ? FIRST_INTERVAL : Math.min(this.interval + 1, LONGEST_INTERVAL);
    this.dueAt = search.nodes + this.interval;
  }
}
