import * as z from "zod";
import { amount, amountsByName } from "./data.js";

const count = z.int().min(0);
const share = z.number().min(0).max(1);

export const goalSchema = z.enum(["cost", "coverage", "centers", "radius"]);

const factor = z.number().positive();

export const groupSchema = z
  .strictObject({
    name: z.string().max(1000).optional(),
    sites: z.array(count).min(1).describe("Indexes of sites"),
    min: count.optional().describe("At least this many of them open. Default 0"),
    max: count.optional().describe("At most this many of them open. Default: no limit"),
  })
  .meta({ id: "Group" });

/** The fields of network design and of territories. The settings in force have each of them only if it is given. */
export const NETWORK_FIELDS = {
  splitDemand: z.boolean().describe("A point may be shared among centers, and left out in part. Default false"),
  capacities: amountsByName.describe("Each center's capacity for the points' further demands, by name"),
  minLoads: amountsByName.describe("The least that each open center serves of the further demands, by name"),
  groups: z.array(groupSchema).describe("How many sites of each group open. Groups may overlap"),
  excludedSites: z.array(count).describe("Indexes of sites that stay closed"),
  fixedAssignments: z.array(z.tuple([count, count])).describe("[point, site] by index: the point goes wholly there"),
  budget: amount.describe("The most that the opening costs may add up to, under any goal. Default: no limit"),
  rate: amount.describe("Money for a unit of weight and distance. Default 1"),
  minCharge: amount.describe("The least that carrying a unit of weight costs. Default 0"),
  circuity: factor.describe("Multiplies every distance, as road length over straight length. Default 1"),
  moveCost: amount.describe("Money for a unit of weight that is not served from its currentSite. Default 0"),
  volumeScale: factor.describe("Multiplies every demand and weight. Default 1"),
  contiguous: z.boolean().describe("Each center's points form one piece, which holds its own point. Default false"),
};

type NetworkFields = typeof NETWORK_FIELDS;
export type NetworkField = keyof NetworkFields;
export const NETWORK_NAMES = Object.keys(NETWORK_FIELDS) as NetworkField[];

const nullishNetwork = Object.fromEntries(
  Object.entries(NETWORK_FIELDS).map(([name, field]) => [name, field.nullish()]),
) as { [Name in NetworkField]: z.ZodOptional<z.ZodNullable<NetworkFields[Name]>> };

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
    ...nullishNetwork,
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
    ...z.object(NETWORK_FIELDS).partial().shape,
  })
  .meta({ id: "ModelSettings" });

export type Goal = z.infer<typeof goalSchema>;
export type Group = z.infer<typeof groupSchema>;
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
    ...Object.fromEntries(
      NETWORK_NAMES.filter((name) => (model[name] ?? null) !== null).map((name) => [name, model[name]]),
    ),
  };
}
