import * as z from "zod";
import { dataSchema, readingSchema } from "./data.js";
import { fileReportSchema } from "./file.js";
import { jobRequestSchema } from "./job.js";

const fileRequestSchema = jobRequestSchema.pick({ model: true, solver: true, label: true });

export const datasetSchema = z
  .object({
    id: z.string(),
    pointCount: z.int(),
    siteCount: z.int(),
    bytes: z.int(),
    createdAt: z.iso.datetime(),
    expiresAt: z.iso.datetime().optional().describe("When its retention ends. Only in a list"),
    reading: readingSchema
      .optional()
      .describe("The data's source.reading: the columns, units and guesses that made it"),
    data: dataSchema.optional().describe("Only with ?include=data"),
    file: fileReportSchema.optional().describe("How an uploaded file was read. Only in the response to the upload"),
    request: fileRequestSchema
      .optional()
      .describe("Settings and rules that the uploaded files state. They are not stored, so give them with each job"),
  })
  .meta({ id: "Dataset" });

export type Dataset = z.infer<typeof datasetSchema>;
