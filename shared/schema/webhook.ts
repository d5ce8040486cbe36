import * as z from "zod";

/** Libraries for Standard Webhooks throw on base64 that is not padded. */
const SECRET = /^whsec_(?=[A-Za-z0-9+/]{32,86}=*$)(?:[A-Za-z0-9+/]{4})+(?:[A-Za-z0-9+/]{2}==|[A-Za-z0-9+/]{3}=)?$/;

export const webhookRequestSchema = z.strictObject({
  url: z
    .url({ protocol: /^https?$/, error: "must be an http or https URL" })
    .max(2000, "must have at most 2000 characters")
    .regex(/^\P{Cs}*$/u, "must be valid Unicode"),
  secret: z
    .string()
    .regex(SECRET, "must be whsec_ followed by 24 to 64 bytes in base64, padded with = to a multiple of 4 characters")
    .optional()
    .describe("Made for you if absent"),
});

export const webhookSchema = z
  .object({
    url: z.string(),
    secret: z.string().optional().describe("Only in the response to the submit"),
  })
  .meta({ id: "Webhook" });

export const webhookTypeSchema = z.enum([
  "job.completed",
  "job.failed",
  "job.cancelled",
  "batch.completed",
  "batch.cancelled",
]);

/** One attempt to deliver a webhook. */
export const deliverySchema = z
  .object({
    webhookId: z.string().describe("The webhook-id header"),
    type: webhookTypeSchema,
    attempt: z.int(),
    at: z.iso.datetime(),
    seconds: z.number(),
    ok: z.boolean(),
    statusCode: z.int().nullable(),
    error: z.string().nullable(),
    nextAttemptAt: z.iso.datetime().nullable(),
  })
  .meta({ id: "Delivery" });

export type WebhookRequest = z.infer<typeof webhookRequestSchema>;
export type WebhookType = z.infer<typeof webhookTypeSchema>;
export type Delivery = z.infer<typeof deliverySchema>;
