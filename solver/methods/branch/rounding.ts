import type { Workspace } from "../../engine/workspace.js";
import type { Columns } from "../../formulation/columns.js";
import type { Relocator } from "../../primal/relocate.js";
import { RELOCATION } from "../../primal/relocate.js";
import { openFirstSites } from "../../primal/start.js";
import { LP_TREE } from "./frontier.js";

/**
 * The rounding heuristic: open the sites with the largest y, as many as the y add up to, and improve from there.
 * It runs at the root, and then by node count alone: the same for every order, and less often while it finds nothing.
 */
export class Rounding {
  private dueAt: number = 0;
  private interval: number = LP_TREE.roundingInterval.first;

  constructor(
    private readonly workspace: Workspace,
    private readonly relocator: Relocator,
    private readonly columns: Columns,
  ) {}

  consider(values: Float64Array): void {
    const { search, problem } = this.workspace;
    if (search.nodes < this.dueAt) return;
    const y = values.subarray(...this.columns.range.y);
    const count = Math.min(problem.maxCenters, Math.ceil(y.reduce((sum, value) => sum + value, 0) - 1e-6));
    const sites = [...y.keys()].sort((a, b) => problem.required[b] - problem.required[a] || y[b] - y[a]);
    const before = search.objective;
    if (search.settings.cuts?.includes("indexOrder")) openFirstSites(this.workspace, count);
    else this.relocator.descend(sites.slice(0, count), RELOCATION.patience.atNode);
    this.interval =
      search.objective < before
        ? LP_TREE.roundingInterval.first
        : Math.min(this.interval + 1, LP_TREE.roundingInterval.longest);
    this.dueAt = search.nodes + this.interval;
  }
}
