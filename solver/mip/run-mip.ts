/**
 * HiGHS's branch-and-cut on a problem restricted to a list of pairs.
 *
 * HiGHS's "optimal" is within its own tolerances. Here a run is closed only when the bound meets a solution that was
 * rounded and priced again from the problem. Until then HiGHS runs again: on a finer scale if the objective fell far,
 * and without the assignment that misled it otherwise. Nearly every problem needs one pass.
 */
import type { Cut } from "../../shared/schema/solver.js";
import { GAP_TOLERANCE } from "../../shared/task.js";
import { Columns } from "../formulation/columns.js";
import { formulate } from "../formulation/formulate.js";
import type { Pairs } from "../formulation/pairs.js";
import { CostScale, mipTolerance } from "../formulation/scale.js";
import type { Highs, HighsModel } from "../highs.js";
import { logTo, timeLimitOf } from "../highs-options.js";
import { objectiveOf, type Problem } from "../problem.js";
import { type Exclusion, exclusionsFor } from "./exclusions.js";

export interface MipProgress {
  /** Holds for the listed pairs only. At most the cutoff; `Infinity` if there is none and they allow no solution. */
  bound: number;
  rootBound: number | null;
  nodes: number;
  simplexIterations: number;
}

export interface MipRequest {
  problem: Problem;
  pairs: Pairs;
  cuts: readonly Cut[];
  /** Only y is integer. Always correct; fast when all demands are 1 and capacities whole. */
  continuous?: boolean;
  /** A feasible assignment. If it uses a pair that is not listed, its objective serves as a cutoff. */
  start?: Int32Array | null;
  /** Only solutions below this are wanted. */
  cutoff?: number;
  gap: number;
  seconds: number;
  nodeLimit?: number | null;
  seed?: number;
  /** Each feasible assignment that beats the start, the cutoff and those before it. */
  onSolution(assignment: Int32Array): void;
  onProgress?(progress: MipProgress): void;
  onLog?(line: string): void;
  shouldStop?(): boolean;
}

export interface MipEnd extends MipProgress {
  /** The bound is within `gap` of the best solution or the cutoff. Otherwise a limit or `shouldStop` ended the run. */
  closed: boolean;
}

const MOST_NODES = 2 ** 31 - 1;

export function runMip(highs: Highs, request: MipRequest): MipEnd {
  return new MipRun(highs, request).run();
}

class MipRun {
  private readonly columns: Columns;
  private readonly deadline: number;
  private readonly progress: MipProgress = { bound: 0, rootBound: null, nodes: 0, simplexIterations: 0 };
  private readonly exclusions: Exclusion[] = [];
  private continuous: boolean;
  private best: Int32Array | null;
  /** The objective to beat. */
  private ceiling: number;

  constructor(
    private readonly highs: Highs,
    private readonly request: MipRequest,
  ) {
    const { problem, pairs, start = null, cutoff = Infinity } = request;
    this.deadline = performance.now() + request.seconds * 1000;
    this.columns = new Columns(problem, pairs);
    this.continuous = request.continuous ?? false;
    this.best = start;
    this.ceiling = Math.min(cutoff, start ? objectiveOf(problem, start) : Infinity);
  }

  run(): MipEnd {
    while (!this.closed && !this.limited) {
      const scale = new CostScale(this.columns, this.ceiling);
      const { finished, values } = this.pass(scale);
      if (values && this.continuous) this.makeWhole(values);
      if (this.closed || scale.tooCoarseFor(this.ceiling)) continue;
      if (!finished || !values) break;
      if (this.continuous) this.continuous = false;
      else this.exclusions.push(...exclusionsFor(this.columns, this.columns.round(values)));
    }
    if (this.closed && this.progress.bound < Infinity) this.progress.rootBound ??= this.progress.bound;
    return { ...this.progress, closed: this.closed };
  }

  private get closed(): boolean {
    const { ceiling, progress, request } = this;
    return (
      progress.bound >= (ceiling === Infinity ? ceiling : ceiling * (1 - Math.max(request.gap, GAP_TOLERANCE / 2)))
    );
  }

  private get secondsLeft(): number {
    return (this.deadline - performance.now()) / 1000;
  }

  private get nodesLeft(): number {
    return Math.min(Math.max(1, this.request.nodeLimit ?? Infinity), MOST_NODES) - this.progress.nodes;
  }

  private get limited(): boolean {
    return this.secondsLeft <= 0 || this.nodesLeft <= 0 || this.request.shouldStop?.() === true;
  }

  private offer(assignment: Int32Array): void {
    const objective = objectiveOf(this.request.problem, assignment);
    if (objective >= this.ceiling) return;
    this.best = assignment;
    this.ceiling = objective;
    this.request.onSolution(assignment);
  }

