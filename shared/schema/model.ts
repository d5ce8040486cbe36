import * as z from "zod";
import { amount } from "./data.js";

const count = z.int().min(0);
const share = z.number().min(0).max(1);

export const goalSchema = z.enum(["cost", "coverage", "centers", "radius"]);

/** In a request, `null` means the same as leaving a field out, so a job's `model` can be submitted again. */
export const modelSchema = z
  .strictObject({
    maxCenters: count.nullish().describe("k. Default: no limit"),
    openingCost: amount.nullish().describe("λ. Default 0"),
    capacity: amount.nullish().describe("C. Default: no limit"),
    outlierPenalty: amount.nullish().describe("ρ. Default: outliers cost nothing"),
    maxOutliers: count
      .nullish()
      .describe("q, in points. Default: no limit with outlierPenalty, minCoverage or the goal coverage, else 0"),
    maxDistance: amount.nullish().describe("Pairs further apart are forbidden. Default: no limit"),
    minLoad: amount.nullish().describe("Each open center serves at least this much demand. Default 0"),
    minCenters: count.nullish().describe("At least this many centers open. Default 0"),
    minCoverage: share.nullish().describe("The share of the total weight, from 0 to 1, that must be served"),
    requiredSites: z.array(count).nullish().describe("Indexes of sites that are open as if they were required"),
    goal: goalSchema
      .nullish()
      .describe("What is minimised: the cost (default), the weight left out, the centers, or the greatest distance"),
  })
  .meta({ id: "Model" });

/** The settings in force. A `null` limit is no limit; a `null` penalty costs nothing. The optional ones appear if given. */
export const modelSettingsSchema = z
  .object({
    maxCenters: count.nullable(),
    openingCost: amount,
    capacity: amount.nullable(),
    outlierPenalty: amount.nullable(),
    maxOutliers: count.nullable(),
    maxDistance: amount.nullable(),
    minLoad: amount.optional(),
    minCenters: count.optional(),
    minCoverage: share.optional(),
    requiredSites: z.array(count).optional(),
    goal: goalSchema.optional(),
  })
  .meta({ id: "ModelSettings" });

export type Goal = z.infer<typeof goalSchema>;
export type Model = z.infer<typeof modelSchema>;
export type ModelSettings = z.infer<typeof modelSettingsSchema>;

export function resolveModel(model: Model = {}): ModelSettings {
  const { outlierPenalty = null, minLoad = null, minCenters = null, minCoverage = null, requiredSites, goal } = model;
  const expectsOutliers = outlierPenalty !== null || minCoverage !== null || goal === "coverage";
  return {
    maxCenters: model.maxCenters ?? null,
    openingCost: model.openingCost ?? 0,
    capacity: model.capacity ?? null,
    outlierPenalty,
    maxOutliers: model.maxOutliers ?? (expectsOutliers ? null : 0),
    maxDistance: model.maxDistance ?? null,
    ...(minLoad !== null && { minLoad }),
    ...(minCenters !== null && { minCenters }),
    ...(minCoverage !== null && { minCoverage }),
    ...(requiredSites && { requiredSites }),
    ...(goal && { goal }),
  };
}
