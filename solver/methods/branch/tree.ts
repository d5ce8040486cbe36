/**
 * Branch-and-bound in which `branchPriority` decides: the variable comes from the first class that has a fractional one.
 * A dive starts at the node with the lowest bound and follows the children that fix a variable to 1.
 */

import type { VariableClass } from "../../../shared/schema/solver.js";
import type { Search } from "../../engine/search.js";
import type { Columns } from "../../formulation/columns.js";
import { againstStrays } from "../../formulation/contiguity.js";
import { findOverload } from "../../formulation/exclusions.js";
import type { CostScale } from "../../formulation/scale.js";
import { declareBound } from "../../model/admission.js";
import { Frontier, LP_TREE, type LpNode } from "./frontier.js";
import { Pseudocosts } from "./pseudocosts.js";
import type { LpRelaxation } from "./relaxation.js";
import type { Rounding } from "./rounding.js";
import type { Trace } from "./trace.js";

const BRANCH = declareBound("branch", "any");

export class LpTree {
  private readonly frontier: Frontier = new Frontier();
  private readonly pseudocosts: Record<VariableClass, Pseudocosts>;
  /** The lowest bound of the nodes that were dropped, some only because they are within `gap`. */
  private droppedBound: number = Infinity;

  constructor(
    private readonly search: Search,
    private readonly columns: Columns,
    private readonly scale: CostScale,
    private readonly relaxation: LpRelaxation,
    private readonly rounding: Rounding,
    private readonly trace: Trace,
  ) {
    const { x, y, z } = columns.range;
    this.pseudocosts = { x: new Pseudocosts(x), y: new Pseudocosts(y), z: new Pseudocosts(z) };
  }

  /** Runs until the search must stop or needs a finer scale. The root is always solved, time permitting. */
  explore(): void {
    const { frontier, search } = this;
    let node: LpNode | undefined = frontier.create(null, -1, 0, 0, 0);
    let dives = 0;
    while (node) {
      const child: LpNode | null =
        node.parent && node.bound >= search.cutoff ? this.drop(node, node.bound) : this.solve(node);
      const lowest = Math.min(frontier.lowestBound, child?.bound ?? Infinity, this.droppedBound);
      search.raiseBound(BRANCH, Math.min(lowest, search.objective));
      if (search.stoppedBy || this.scale.tooCoarseFor(search.objective)) return;
      this.trace.tick();

      const reach =
        dives % LP_TREE.fullDiveEvery === 0 ? Infinity : lowest + LP_TREE.shortDiveReach * (search.objective - lowest);
      if (child && child.bound <= reach) {
        node = child;
        continue;
      }
      if (child) frontier.postpone(child);
      node = frontier.next();
      dives++;
    }
  }

  private drop(node: LpNode, bound: number): null {
    this.droppedBound = Math.min(this.droppedBound, bound);
    this.frontier.release(node);
    return null;
  }

  /** Returns the node to go on with: a child, or the node itself if time ran out. */
  private solve(node: LpNode): LpNode | null {
    const { search, frontier } = this;
    const lp = this.relaxation.solve(node);
    if (!lp) return node;
    const { bound, values } = lp;
    search.nodes++;
    if (node.parent) this.learn(node, bound);
    else if (values) this.solvedRoot(bound);
    if (!values || bound >= search.objective) return this.drop(node, bound);

    let column = this.fractionalColumn(values);
    if (column >= 0) this.rounding.consider(values);
    else column = this.settle(values);
    if (column < 0) return this.drop(node, Infinity);
    if (bound >= search.cutoff) return this.drop(node, bound);

    this.trace.branched(node.depth, column, values);
    frontier.postpone(frontier.create(node, column, 0, values[column], bound));
    return frontier.create(node, column, 1, 1 - values[column], bound);
  }

  private solvedRoot(bound: number): void {
    this.search.rootBound = this.search.raiseBound(BRANCH, bound);
    this.search.report();
  }

  private learn(node: LpNode, bound: number): void {
    // An infeasible child counts as one that reached the best objective.
    const rise = this.scale.scaled(Math.max(0, Math.min(bound, this.search.objective) - node.bound));
    if (node.step < 1e-6 || rise === Infinity) return;
    this.pseudocosts[this.columns.classOf(node.column)].record(node.column, node.value, rise / node.step);
  }

  private fractionalColumn(values: Float64Array): number {
    for (const kind of this.search.settings.branchPriority ?? []) {
      const column = this.pseudocosts[kind].select(values, this.relaxation.fixed);
      if (column >= 0) return column;
    }
    return -1;
  }

  /**
   * Proposes a solution that is whole within tolerance. Rounded, it may still overload a site, break up a district
   * or cost more than the LP said, so this returns a free column to split the node on, or -1 if its fixings leave nothing else to find.
   */
  private settle(values: Float64Array): number {
    const { columns, search } = this;
    const service = columns.read(values, search.meter);
    const isKept = service && search.proposeAt(columns.openIn(values), service);
    const overload = !isKept && service && !search.problem.maySplit && findOverload(search.problem, service.assignment);
    const chosen = overload ? columns.chosenBy(service.assignment) : [];
    const [broken] = !isKept && service ? againstStrays(columns, service.assignment) : [];
    const suspects = overload ? overload.map((point) => chosen[point]) : (broken?.columns ?? columns.decisive(values));
    return suspects.find((column) => !this.relaxation.fixed[column]) ?? -1;
  }
}
