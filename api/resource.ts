/** Jobs and batches have the same routes. A `Resource` gives those routes what differs between the two. */
import type { z } from "zod";
import type { Batch } from "../shared/schema/batch.js";
import type { Job } from "../shared/schema/job.js";
import type { Change, Idempotency, Submitted } from "../shared/store/types.js";
import type { PlanContext, Submission } from "../shared/validate/index.js";
import type { Call } from "./route.js";

export type Work = Job | Batch;

export interface Resource<Value extends Work> {
  kind: "job" | "batch";
  /** The kind as it is written in OpenAPI operation names, such as `Job` in `getJob`. */
  title: string;
  path: string;
  requestSchema: z.ZodType;
  /** What to do about a body that has too many bytes. */
  ifTooLarge?: string;
  schema: z.ZodType<Value>;
  store(call: Call, submission: Submission, context: PlanContext, idempotency?: Idempotency): Promise<Submitted<Value>>;
  get(call: Call): Promise<Value | null>;
  watch(call: Call, id: string, signal: AbortSignal): AsyncIterable<Change<Value>>;
  /** The data of a `progress` event. */
  progressOf(value: Value): object | null;
  cancel(call: Call): Promise<Value | null>;
  delete(call: Call): Promise<boolean>;
}
