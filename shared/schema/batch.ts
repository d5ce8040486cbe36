import * as z from "zod";
import { jobRequestSchema, jobSchema, jobStatusSchema, metadataSchema } from "./job.js";
import { goalSchema } from "./model.js";
import {
  costDetailSchema,
  outcomeSchema,
  resultSchema,
  statsSchema,
  summarySchema,
  termsSchema,
  warningSchema,
} from "./result.js";
import { waitingSchema } from "./usage.js";
import { webhookSchema } from "./webhook.js";

const rangeSchema = z.strictObject({
  from: z.number(),
  to: z.number().describe("Included"),
  step: z.number().positive().optional().describe("Default 1"),
});

const sweepSchema = z.record(z.string(), z.union([z.array(z.unknown()).min(1), rangeSchema]));

/** A batch's jobs are kept as long as the batch. */
export const partialJobSchema = jobRequestSchema.omit({ retentionSeconds: true }).partial();

export const batchRequestSchema = jobRequestSchema
  .partial()
  .extend({
    jobs: z.array(partialJobSchema).min(1).optional().describe("model and solver merge over the defaults by field"),
    sweep: sweepSchema.optional().describe('The full grid of keys such as "model.maxCenters"; the last varies fastest'),
    reuse: z
      .boolean()
      .nullish()
      .describe(
        "Jobs start from the solutions, multipliers and bounds of the batch's ended jobs. " +
          "Answers then depend on timing, within gap. Default false",
      ),
    skipInvalid: z
      .boolean()
      .optional()
      .describe("An invalid job is stored as failed, with the code invalid_request, and the rest run. Default false"),
  })
  .meta({ id: "BatchRequest" });

export const batchStatusSchema = z.enum(["queued", "running", "completed", "cancelled"]);

export const batchSchema = z
  .object({
    id: z.string(),
    status: batchStatusSchema,
    label: z.string().nullable(),
    metadata: jobSchema.shape.metadata,
    retentionSeconds: jobSchema.shape.retentionSeconds,
    total: z.int(),
    counts: z.object({ queued: z.int(), running: z.int(), completed: z.int(), failed: z.int(), cancelled: z.int() }),
    invalid: z.int().optional().describe("How many of the failed jobs are invalid. Absent if none is"),
    createdAt: z.iso.datetime(),
    finishedAt: z.iso.datetime().nullable(),
    webhook: webhookSchema.nullable(),
    reuse: z.literal(true).optional().describe("Present only when its jobs start from what its ended jobs found"),
    waiting: waitingSchema.optional(),
    jobWebhookSecret: z
      .string()
      .optional()
      .describe("Signs the webhooks of listed jobs that named no secret. Only in the response to the submit"),
  })
  .meta({ id: "Batch" });

export const resultRowSchema = z
  .object({
    index: z.int(),
    jobId: z.string(),
    label: z.string().nullable(),
    metadata: jobSchema.shape.metadata,
    params: z.record(z.string(), z.unknown()).describe("Each swept key's value"),
    status: jobStatusSchema,
    outcome: outcomeSchema.nullable(),
    objective: z.number().nullable(),
    bound: z.number().nullable(),
    gap: z.number().nullable(),
    centerCount: z.int().nullable(),
    outlierCount: z.int().nullable(),
    stats: statsSchema.nullable(),
    goal: goalSchema.optional().describe("What objective, bound and gap are about. Absent if the job names no goal"),
    summary: summarySchema.nullable().optional().describe("null with no solution, and for results of format 1"),
    costDetail: costDetailSchema.optional().describe("The cost by kind, if the job's result has it"),
    reason: z.string().optional().describe("Only if the outcome is infeasible: why, and what to change"),
    error: jobSchema.shape.error.unwrap().optional().describe("Only if the job failed"),
    terms: termsSchema.optional().describe("As in the job's result"),
    warnings: z.array(warningSchema).optional().describe("Only if the job's result has any"),
  })
  .meta({ id: "ResultRow" });

export const jobSolutionSchema = resultRowSchema
  .pick({ index: true, jobId: true, label: true, params: true, status: true })
  .extend({
    metadata: metadataSchema.nullable(),
    error: jobSchema.shape.error,
    result: resultSchema.nullable().describe("Whole, as in the job. null if it ended without one"),
  })
  .meta({ id: "JobSolution" });

export type JobSolution = z.infer<typeof jobSolutionSchema>;
export type Range = z.infer<typeof rangeSchema>;
export type Sweep = z.infer<typeof sweepSchema>;
export type PartialJob = z.infer<typeof partialJobSchema>;
export type BatchRequest = z.infer<typeof batchRequestSchema>;
export type BatchStatus = z.infer<typeof batchStatusSchema>;
export type Batch = z.infer<typeof batchSchema>;
export type ResultRow = z.infer<typeof resultRowSchema>;
