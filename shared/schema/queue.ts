import * as z from "zod";

export const queueSchema = z
  .object({
    queued: z.int(),
    running: z.int(),
    backlog: z.int().describe("All work that needs a worker now, due webhooks included"),
    slotsNeeded: z
      .int()
      .describe(
        "The backlog in solver slots: one for each job, and one for each 200 due webhooks. A paused queue needs none",
      ),
    workers: z.int().describe("Live worker processes"),
    workerDetails: z.array(
      z.object({
        id: z.string(),
        slots: z.int(),
        busy: z.int(),
        healthy: z.boolean().describe("Whether it can take work from BullMQ"),
        startedAt: z.iso.datetime(),
      }),
    ),
  })
  .meta({ id: "Queue" });

export type QueueState = z.infer<typeof queueSchema>;
