/**
 * HiGHS's branch-and-cut on a formulation of the problem, or of its core.
 *
 * HiGHS's "optimal" is within its own tolerances. Here a run is closed only when the bound meets a solution that was
 * rounded and priced again from the problem. Until then HiGHS runs again: on a finer scale if the objective fell far,
 * and without the assignment that misled it otherwise. Nearly every problem needs one pass, unless it asks
 * for contiguity, whose rows come in this way.
 */

import type { Highs, HighsModel } from "../engine/highs.js";
import { countRun, logTo, timeLimitOf } from "../engine/highs.js";
import type { Search } from "../engine/search.js";
import { type Declaration, declareBound } from "../model/admission.js";
import type { Formulation } from "./formulation.js";
import type { Exclusion } from "./rows.js";
import { mipOptions, perturb } from "./safeguards.js";
import { CostScale } from "./scale.js";

/** The whole formulation, which has a row for every rule. */
export const MIP = declareBound("mip", "any");

export interface MipRequest {
  /** With `MIP` the columns admit an optimal solution. A core admits only the solutions that beat the best one. */
  source: Declaration<"bound">;
  formulation: Formulation;
  /** The most nodes, within the search's own limit. */
  nodes?: number;
}

/** HiGHS counts nodes in 32 bits. */
const MOST_NODES = 2 ** 31 - 1;

/** Gives its solutions and bounds to the search. It returns when the search must stop, or its nodes are used up. */
export function runMip(search: Search, highs: Highs, request: MipRequest): void {
  new MipRun(search, highs, request).run();
}

class MipRun {
  private readonly exclusions: Exclusion[] = [];
  private readonly lastNode: number;

  constructor(
    private readonly search: Search,
    private readonly highs: Highs,
    private readonly request: MipRequest,
  ) {
    this.lastNode = search.nodes + Math.min(request.nodes ?? MOST_NODES, search.nodesLeft);
  }

  run(): void {
    const { search } = this;
    const { formulation } = this.request;
    while (!search.stoppedBy && search.nodes < this.lastNode) {
      const scale = new CostScale(formulation, search.objective);
      const optimum = this.highs.withModel((model) => this.pass(model, scale));
      if (search.isProven() || scale.tooCoarseFor(search.objective)) continue;
      const rows = (optimum && formulation.exclusionsFor?.(optimum)) ?? [];
      if (rows.length === 0) break;
      this.exclusions.push(...rows);
      search.used.add("highsSolutionCutOff");
    }
  }

  /** Loads the model. Returns a cost below which the model admits an optimal solution, if there is one. */
  private load(model: HighsModel, scale: CostScale): number {
    const { search, request, exclusions } = this;
    const { formulation } = request;
    model.options.set({ output_flag: request.source === MIP, log_to_console: false });
    const data = formulation.model(scale);
    model.passModel({ integrality: new Int32Array(data.numCols).fill(1), ...data, colCost: perturb(data.colCost) });
    for (const row of exclusions) {
      model.addRow(-Infinity, row.most, { indices: row.columns, values: row.values ?? row.columns.map(() => 1) });
    }
    model.options.set({
      ...mipOptions(search, formulation.cost, scale),
      mip_max_nodes: this.lastNode - search.nodes,
      time_limit: timeLimitOf(search.secondsLeft),
    });
    const cutoff = search.cutoffAt(0);
    const start = search.incumbent && formulation.valuesOf?.(search.incumbent);
    if (start) model.setSolution({ colValue: start });
    else if (search.incumbent) model.options.set("objective_bound", scale.scaled(cutoff));
    return start && request.source === MIP && exclusions.length === 0 ? Infinity : cutoff;
  }

  private propose(values: Float64Array): void {
    const { search } = this;
    const { formulation } = this.request;
    const service = formulation.read(values, search.meter);
    if (service) search.proposeAt(formulation.openIn?.(values) ?? [], service);
  }

  /** One run of HiGHS. Returns the solution that HiGHS calls optimal, if it got that far. */
  private pass(model: HighsModel, scale: CostScale): Float64Array | null {
    const { search, highs } = this;
    const { source } = this.request;
    const { callbackType, modelStatus, solutionStatus } = highs.constants;
    const validUpTo = this.load(model, scale);
    const before = search.state;
    const count = countRun(search.meter, "mip", model.getDimensions().numNonzeros);
    const record = (computed: number, nodes: number, iterations: unknown, atRoot: boolean): void => {
      search.nodes = before.nodes + Math.max(0, nodes);
      count(iterations);
      if (nodes > 1) search.used.add("highsBranched");
      const bound = search.raiseBound(source, Math.min(computed, validUpTo));
      if (source === MIP && atRoot && before.nodes <= 1 && bound > 0 && bound < Infinity)
        search.rootBound = search.bound;
    };

    search.used.add("highsRan");
    if (source === MIP) search.log(scale.description);
    const status = model.run({
      ...logTo(highs, (line) => search.log(line)),
      [callbackType.mipImprovingSolution]: ({ data }): undefined => {
        if (data.mip_solution) this.propose(data.mip_solution);
      },
      [callbackType.mipInterrupt]: ({ data, interrupt }): undefined => {
        const nodes = Number(data.mip_node_count);
        record(scale.bound(data.mip_dual_bound ?? 0), nodes, data.mip_total_lp_iterations, nodes === 0);
        if (search.secondsLeft <= 0 || search.isOutOfWork || search.isProven() || scale.tooCoarseFor(search.objective))
          interrupt();
      },
    }).modelStatus;

    const exhausted = status === modelStatus.infeasible || status === modelStatus.objectiveBound;
    const ends: number[] = [
      modelStatus.optimal,
      modelStatus.timeLimit,
      modelStatus.solutionLimit,
      modelStatus.interrupted,
    ];
    if (!exhausted && !ends.includes(status)) throw new Error(`HiGHS failed with model status ${status}`);
    const info = (name: string): number => Number(model.info.get(name));
    const found = info("primal_solution_status") !== solutionStatus.none;
    const solution = found ? model.getSolution().colValue : null;
    if (solution) this.propose(solution);
    const nodes = info("mip_node_count");
    const bound = exhausted ? search.cutoffAt(0) : scale.bound(info("mip_dual_bound"));
    record(bound, nodes, info("simplex_iteration_count"), nodes <= 1);
    return status === modelStatus.optimal ? solution : null;
  }
}
