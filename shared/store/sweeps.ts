/** A sweep is stored as it was written, and each job's settings are worked out when they are needed. */
import type { Sweep } from "../schema/batch.js";
import { type Model, type ModelSettings, resolveModel } from "../schema/model.js";
import { resolveSolver, type Solver, type SolverSettings } from "../schema/solver.js";
import { type Axis, sweepAxes, sweepJob, sweepParams } from "../sweep.js";
import type { Backend } from "./backend.js";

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
  /** It caps the default time limit. */
  maxTimeLimit: number;
}

export interface ExpandedSweep extends StoredSweep {
  axes: Axis[];
}

/** `null` if the batch has been deleted. */
export async function loadSweep(backend: Backend, group: string): Promise<ExpandedSweep | null> {
  const cached = backend.sweeps.get(group);
  if (cached) return cached;
  const json = await backend.connection.use((client) => client.hget(backend.key("group", group), "sweep"));
  if (json === null) return null;
  const stored: StoredSweep = JSON.parse(json);
  const sweep = { ...stored, axes: sweepAxes(stored.sweep) };
  backend.sweeps.set(group, sweep, { size: json.length });
  return sweep;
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
