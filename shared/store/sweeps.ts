/** A sweep is stored as it was written, and each job's settings are worked out when they are needed. */
import type { Sweep } from "../schema/batch.js";
import { type Model, type ModelSettings, resolveModel } from "../schema/model.js";
import { resolveSolver, type Solver, type SolverSettings } from "../schema/solver.js";
import { type Axis, sweepJob, sweepParams } from "../sweep.js";

export interface StoredSpec {
  datasetId: string;
  model: ModelSettings;
  solver: SolverSettings;
  priority: number;
  params?: Record<string, unknown>;
}

export interface StoredSweep {
  datasetId: string;
  model?: Model;
  solver?: Solver;
  priority: number;
  sweep: Sweep;
  /** The limit on `timeLimit` at the time of the submit. It also caps the default. */
  maxTimeLimit: number;
}

export interface ExpandedSweep extends StoredSweep {
  axes: Axis[];
}

export function specOf(sweep: ExpandedSweep, index: number): StoredSpec {
  const params = sweepParams(sweep.axes, index);
  const requested = sweepJob(sweep, params);
  const solver = resolveSolver(requested.solver);
  return {
    datasetId: (params.data as string | undefined) ?? sweep.datasetId,
    model: resolveModel(requested.model),
    solver: { ...solver, timeLimit: Math.min(solver.timeLimit, sweep.maxTimeLimit) },
    priority: sweep.priority,
    params,
  };
}
