import * as z from "zod";
import { batchRequestSchema } from "./batch.js";
import { fileReportSchema } from "./file.js";

export const readBatchSchema = z
  .object({
    file: fileReportSchema.describe("How the first file that could be read was read"),
    request: batchRequestSchema.describe(
      "A job for each problem. One that could not be read has only its label, and why in data.source.reading.refusal",
    ),
  })
  .meta({ id: "ReadBatch" });

export type ReadBatch = z.infer<typeof readBatchSchema>;
