import * as z from "zod";
import { CONTENT_TYPES, SOLUTION_FORMATS } from "../../formats/write/index.js";
import {
  historySchema,
  type Job,
  jobRequestSchema,
  jobSchema,
  jobStatusSchema,
  labelSchema,
} from "../../shared/schema/job.js";
import { pageSchema } from "../../shared/schema/page.js";
import { resultSchema } from "../../shared/schema/result.js";
import { planJob } from "../../shared/validate/index.js";
import { found, HttpError } from "../problem.js";
import type { Resource } from "../resource.js";
import { type Route, route } from "../route.js";
import { send, sendJson, sendRead } from "../streams/send.js";
import { commonRoutes, listQuery, searchQuery, withDefaultLimit } from "./common.js";
import { sendComparison } from "./comparison-report.js";
import { sendSolution } from "./solution.js";
import { idempotencyKeyOf } from "./submit.js";

const jobs: Resource<Job> = {
  kind: "job",
  title: "Job",
  path: "/v1/jobs",
  requestSchema: jobRequestSchema,
  schema: jobSchema,
  store: async ({ store, owner }, submission, context, idempotency) =>
    store.submitJob(owner, await planJob(submission, context), idempotency),
  get: ({ store, owner, id }) => store.getJob(owner, id),
  watch: ({ store, owner }, id, signal) => store.watchJob(owner, id, { signal }),
  progressOf: (job) => job.progress,
  cancel: ({ store, owner, id }) => store.cancelJob(owner, id),
  delete: ({ store, owner, id }) => store.deleteJob(owner, id),
};

export const jobRoutes: Route[] = [
  ...commonRoutes(jobs),
  route({
    method: "get",
    path: "/v1/jobs",
    name: "listJobs",
    summary: "List jobs",
    query: listQuery.extend({
      status: jobStatusSchema.optional(),
      label: labelSchema.optional(),
      search: searchQuery,
      batchId: z.string().max(100).optional(),
      lone: z.stringbool().optional().describe("true leaves out the jobs of batches"),
    }),
    responses: { 200: ["Newest first; result.assignment and result.outliers are null", pageSchema(jobSchema)] },
    async handle(call): Promise<void> {
      const { store, owner, query } = call;
      if (query.lone && query.batchId !== undefined) {
        throw new HttpError(
          422,
          "lone leaves out the jobs of batches, and batchId asks for them. Give one of the two.",
        );
      }
      await sendRead(call, () => store.listJobs(owner, withDefaultLimit(query)));
    },
  }),
  route({
    method: "post",
    path: "/v1/jobs/{id}/retry",
    name: "retryJob",
    summary: "Run a failed job again",
    headers: z.object({
      "Idempotency-Key": z.string().optional().describe("A repeat with the key of the last retry changes nothing"),
    }),
    responses: { 200: ["The job", jobSchema] },
    async handle(call): Promise<void> {
      const { store, owner, id, req } = call;
      sendJson(call, found(await store.retryJob(owner, id, idempotencyKeyOf(req)), "job"), { mayBeRefused: false });
    },
  }),
  route({
    method: "get",
    path: "/v1/jobs/{id}/solution",
    name: "getSolution",
    summary: "Get a job's best solution so far",
    query: z.strictObject({
      format: z.enum(SOLUTION_FORMATS).optional().describe("Default json"),
      keepColumns: z
        .stringbool()
        .optional()
        .describe("Whether csv and geojson carry the input's columns. Default: if the data holds them"),
      polygons: z
        .stringbool()
        .optional()
        .describe("Whether geojson has the input's polygons. Default: with model.contiguous"),
    }),
    responses: {
      200: [
        "The solution",
        {
          "application/json": resultSchema,
          "text/csv": z.string(),
          "application/geo+json": z.looseObject({ type: z.literal("FeatureCollection") }),
          "image/svg+xml": z.string(),
          "text/html": z.string(),
          [CONTENT_TYPES.xlsx]: z.string().meta({ format: "binary" }),
          [CONTENT_TYPES.gpkg]: z.string().meta({ format: "binary" }),
        },
      ],
    },
    handle: (call): Promise<void> => sendSolution(call, call.query.format ?? "json", call.query),
  }),
  route({
    method: "get",
    path: "/v1/jobs/{id}/comparison",
    name: "getComparison",
    summary: "Get a report of what changes from another job to this one",
    query: z.strictObject({ from: z.string().max(100).describe("The id of the job to compare with") }),
    responses: { 200: ["The report, by each job's best solution so far", { "text/html": z.string() }] },
    handle: (call): Promise<void> => sendComparison(call, call.query.from),
  }),
  route({
    method: "get",
    path: "/v1/jobs/{id}/history",
    name: "getHistory",
    summary: "Get a job's objective, bound and gap over time",
    responses: { 200: ["The history so far", historySchema] },
    async handle(call): Promise<void> {
      const { store, owner, id } = call;
      await sendRead(call, async () => found(await store.getHistory(owner, id), "job"));
    },
  }),
  route({
    method: "get",
    path: "/v1/jobs/{id}/log",
    name: "getLog",
    summary: "Get the solver's log",
    responses: { 200: ["The log so far", { "text/plain": z.string() }] },
    async handle(call): Promise<void> {
      const { store, quota, gone, owner, id } = call;
      const log = found(await quota.read(gone, () => store.getLog(owner, id)), "job");
      send(call, [Buffer.from(log)], { headers: { "Content-Type": "text/plain" } });
    },
  }),
];
