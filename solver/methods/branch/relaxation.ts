/** One HiGHS LP for the whole tree. Only bounds change between nodes, so the dual simplex goes on from its last basis. */

import type { Highs, HighsModel } from "../../engine/highs.js";
import { countRun, logTo, timeLimitOf } from "../../engine/highs.js";
import type { Search } from "../../engine/search.js";
import type { Columns } from "../../formulation/columns.js";
import { cutsOf } from "../../formulation/cuts.js";
import { formulate } from "../../formulation/formulate.js";
import type { CostScale } from "../../formulation/scale.js";
import type { LpNode } from "./frontier.js";

/** `values` is `null` for a node that is infeasible, or that HiGHS gave up at the best objective. */
export interface LpSolution {
  bound: number;
  values: Float64Array | null;
}

const DUAL_SIMPLEX = { simplex_strategy: 1, presolve: "off" };
/** Tried in turn, each from scratch, when HiGHS runs into numerical trouble. Strategy 4 is the primal simplex. */
const FALLBACKS: Record<string, string | number>[] = [{}, { simplex_strategy: 4 }, { presolve: "on" }];

export class LpRelaxation {
  /** 1 for the columns that cannot be branched on at the current node. */
  readonly fixed: Uint8Array;
  /** The current node and its ancestors, by depth. */
  private readonly path: LpNode[] = [];

  constructor(
    private readonly search: Search,
    private readonly highs: Highs,
    private readonly model: HighsModel,
    columns: Columns,
    private readonly scale: CostScale,
  ) {
    const data = formulate(columns, cutsOf(search) ?? [], scale, false);
    this.fixed = Uint8Array.from(data.colLower, (lower, column) =>
      Number(lower === data.colUpper[column] || !columns.isWhole(column)),
    );
    model.options.set({
      ...DUAL_SIMPLEX,
      output_flag: false,
      log_to_console: false,
      random_seed: search.settings.seed,
    });
    model.passModel(data);
  }

  /** `null` when time ran out. */
  solve(node: LpNode): LpSolution | null {
    const { model, search } = this;
    this.moveTo(node);
    let solution = this.attempt(node);
    for (const options of FALLBACKS) {
      if (solution !== "failed") break;
      model.clearSolver();
      model.options.set(options);
      solution = this.attempt(node);
      model.options.set(DUAL_SIMPLEX);
    }
    if (solution === "failed") throw new Error(`HiGHS could not solve the LP of node ${search.nodes + 1}`);
    return solution;
  }

  private attempt(node: LpNode): LpSolution | null | "failed" {
    const { highs, model, scale, search } = this;
    const { modelStatus } = highs.constants;
    // The root is logged, and solved to its end because its value is reported.
    const isRoot = node.parent === null;
    if (!isRoot && search.incumbent) model.options.set("objective_bound", scale.scaled(search.objective));
    // HiGHS's clock adds up over the runs of a model.
    model.zeroAllClocks();
    model.options.set({ time_limit: timeLimitOf(search.secondsLeft), output_flag: isRoot });
    let status: number;
    try {
      const count = countRun(search.meter, "lp", model.getDimensions().numNonzeros);
      status = model.run(isRoot ? logTo(highs, (line) => search.log(line)) : undefined).modelStatus;
      count(model.info.get("simplex_iteration_count"));
    } catch (error) {
      if (error instanceof highs.errors.HighsError) return "failed";
      throw error;
    }
    if (status === modelStatus.timeLimit) return null;
    if (status === modelStatus.infeasible) return { bound: Infinity, values: null };
    if (status === modelStatus.objectiveBound) return { bound: search.objective, values: null };
    if (status !== modelStatus.optimal) return "failed";
    const bound = Math.max(node.bound, scale.bound(model.getObjectiveValue()));
    return { bound, values: model.getSolution().colValue };
  }

  /** Frees the fixings up to the common ancestor, and applies those from there down to `node`. */
  private moveTo(node: LpNode): void {
    const { path, model, fixed } = this;
    const entered: LpNode[] = [];
    for (let at: LpNode | null = node; at && path[at.depth] !== at; at = at.parent) entered.push(at);
    const changes = new Map<number, [number, number]>();
    for (const left of path.splice(node.depth + 1 - entered.length)) changes.set(left.column, [0, 1]);
    for (const at of entered.reverse()) {
      path.push(at);
      if (at.parent) changes.set(at.column, [at.value, at.value]);
    }
    for (const [column, [lower, upper]] of changes) {
      model.changeColBounds(column, lower, upper);
      fixed[column] = Number(lower === upper);
    }
  }
}