  /** With x continuous, a solution may split points. This finds the best whole assignment to its open sites. */
  private makeWhole(values: Float64Array): void {
    const { columns, request } = this;
    if (this.closed || values.every((value) => Math.abs(value - Math.round(value)) < 1e-9)) return;
    const xs = columns.ofSite.filter((_, site) => values[columns.y(site)] > 0.5).flat();
    const end = runMip(this.highs, {
      problem: request.problem,
      pairs: { point: xs.map((x) => request.pairs.point[x]), site: xs.map((x) => request.pairs.site[x]) },
      cuts: request.cuts,
      cutoff: this.ceiling,
      gap: 0,
      seconds: this.secondsLeft,
      nodeLimit: 1,
      onSolution: (assignment) => this.offer(assignment),
    });
    this.progress.simplexIterations += end.simplexIterations;
  }

  /** Loads the model, and returns the cutoff that HiGHS was given. */
  private prepare(model: HighsModel, scale: CostScale): number {
    const { columns, request, best, ceiling } = this;
    model.options.set({ output_flag: request.onLog !== undefined, log_to_console: false });
    const integrality = new Int32Array(columns.count).fill(1, ...(this.continuous ? columns.range.y : [0]));
    model.passModel({ ...formulate(columns, request.cuts, scale, true), integrality });
    for (const row of this.exclusions) {
      model.addRow(-Infinity, row.most, { indices: row.columns, values: row.columns.map(() => 1) });
    }
    const start = best && columns.valuesOf(best);
    if (start) model.setSolution({ colValue: start });
    const cutoff = best && start && objectiveOf(request.problem, best) <= ceiling ? Infinity : ceiling;
    model.options.set({
      ...(cutoff < Infinity && { objective_bound: scale.scaled(cutoff) }),
      // A little tighter than asked, so that rounding cannot leave the gap a hair too wide.
      mip_rel_gap: request.gap * 0.999,
      mip_abs_gap: 0,
      mip_feasibility_tolerance: mipTolerance(request.problem),
      mip_max_nodes: this.nodesLeft,
      random_seed: request.seed ?? 0,
      time_limit: timeLimitOf(this.secondsLeft),
    });
    return cutoff;
  }

  /** One run of HiGHS: whether it ended of itself, and the values of its best solution. */
  private pass(scale: CostScale): { finished: boolean; values: Float64Array | null } {
    const { columns, request, progress } = this;
    const { callbackType, modelStatus, solutionStatus } = this.highs.constants;
    const before = { ...progress };
    const record = (bound: number, nodes: number, iterations: number, atRoot: boolean): void => {
      if (bound > progress.bound) progress.bound = Math.min(bound, this.ceiling);
      if (atRoot && before.nodes <= 1 && progress.bound > 0 && progress.bound < Infinity)
        progress.rootBound = progress.bound;
      progress.nodes = before.nodes + Math.max(0, nodes);
      progress.simplexIterations = before.simplexIterations + Math.max(0, iterations);
      request.onProgress?.(progress);
    };

    return this.highs.withModel((model) => {
      const cutoff = this.prepare(model, scale);
      request.onLog?.(scale.description);
      const status = model.run({
        ...logTo(this.highs, request.onLog),
        [callbackType.mipImprovingSolution]: ({ data }): undefined => {
          if (data.mip_solution) this.offer(columns.round(data.mip_solution));
        },
        [callbackType.mipInterrupt]: ({ data, interrupt }): undefined => {
          const nodes = Number(data.mip_node_count);
          record(scale.bound(data.mip_dual_bound ?? 0), nodes, Number(data.mip_total_lp_iterations), nodes === 0);
          if (this.secondsLeft <= 0 || scale.tooCoarseFor(this.ceiling) || request.shouldStop?.()) interrupt();
        },
      }).modelStatus;

      const exhausted = status === modelStatus.infeasible || status === modelStatus.objectiveBound;
      const finished = exhausted || status === modelStatus.optimal;
      const stops: number[] = [modelStatus.timeLimit, modelStatus.solutionLimit, modelStatus.interrupted];
      if (!finished && !stops.includes(status)) throw new Error(`HiGHS failed with model status ${status}`);
      const info = (name: string): number => Number(model.info.get(name));
      const values = info("primal_solution_status") === solutionStatus.none ? null : model.getSolution().colValue;
      if (values) this.offer(columns.round(values));
      const nodes = info("mip_node_count");
      const bound = exhausted ? cutoff : scale.bound(info("mip_dual_bound"));
      record(bound, nodes, info("simplex_iteration_count"), nodes <= 1);
      return { finished, values };
    });
  }
}
