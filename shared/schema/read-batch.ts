import * as z from "zod";
import { batchRequestSchema } from "./batch.js";
import { fileReportSchema } from "./file.js";

export const readBatchSchema = z
  .object({
    file: fileReportSchema.describe("How the first file that could be read was read"),
    request: batchRequestSchema.describe(
      "A job for each problem. One that could not be read has only its label, and why in data.source.reading.refusal",
    ),
    origins: z
      .array(
        z.object({
          key: z.array(z.tuple([z.string(), z.string()])).describe("Its file, or each dividing column with its value"),
          rows: z.array(z.int()).describe("The numbers of its rows in the file, in the order of its points"),
          ids: z.array(z.unknown()).optional().describe("The rows' ids, if it could not be read"),
        }),
      )
      .describe("Where each job's problem came from"),
  })
  .meta({ id: "ReadBatch" });

export type ReadBatch = z.infer<typeof readBatchSchema>;
