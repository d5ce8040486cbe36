/** The routes that jobs and batches have in common. */
import * as z from "zod";
import { labelSchema } from "../../shared/schema/job.js";
import { pageSchema } from "../../shared/schema/page.js";
import { deliverySchema } from "../../shared/schema/webhook.js";
import { found } from "../problem.js";
import type { Resource, Work } from "../resource.js";
import { type Call, type Route, route } from "../route.js";
import { EVENTS_TYPE, streamEvents } from "../streams/events.js";
import { sendJson } from "../streams/send.js";
import { reserveWait, waitForEnd } from "../streams/wait.js";
import { submit } from "./submit.js";

export const pageQuery = z.strictObject({
  limit: z.coerce
    .number("must be a whole number from 1 to 1000")
    .int()
    .min(1)
    .max(1000)
    .optional()
    .describe("Default 100"),
  cursor: z.string().max(500).optional().describe("The `next` of the page before"),
});

const MOMENT = "must be a date or a time with its zone, such as 2030-01-31 or 2030-01-31T18:00:00Z. Write + as %2B";
const moment = z
  .string()
  .refine((text) => z.union([z.iso.date(), z.iso.datetime({ offset: true })]).safeParse(text).success, MOMENT)
  .transform(Date.parse)
  .optional();

export const listQuery = pageQuery.extend({
  createdAfter: moment.describe("Only what was created at this time or later. A date means its start in UTC"),
  createdBefore: moment.describe("Only what was created before this time"),
});

export const searchQuery = labelSchema.optional().describe("Words that the label must all hold, in any case");

export function withDefaultLimit<Query extends { limit?: number }>(query: Query): Query & { limit: number } {
  return { ...query, limit: query.limit ?? 100 };
}

const waitHeaders = z.object({ Prefer: z.string().optional().describe("wait=N waits up to N seconds for the end") });

export function commonRoutes<Value extends Work>(resource: Resource<Value>): Route[] {
  const { kind, title, path, schema } = resource;
  return [
    route({
      method: "post",
      path,
      name: `submit${title}`,
      summary: `Submit a ${kind}`,
      headers: waitHeaders.extend({
        "Idempotency-Key": z.string().optional().describe(`The same key and body give the same ${kind}`),
      }),
      body: resource.requestSchema,
      responses: { 200: ["It ended within the wait", schema], 202: ["Accepted", schema] },
      handle: (call: Call): Promise<void> => submit(call, resource),
    }),
    route({
      method: "get",
      path: `${path}/{id}`,
      name: `get${title}`,
      summary: `Get a ${kind}`,
      headers: waitHeaders,
      responses: { 200: [`The ${kind}`, schema] },
      async handle(call: Call): Promise<void> {
        const wait = reserveWait(call);
        const work = found(await call.quota.read(call.gone, () => resource.get(call)), kind);
        sendJson(call, wait ? await waitForEnd(call, resource, work, wait) : work);
      },
    }),
    route({
      method: "get",
      path: `${path}/{id}/events`,
      name: `watch${title}`,
      summary: `Follow a ${kind} as server-sent events`,
      headers: z.object({
        "Last-Event-ID": z.string().optional().describe("Where to resume"),
        Prefer: z.string().optional().describe("duration=N ends the stream after N seconds"),
      }),
      responses: {
        200: ["Events status, progress and done; then the stream ends", { [EVENTS_TYPE]: z.string() }],
        204: ["Last-Event-ID is that of done, so nothing follows"],
      },
      handle: (call: Call): Promise<void> => streamEvents(call, resource),
    }),
    route({
      method: "post",
      path: `${path}/{id}/cancel`,
      name: `cancel${title}`,
      summary: `Cancel a ${kind}, and keep what it has found`,
      responses: { 200: [`The ${kind}`, schema] },
      async handle(call: Call): Promise<void> {
        sendJson(call, found(await resource.cancel(call), kind));
      },
    }),
    route({
      method: "delete",
      path: `${path}/{id}`,
      name: `delete${title}`,
      summary: `Delete a ${kind} that has ended`,
      responses: { 204: ["Deleted"] },
      async handle(call: Call): Promise<void> {
        found(await resource.delete(call), kind);
        call.res.status(204).end();
      },
    }),
    route({
      method: "get",
      path: `${path}/{id}/deliveries`,
      name: `list${title}Deliveries`,
      summary: `List the attempts to deliver a ${kind}'s webhook`,
      query: pageQuery.extend({ cursor: z.string().regex(/^\d+$/, "is not a cursor of this list").optional() }),
      responses: { 200: ["Oldest first", pageSchema(deliverySchema)] },
      async handle(call): Promise<void> {
        const { store, owner, id, query } = call;
        const attempts = found(await store.listDeliveries(owner, kind, id), kind);
        const start = Number(query.cursor ?? 0);
        const end = start + withDefaultLimit(query).limit;
        sendJson(call, { items: attempts.slice(start, end), next: end < attempts.length ? String(end) : null });
      },
    }),
    route({
      method: "post",
      path: `${path}/{id}/redeliver`,
      name: `redeliver${title}`,
      summary: `Send a ${kind}'s webhook again`,
      responses: { 202: ["Queued for delivery", z.object({ queued: z.literal(true) })] },
      async handle({ store, owner, id, res }): Promise<void> {
        found(await store.redeliver(owner, kind, id), kind);
        res.status(202).json({ queued: true });
      },
    }),
  ];
}
