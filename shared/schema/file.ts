/** What a caller may choose about a file, and what the reader says back. */
import { z } from "zod";

const column = z.string().max(10_000).optional();

export const fileChoicesSchema = z.object({
  coords: column.describe("Coordinate columns, by name or number, separated by commas"),
  lat: column.describe("The latitude column"),
  lon: column.describe("The longitude column"),
  id: column.describe('The column that names the rows, or several separated by commas, or "none"'),
  demand: column.describe('The column of capacity used, or "none"'),
  weight: column.describe('The column that multiplies cost, or "none"'),
  sheet: z.string().max(100).optional().describe("A workbook's sheet, by name or number"),
  encoding: z.string().max(100).optional().describe("Such as windows-1251. Default: detected"),
  decimal: z.enum([".", ","]).optional().describe("The decimal mark. Default: detected"),
  header: z.enum(["yes", "no"]).optional().describe("Whether the first row names the columns. Default: detected"),
});

export const fileReportSchema = z
  .object({
    format: z.enum(["csv", "xlsx", "geojson", "json"]),
    columns: z.array(z.string()).describe("Every column of the file"),
    preview: z.array(z.array(z.string())).describe("Its first rows"),
    used: z.object({
      coords: z.array(z.string()),
      lat: z.string().nullable(),
      lon: z.string().nullable(),
      id: z.array(z.string()),
      demand: z.string().nullable(),
      weight: z.string().nullable(),
    }),
    notes: z.array(z.string()).describe("The columns used, and whatever was skipped or assumed"),
  })
  .meta({ id: "FileReport" });

export type FileChoices = z.infer<typeof fileChoicesSchema>;
export type FileReport = z.infer<typeof fileReportSchema>;
