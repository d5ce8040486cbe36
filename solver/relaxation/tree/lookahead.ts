/** Gets the reports on the tree's nodes. With helpers, it plays the search ahead, and posts the nodes that will come up. */

import type { Workspace } from "../../engine/workspace.js";
import { type Errand, Errands } from "../../errands/errands.js";
import type { AscentStart } from "./ascent.js";
import { NODE_ERRAND, type NodeOrder, type NodeReport, type TreeBrief } from "./errand.js";
import type { Frontier, Waiting } from "./frontier.js";
import type { LagrangianNode } from "./node.js";

const LOOKAHEAD = {
  /** So many unfinished nodes for each thread keep the helpers busy while the solver's own thread does other work. */
  unfinished: 3,
  /** It looks this many nodes ahead for each thread, and keeps the reports on twice as many. */
  nodes: 32,
  /** Each guess costs one. In one long plunge, or while solutions keep improving, guesses only take the helpers' time. */
  credit: { perPlunge: 2, perHit: 3 },
};

export class Lookahead {
  private readonly errands: Errands<TreeBrief, NodeOrder, NodeReport>;
  private readonly posted: Map<LagrangianNode, Errand<NodeOrder, NodeReport>> = new Map();
  private readonly guesses: WeakSet<object> = new WeakSet();
  private credit: number = 0;

  constructor(
    private readonly workspace: Workspace,
    brief: TreeBrief,
    /** For a node that has none of its own. It is the root's at first, and then what the first node left. */
    private usualStart: AscentStart,
  ) {
    this.errands = new Errands(workspace, NODE_ERRAND, brief);
  }

  /** `rest` holds the nodes that follow it. */
  take(waiting: Waiting, rest: Frontier): NodeReport {
    const { errands, posted } = this;
    const errand = this.postedFor(waiting);
    posted.delete(waiting.node);
    if (errand && this.guesses.has(errand)) this.credit += LOOKAHEAD.credit.perHit;
    if (!waiting.start) this.credit += LOOKAHEAD.credit.perPlunge;
    // While finished reports are merged one after another, the order ahead hardly changes.
    if (!errand?.outcome) this.postAhead(rest);
    const report = errands.take(errand ?? { order: this.orderFor(waiting) });
    if (errands.taken === 1) this.usualStart = report.start;
    return report;
  }

  /** For a node that is sure to be next. */
  hasten(waiting: Waiting | undefined): void {
    if (waiting && this.errands.threads > 1 && !this.postedFor(waiting)) this.post(waiting, true);
  }

  private post(waiting: Waiting, isUrgent: boolean): void {
    const errand = { order: this.orderFor(waiting) };
    this.posted.set(waiting.node, errand);
    this.errands.post(errand, isUrgent);
    if (!isUrgent) this.guesses.add(errand);
  }

  private orderFor(waiting: Waiting): NodeOrder {
    const { incumbent, objective } = this.workspace.search;
    return { start: this.usualStart, incumbent, objective, ...waiting };
  }

  /** An order that is not the one that the search would give now is of no use. */
  private postedFor(waiting: Waiting): Errand<NodeOrder, NodeReport> | undefined {
    const errand = this.posted.get(waiting.node);
    if (!errand) return undefined;
    const { start, incumbent } = this.orderFor(waiting);
    if (errand.order.start === start && errand.order.incumbent === incumbent) return errand;
    this.forget(errand);
    return undefined;
  }

  private forget(errand: Errand<NodeOrder, NodeReport>): void {
    this.errands.drop(errand);
    this.posted.delete(errand.order.node);
  }

  private postAhead(frontier: Frontier): void {
    const { workspace, errands, posted } = this;
    for (const errand of posted.values())
      if (errand.order.incumbent !== workspace.search.incumbent) this.forget(errand);
    const { threads } = errands;
    let wanted = threads > 1 ? Math.min(this.credit, LOOKAHEAD.unfinished * threads - errands.unfinished) : 0;
    if (wanted <= 0) return;
    const most = LOOKAHEAD.nodes * threads;
    const [ahead, seen] = [frontier.front(most), new Set<LagrangianNode>()];
    while (wanted > 0 && seen.size < most && !ahead.isEmpty) {
      const waiting = ahead.pop();
      seen.add(waiting.node);
      const errand = this.postedFor(waiting);
      const report = errand && errands.peek(errand);
      if (report) ahead.add(report);
      if (errand || waiting.node.bound >= workspace.cutoff) continue;
      this.post(waiting, false);
      this.credit--;
      wanted--;
    }
    for (const [node, errand] of posted) if (posted.size > 2 * most && !seen.has(node)) this.forget(errand);
  }
}
