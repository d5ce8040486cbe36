import { z } from "zod";
import { dataSchema } from "./data.js";

export const datasetSchema = z
  .object({
    id: z.string(),
    pointCount: z.int(),
    siteCount: z.int(),
    bytes: z.int(),
    createdAt: z.iso.datetime(),
    data: dataSchema.optional().describe("Only with ?include=data"),
  })
  .meta({ id: "Dataset" });

export type Dataset = z.infer<typeof datasetSchema>;
