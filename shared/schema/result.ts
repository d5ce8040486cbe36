import { z } from "zod";
import { placeId } from "./data.js";

export const outcomeSchema = z.enum(["optimal", "feasible", "infeasible", "unknown"]);
const stoppedBySchema = z.enum(["proof", "timeLimit", "nodeLimit", "cancel", "solverError"]);

export const progressSchema = z
  .object({
    seconds: z.number(),
    objective: z.number().nullable(),
    bound: z.number().nullable(),
    gap: z.number().nullable(),
    nodes: z.int(),
  })
  .meta({ id: "Progress" });

export const statsSchema = z
  .object({
    seconds: z.number(),
    nodes: z.int(),
    simplexIterations: z.int(),
    solutionsFound: z.int(),
    rootBound: z.number().nullable().describe("The bound before any branching"),
    restrictedGap: z.number().nullable().optional().describe("Only with indexOrder: the restricted search's own gap"),
  })
  .meta({ id: "Stats" });

const centerSchema = z.object({
  site: z.int().describe("0-based site index"),
  id: placeId.nullable(),
  size: z.int().describe("Points served"),
  load: z.number().describe("Demand served"),
});

const certificateSchema = z
  .object({
    bound: z.number().describe("A lower bound that follows from the request and the multipliers alone"),
    multipliers: z.array(z.number()).describe("One Lagrange multiplier for each point"),
  })
  .meta({ id: "Certificate" });

export const resultSchema = z
  .object({
    outcome: outcomeSchema,
    stoppedBy: stoppedBySchema,
    objective: z.number().nullable(),
    bound: z.number().nullable().describe("A proven lower bound for the whole problem"),
    gap: z.number().nullable().describe("(objective − bound) / objective"),
    cost: z.object({ assignment: z.number(), opening: z.number(), outliers: z.number() }).nullable(),
    centers: z.array(centerSchema).nullable(),
    assignment: z.array(z.int().nullable()).nullable().describe("Each point's site index; null for an outlier"),
    outliers: z.array(z.int()).nullable().describe("Point indexes"),
    reason: z.string().nullable().describe("Why the problem is infeasible, and what to change"),
    warnings: z.array(z.object({ code: z.string(), message: z.string() })),
    stats: statsSchema,
    certificate: certificateSchema
      .nullable()
      .optional()
      .describe("Only with solver.certificate, and never in lists or webhooks. null if the solver has none"),
  })
  .meta({ id: "Result" });

export type Outcome = z.infer<typeof outcomeSchema>;
export type StoppedBy = z.infer<typeof stoppedBySchema>;
export type Progress = z.infer<typeof progressSchema>;
export type Stats = z.infer<typeof statsSchema>;
export type Center = z.infer<typeof centerSchema>;
export type Certificate = z.infer<typeof certificateSchema>;
export type Result = z.infer<typeof resultSchema>;
