import * as z from "zod";
import { placeId, unitSchema } from "./data.js";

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
  size: z.int().describe("Points served, in whole or in part"),
  load: z.number().describe("Demand served"),
  loads: z.record(z.string(), z.number()).optional().describe("Each further demand served, if the points have any"),
  weight: z.number().optional().describe("Weight served. This and the next three are absent where summary is"),
  meanDistance: z.number().nullable().optional().describe("Weighted. null if it serves no weight"),
  maxDistance: z.number().nullable().optional().describe("null if it serves no point"),
  required: z.boolean().optional(),
  pieces: z.int().optional().describe("The number of pieces that its points form, if the data has neighbours"),
});

export const costDetailSchema = z
  .object({
    transport: z.number().describe("Weight times distance, at the rate and with minCharge"),
    handling: z.number().describe("Weight times the centers' unitCost"),
    moves: z.number().describe("moveCost times the weight that is not served from its currentSite"),
    opening: z.number(),
    closing: z.number(),
    outliers: z.number(),
  })
  .meta({ id: "CostDetail" });

const splitSchema = z
  .object({
    point: z.int().describe("0-based point index"),
    shares: z
      .array(z.object({ site: z.int().nullable().describe("null for a part that is left out"), share: z.number() }))
      .describe("The largest first. They add up to 1"),
  })
  .meta({ id: "Split" });

export const summarySchema = z
  .object({
    totalWeight: z.number(),
    servedWeight: z.number(),
    servedShare: z.number().nullable().describe("From 0 to 1. null if the total weight is 0"),
    meanDistance: z.number().nullable().describe("Weighted, over the served points. null if they have no weight"),
    maxDistance: z.number().nullable().describe("Of a served point, unweighted. null if none is served"),
    unit: unitSchema.nullable().describe("null unless distances are in km or miles"),
    within: z
      .array(z.object({ distance: z.number(), share: z.number() }))
      .describe("The share of the total weight that is served within each of a few distances, rising"),
    today: z
      .object({
        opened: z.int().describe("Centers that are not open today"),
        closed: z.int().describe("Sites that are open today, and not in this plan"),
        movedPoints: z.number().nullable().describe("Served from elsewhere, in proportion. null with no currentSite"),
        movedWeight: z.number().nullable(),
      })
      .optional()
      .describe(
        "Only if a point has a currentSite or a site a closingCost. Those sites and the required are open today",
      ),
  })
  .meta({ id: "Summary" });

const namesByIndex = z.record(z.string(), z.string()).optional();

export const termsSchema = z
  .object({
    weight: z.string().nullable().describe('The weight\'s column, or "weight". null if every point counts alike'),
    demand: z.string().nullable().describe('The demand\'s column, or "demand". null if a capacity counts points'),
    distance: z.string().describe('The column of the distances, or "distance"'),
    unit: z.string().nullable().describe("Of the distances, such as km or min"),
    costUnit: z.string().nullable().describe("Such as Population × km. null if the cost is money"),
    madeUpSiteIds: z.literal(true).optional().describe("The reader made the centers' ids, so they may differ by file"),
    costKinds: z.array(costDetailSchema.keyof()).optional().describe("Only if the cost is money: the kinds priced"),
    rate: z.number().optional().describe("The model's. This and the next two are absent if they are 1"),
    circuity: z.number().optional(),
    volumeScale: z.number().optional(),
    siteNames: namesByIndex.describe("By index, up to 40 sites of groups, excludedSites and fixedAssignments"),
    pointNames: namesByIndex.describe("By index, up to 40 points of fixedAssignments"),
  })
  .meta({ id: "Terms" });

export const warningSchema = z.object({ code: z.string(), message: z.string() });

const certificateSchema = z
  .object({
    bound: z.number().describe("A lower bound that follows from the request and the multipliers alone"),
    multipliers: z.array(z.number()).describe("One Lagrange multiplier for each point"),
    coveragePrice: z.number().min(0).optional().describe("The multiplier of minCoverage, for each unit of weight"),
  })
  .meta({ id: "Certificate" });

export const resultSchema = z
  .object({
    sentence: z
      .string()
      .optional()
      .describe("What was asked, found and proven, for people to read. Absent in results of formats 1 and 2"),
    outcome: outcomeSchema,
    stoppedBy: stoppedBySchema,
    objective: z.number().nullable().describe("The value of model.goal"),
    bound: z.number().nullable().describe("A proven lower bound for the whole problem"),
    gap: z.number().nullable().describe("(objective − bound) / objective"),
    cost: z.object({ assignment: z.number(), opening: z.number(), outliers: z.number() }).nullable(),
    costDetail: costDetailSchema
      .nullable()
      .optional()
      .describe("The cost by kind. The first three make cost.assignment, and the next two cost.opening"),
    summary: summarySchema.nullable().optional().describe("null with no solution. Absent in results of format 1"),
    terms: termsSchema.optional().describe("The names and units of the input. Absent where sentence is"),
    centers: z.array(centerSchema).nullable(),
    assignment: z.array(z.int().nullable()).nullable().describe("Each point's site index; null for an outlier"),
    splits: z
      .array(splitSchema)
      .optional()
      .describe(
        "The divided points, whose largest shares are in assignment. It comes with that, if any may be divided",
      ),
    outliers: z.array(z.int()).nullable().describe("The points whose assignment is null, by index"),
    reason: z.string().nullable().describe("Why the problem is infeasible, and what to change"),
    infeasiblePoints: z
      .array(z.int())
      .optional()
      .describe("The indexes of up to 1,000 points that no center can take, if the reason names any"),
    warnings: z.array(warningSchema),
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
export type CostDetail = z.infer<typeof costDetailSchema>;
export type CostKind = keyof CostDetail;
export type Split = z.infer<typeof splitSchema>;
export type Summary = z.infer<typeof summarySchema>;
export type Terms = z.infer<typeof termsSchema>;
export type Warning = z.infer<typeof warningSchema>;
export type Certificate = z.infer<typeof certificateSchema>;
export type Result = z.infer<typeof resultSchema>;
