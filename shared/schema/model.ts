import { z } from "zod";
import { amount } from "./data.js";

const count = z.int().min(0);

/** In a request, `null` means the same as leaving a field out, so a job's `model` can be submitted again. */
export const modelSchema = z
  .strictObject({
    maxCenters: count.nullish().describe("k. Default: no limit"),
    openingCost: amount.nullish().describe("λ. Default 0"),
    capacity: amount.nullish().describe("C. Default: no limit"),
    outlierPenalty: amount.nullish().describe("ρ. Default: outliers cost nothing"),
    maxOutliers: count.nullish().describe("q, in points. Default: no limit if outlierPenalty is given, else 0"),
    maxDistance: amount.nullish().describe("Pairs further apart are forbidden. Default: no limit"),
  })
  .meta({ id: "Model" });

/** The settings in force. A `null` limit is no limit; a `null` penalty costs nothing. */
export const modelSettingsSchema = z
  .object({
    maxCenters: count.nullable(),
    openingCost: amount,
    capacity: amount.nullable(),
    outlierPenalty: amount.nullable(),
    maxOutliers: count.nullable(),
    maxDistance: amount.nullable(),
  })
  .meta({ id: "ModelSettings" });

export type Model = z.infer<typeof modelSchema>;
export type ModelSettings = z.infer<typeof modelSettingsSchema>;

export function resolveModel(model: Model = {}): ModelSettings {
  const outlierPenalty = model.outlierPenalty ?? null;
  return {
    maxCenters: model.maxCenters ?? null,
    openingCost: model.openingCost ?? 0,
    capacity: model.capacity ?? null,
    outlierPenalty,
    maxOutliers: model.maxOutliers ?? (outlierPenalty === null ? 0 : null),
    maxDistance: model.maxDistance ?? null,
  };
}
