/** The OpenAPI 3.1 document, made from the routes' declarations and the zod schemas that validate them. */
import * as z from "zod";
import {
  createDocument,
  type ZodOpenApiContentObject,
  type ZodOpenApiOperationObject,
  type ZodOpenApiPathsObject,
} from "zod-openapi";
import { VERSION } from "../shared/package.js";
import { batchSchema } from "../shared/schema/batch.js";
import { jobSchema } from "../shared/schema/job.js";
import { webhookTypeSchema } from "../shared/schema/webhook.js";
import { PROBLEM_TYPE, problemSchema } from "./problem.js";
import type { Content, Operation } from "./route.js";

const EXAMPLE_JOB = {
  data: {
    points: [
      [0, 0],
      [1, 0],
      [9, 9],
      [9, 8],
      [40, 40],
    ],
  },
  model: { maxCenters: 2, openingCost: 1, capacity: 3, outlierPenalty: 5 },
};
/** What "Try it out" starts from. */
const EXAMPLES: Record<string, object> = {
  submitJob: EXAMPLE_JOB,
  submitBatch: { ...EXAMPLE_JOB, sweep: { "model.maxCenters": { from: 1, to: 3 } } },
  createDataset: EXAMPLE_JOB.data,
};

const NONE = z.object({});

const PROBLEM = {
  id: "Problem",
  description:
    "400 unparsable, 401 no valid key, 403 foreign Host or Origin, 404, 409 wrong state, 413 too large, " +
    "415 wrong media type, 422 invalid, 429 and 503 with Retry-After",
  content: { [PROBLEM_TYPE]: { schema: problemSchema } },
};

const WEBHOOK: ZodOpenApiOperationObject = {
  summary: "A job or batch has ended. Signed as Standard Webhooks 1.0 says",
  security: [],
  requestParams: {
    header: z.object({ "webhook-id": z.string(), "webhook-timestamp": z.string(), "webhook-signature": z.string() }),
  },
  requestBody: {
    content: toContent(
      z.object({
        type: webhookTypeSchema,
        timestamp: z.iso.datetime(),
        data: z.union([jobSchema, batchSchema]),
        omitted: z.array(z.string()).optional().describe("The lists of `data` that are null to keep the body small"),
      }),
    ),
  },
  responses: { "2XX": { description: "Delivered" }, 410: { description: "Make no more attempts" } },
};

function toContent(content: Content, example?: object): ZodOpenApiContentObject {
  const byType = content instanceof z.ZodType ? { "application/json": content } : content;
  return Object.fromEntries(
    Object.entries(byType).map(([type, schema]) => [type, { schema, ...(type === "application/json" && { example }) }]),
  );
}

function toOperation(operation: Operation, open: boolean): ZodOpenApiOperationObject {
  const { name, path, summary, query = NONE, headers = NONE, body } = operation;
  const responses = Object.entries(operation.responses).map(([status, [description, content]]) => [
    status,
    { description, content: content && toContent(content) },
  ]);
  return {
    operationId: name,
    summary,
    tags: [/^\/v1\/(jobs|batches|datasets)/.exec(path)?.[1] ?? "service"],
    security: open ? [] : undefined,
    requestParams: { path: path.includes("{id}") ? z.object({ id: z.string() }) : NONE, query, header: headers },
    requestBody: body && { required: true, content: toContent(body, EXAMPLES[name]) },
    responses: { ...Object.fromEntries(responses), default: PROBLEM },
  };
}

export function buildDocument(open: Operation[], owned: Operation[]): object {
  const paths: ZodOpenApiPathsObject = {};
  for (const operation of [...owned, ...open]) {
    paths[operation.path] ??= {};
    paths[operation.path][operation.method] = toOperation(operation, open.includes(operation));
  }
  return createDocument({
    openapi: "3.1.0",
    info: {
      title: "siteq",
      version: VERSION,
      description: "A job queue for capacitated facility location with outliers.",
    },
    components: {
      securitySchemes: { apiKey: { type: "http", scheme: "bearer", description: "Needed if SITEQ_API_KEYS is set" } },
    },
    security: [{ apiKey: [] }, {}],
    paths,
    webhooks: { ended: { post: WEBHOOK } },
  });
}
