import * as z from "zod";
import { dataSchema, readingSchema } from "./data.js";
import { modelSchema, modelSettingsSchema } from "./model.js";
import { progressSchema, resultSchema } from "./result.js";
import { solverSchema, solverSettingsSchema } from "./solver.js";
import { waitingSchema } from "./usage.js";
import { webhookRequestSchema, webhookSchema } from "./webhook.js";

export const DEFAULT_PRIORITY = 5;

/** Half of a surrogate pair has no UTF-8 form, so it could not be stored as it was sent. */
export const labelSchema = z
  .string()
  .max(500)
  .regex(/^\P{Cs}*$/u, "must be valid Unicode");

export const METADATA_BYTES = 4096;
export const metadataSchema = z.record(z.string(), z.unknown());

/** The code of the error of a job that `skipInvalid` let through. */
export const INVALID_REQUEST = "invalid_request";

export const jobRequestSchema = z
  .strictObject({
    data: z.union([dataSchema, z.string().describe("The id of a stored dataset")]),
    model: modelSchema.optional(),
    solver: solverSchema.optional(),
    priority: z.int().min(1).max(10).optional().describe("Queue order: 1 is first. Default 5"),
    webhook: webhookRequestSchema.nullish(),
    label: labelSchema.nullish(),
    metadata: metadataSchema
      .nullish()
      .describe(`Your own object, of up to ${METADATA_BYTES} bytes as JSON. It comes back with the work`),
    retentionSeconds: z
      .number()
      .min(1)
      .optional()
      .describe("How long the work is kept after its end, up to the service's limit. Default: the service's"),
  })
  .meta({ id: "JobRequest" });

export const jobStatusSchema = z.enum(["queued", "running", "completed", "failed", "cancelled"]);

export const jobSchema = z
  .object({
    id: z.string(),
    status: jobStatusSchema,
    label: z.string().nullable(),
    metadata: metadataSchema.nullable().optional().describe("Absent if its request has none at all"),
    retentionSeconds: z.number().optional().describe("Only if its request set it"),
    priority: z.int(),
    batchId: z.string().nullable(),
    datasetId: z.string().describe("The job's data, readable at /v1/datasets/{id}. Empty for an invalid job"),
    reading: readingSchema
      .optional()
      .describe("How the job's data was read, if it says so. Not in lists, webhooks or the first answer to a submit"),
    attempts: z.int(),
    createdAt: z.iso.datetime(),
    startedAt: z.iso.datetime().nullable(),
    finishedAt: z.iso.datetime().nullable(),
    model: modelSettingsSchema,
    solver: solverSettingsSchema,
    progress: progressSchema.nullable(),
    result: resultSchema.nullable(),
    error: z.object({ code: z.string(), message: z.string() }).nullable(),
    webhook: webhookSchema.nullable(),
    waiting: waitingSchema.optional(),
  })
  .meta({ id: "Job" });

export const historySchema = z
  .object({
    samples: z
      .array(
        z.object({
          seconds: z.number().describe("The time that the job had used"),
          objective: z.number(),
          bound: z.number().nullable(),
          gap: z.number().nullable(),
          restrictedGap: z.number().nullable().describe("With the indexOrder cut, which proves no bound or gap"),
        }),
      )
      .describe("In order of time, from the job's first solution to its latest state"),
  })
  .meta({ id: "History" });

/** A sample as it is stored. With the `indexOrder` cut, its bound holds only for the restricted problem. */
export type HistoryPoint = [seconds: number, objective: number, bound: number];
export type History = z.infer<typeof historySchema>;
export type Metadata = z.infer<typeof metadataSchema>;
export type JobRequest = z.infer<typeof jobRequestSchema>;
export type JobStatus = z.infer<typeof jobStatusSchema>;
export type Job = z.infer<typeof jobSchema>;

/** Whether a job or a batch has reached a final status. */
export function hasEnded({ status }: { status: JobStatus }): boolean {
  return status !== "queued" && status !== "running";
}
