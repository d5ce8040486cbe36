/** `--strict` refuses, before any solve, a request whose result would say that something given has no effect. */
import { InputError } from "../shared/errors.js";
import { Instance } from "../shared/instance.js";
import { batchRequestSchema } from "../shared/schema/batch.js";
import type { Data } from "../shared/schema/data.js";
import { type Model, modelSchema, resolveModel } from "../shared/schema/model.js";
import { resolveSolver } from "../shared/schema/solver.js";
import { loadSettings } from "../shared/settings.js";
import { sweepAxes, sweepJob, sweepParams, sweepSize } from "../shared/sweep.js";
import { parseShape, parseTask } from "../shared/validate/index.js";
import { idleInputs } from "../shared/warnings.js";
import type { Request } from "./request.js";

/** Each job's model. It is `undefined` for a job that has other data, or that validation will refuse. */
function* modelsOf(request: Request, mostJobs: number): Generator<Model | undefined> {
  const { model, sweep, jobs } = parseShape(batchRequestSchema, request);
  if (jobs) for (const job of jobs) yield job.data ? undefined : { ...model, ...job.model };
  else if (sweep) {
    const axes = sweepAxes(sweep);
    const size = Number(sweepSize(axes));
    if (sweep.data || size > mostJobs) return;
    for (let at = 0; at < size; at++)
      yield modelSchema.safeParse(sweepJob({ model }, sweepParams(axes, at)).model).data;
  } else yield model ?? {};
}

function idleIn(data: Data, given: Model): string[] {
  const model = resolveModel(given);
  return idleInputs({ data, model, solver: resolveSolver() }, new Instance(data, model));
}

/** In a batch, only what has no effect in any of its jobs counts. */
export function refuseIdleIn(jobs: Iterable<[Data, Model | undefined]>): void {
  let idle: string[] | undefined;
  for (const [data, model] of jobs) {
    const own = model ? idleIn(data, model) : [];
    idle = (idle ?? own).filter((message) => own.includes(message));
    if (idle.length === 0) return;
  }
  if (idle) throw new InputError([...idle, "With --strict, a warning is a refusal."].join("\n"));
}

export function refuseIdleInputs(request: Request): void {
  const { limits } = loadSettings();
  const { data } = parseTask({ data: request.data }, limits);
  function* jobs(): Generator<[Data, Model | undefined]> {
    for (const model of modelsOf(request, limits.batchJobs)) yield [data, model];
  }
  refuseIdleIn(jobs());
}
