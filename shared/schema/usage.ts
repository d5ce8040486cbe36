import * as z from "zod";

const whole = z.int("must be a whole number").min(1, "must be at least 1");

export const ownerLimitsSchema = z
  .object({
    slots: whole.optional().describe("The most jobs that run at once"),
    bestPriority: whole.max(10, "must be at most 10").optional().describe("The first priority that may be asked for"),
    storedBytes: whole.optional().describe("No job starts while this much is stored"),
    unfinishedJobs: whole.optional().describe("The most queued and running jobs"),
  })
  .meta({ id: "OwnerLimits" });

export const usageSchema = z
  .object({
    solverSeconds: z.number().describe("The time for which your jobs have held slots, deleted jobs included"),
    jobs: z.int().describe("The jobs that you have submitted, deleted ones included"),
    unfinishedJobs: z.int().describe("Your jobs that are queued or running"),
    slots: z.int().describe("The slots that your jobs hold now"),
    storedBytes: z.int().describe("Your datasets, requests, results and logs, at their stored size"),
    limits: ownerLimitsSchema.describe("Only those that the operator has set"),
  })
  .meta({ id: "Usage" });

export const waitingSchema = z
  .object({ code: z.enum(["storedBytes", "slots"]), message: z.string() })
  .meta({ id: "Waiting", description: "Present only while a limit of the owner keeps queued work from starting" });

export type OwnerLimits = z.infer<typeof ownerLimitsSchema>;
export type Usage = z.infer<typeof usageSchema>;
export type Waiting = z.infer<typeof waitingSchema>;
