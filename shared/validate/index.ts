/** Everything here refuses bad input with an `InputError` that points at the fields. */
export { type DataSummary, type PackedData, packData } from "./data.js";
export { parseJson } from "./json.js";
export { type PackedJob, packBatch, packJob, type Submission } from "./pack.js";
export { type BatchPlan, type JobSpec, type PlanContext, planBatch, planJob, type WorkPlan } from "./plan.js";
export { parseShape } from "./shape.js";
export { parseTask } from "./task.js";
