/** What a caller may choose about a file, and what the reader says back. */
import * as z from "zod";
import { metricSchema, travelSchema, unitSchema } from "./data.js";

const column = z.string().max(10_000).optional();
const sheet = z.string().max(100).optional();

/** A query gives a number as text. Empty text is not 0. */
function numberFromText(number: z.ZodNumber): z.ZodType<number> {
  return z.preprocess((given) => (typeof given === "string" && given.trim() ? Number(given) : given), number);
}

export const fileChoicesSchema = z.object({
  coords: column.describe("Coordinate columns, by name or number, separated by commas"),
  lat: column.describe("The latitude column"),
  lon: column.describe("The longitude column"),
  id: column.describe('The column that names the rows, or several separated by commas, or "none"'),
  demand: column.describe('The column of capacity used, or "none"'),
  weight: column.describe('The column that multiplies cost, or "none"'),
  demands: column.describe('The columns of further demands, such as orders,pallets, or "none"'),
  split: column.describe('The column of yes or no that lets a point be shared among centers, or "none"'),
  currentSite: column.describe('The column with the id of the site that serves a point today, or "none"'),
  fixedSite: column.describe('The column with the id of the site that must serve a point, or "none"'),
  neighbours: column.describe(
    'The column that lists the ids of a point\'s neighbours, or "none". Default: by the polygons',
  ),
  link: column.describe("Further neighbours by id, such as Skye=Lochalsh,Mull=Oban"),
  metric: metricSchema.optional().describe("Sets data.metric"),
  unit: unitSchema.optional().describe("Sets data.unit. With roads, it asks for lengths instead of minutes"),
  travel: travelSchema.optional().describe("How to travel along OpenStreetMap's roads. Default: car"),
  maxDistance: numberFromText(z.number().min(0))
    .optional()
    .describe("Ends each search along the roads at this distance, and leaves out the pairs that are farther apart"),
  siteGrid: numberFromText(z.number().positive())
    .optional()
    .describe("Makes the sites: a grid over the points with this spacing, in km or the unit for lat and lon"),
  locationKey: column.describe(
    "The columns by which rows are found among the locations, such as zip, city,state or postcode=ZIP. Default: shared",
  ),
  sheet: sheet.describe("A workbook's sheet, or a layer or list, by name or number"),
  settingsSheet: sheet.describe('The sheet of settings, or "none". Default: the one named Settings'),
  groupsSheet: sheet.describe('The sheet of groups of sites, or "none". Default: the one named Groups'),
  encoding: z.string().max(100).optional().describe("Such as windows-1251. Default: detected"),
  decimal: z.enum([".", ","]).optional().describe("The decimal mark. Default: detected"),
  header: z.enum(["yes", "no"]).optional().describe("Whether the first row names the columns. Default: detected"),
  axes: z
    .enum(["lat,lon", "lon,lat", "x,y"])
    .optional()
    .describe("What the two numbers of a geometry or of one cell are"),
  skipIncomplete: z.stringbool().optional().describe("true leaves out rows with no coordinates, and counts them"),
  keepColumns: z.stringbool().optional().describe("true stores the file's columns, for results to carry"),
  strict: z.stringbool().optional().describe("true makes a warning a refusal"),
  costPoint: column.describe("In a long table of costs, the column of points"),
  costSite: column.describe("In a long table of costs, the column of sites"),
  costColumn: column.describe("In a long table or a routing engine's reply, the costs to use"),
  costRows: z.enum(["points", "sites"]).optional().describe("What the rows of a cost matrix, or the origins, are"),
  costValues: z
    .enum(["distances", "covers"])
    .optional()
    .describe(
      "With covers, a 1 or yes in the costs lets the site serve the point at no cost, and a 0 or no forbids it",
    ),
});

/** The choices of columns that only a file of sites has. */
export const siteColumnsSchema = z.object({
  capacity: column.describe('The column of capacities, or "none"'),
  minLoad: column.describe('The column of the least demand to serve, or "none"'),
  openingCost: column.describe('The column of opening costs, or "none"'),
  required: column.describe('The column of sites that must open, or "none"'),
  capacities: column.describe('The columns that limit further demands, such as orders=max_orders, or "none"'),
  minLoads: column.describe('The columns of the least of each further demand, in the same form, or "none"'),
  unitCost: column.describe('The column of money for each unit of weight served, or "none"'),
  closingCost: column.describe('The column of money paid if a site is not open, or "none"'),
  excluded: column.describe('The column of sites that stay closed, or "none"'),
  groups: column.describe("The columns whose equal values form groups, such as warehouse:max=1,region:min=1"),
});

const usedColumn = z.string().optional();
const usedByName = z.record(z.string(), z.string()).optional().describe("The column for each further demand");
const siteColumn = z.string().nullable().optional().describe("Only for sites");

const sheets = z
  .array(z.string())
  .optional()
  .describe("Every visible sheet of a workbook, or every layer of a GeoPackage");

const columnsReportSchema = z.object({
  sheets,
  columns: z.array(z.string()).describe("Every column of the file"),
  preview: z.array(z.array(z.string())).describe("Its first rows"),
  used: z.object({
    coords: z.array(z.string()),
    lat: z.string().nullable(),
    lon: z.string().nullable(),
    id: z.array(z.string()),
    demand: z.string().nullable(),
    weight: z.string().nullable(),
    capacity: siteColumn,
    minLoad: siteColumn,
    openingCost: siteColumn,
    required: siteColumn,
    demands: usedByName,
    split: usedColumn,
    currentSite: usedColumn,
    fixedSite: usedColumn,
    capacities: usedByName,
    minLoads: usedByName,
    unitCost: usedColumn,
    closingCost: usedColumn,
    excluded: usedColumn,
    groups: z.array(z.string()).optional().describe("The columns whose values put sites in groups"),
    groupBy: z.array(z.string()).optional().describe("The columns whose values divide the rows into problems"),
  }),
});

export const fileReportSchema = z
  .object({
    format: z.enum(["csv", "xlsx", "geojson", "json", "kml", "gpx", "shapefile", "tsplib", "gpkg", "parquet"]),
    ...columnsReportSchema.shape,
    suggestedSheets: z
      .object({ sites: z.string().optional(), costs: z.string().optional() })
      .optional()
      .describe("The sheets of the workbook that are named for sites and costs, for ?sites.sheet and ?costs.sheet"),
    sites: columnsReportSchema.optional().describe("The same for the file of sites, if there is one"),
    costs: z.object({ sheets }).optional().describe("Only if the file of costs is a workbook"),
    notes: z.array(z.string()).describe("The columns used, and whatever was skipped"),
    warnings: z
      .array(z.string())
      .describe("Guesses that would change the answer if wrong, each with the choice that settles it"),
  })
  .meta({ id: "FileReport" });

export type Travel = z.infer<typeof travelSchema>;
export type FileChoices = z.infer<typeof fileChoicesSchema>;
export type SiteColumns = z.infer<typeof siteColumnsSchema>;
export type ColumnsReport = z.infer<typeof columnsReportSchema>;
export type FileReport = z.infer<typeof fileReportSchema>;
