import * as z from "zod";

/** The check aborts, so that a matrix of negative costs is refused at its first cell. */
export const amount = z.number().min(0, { abort: true });
export const placeId = z.union([z.string().max(1000), z.number()]);
const index = z.int().min(0, { abort: true });
/** An amount for each further demand. */
export const amountsByName = z.record(z.string().min(1).max(100), amount);
const coordinates = z.array(z.number()).min(1);

const place = {
  id: placeId.optional(),
  coords: coordinates.optional(),
  lat: z.number().min(-90).max(90).optional(),
  lon: z.number().min(-360).max(360).optional(),
};

export const pointObjectSchema = z.strictObject({
  ...place,
  demand: amount.optional().describe("Capacity that the point uses. Default 1"),
  weight: amount.optional().describe("Multiplies the point's distance and outlier penalty. Default 1"),
  demands: amountsByName.optional().describe('Further demands by name, such as { "orders": 3 }. Default 0'),
  split: z.boolean().optional().describe("Overrides model.splitDemand"),
  currentSite: index.optional().describe("The index of the site that serves it today. See model.moveCost"),
});

export const siteObjectSchema = z.strictObject({
  ...place,
  capacity: amount.optional().describe("Overrides model.capacity"),
  minLoad: amount.optional().describe("Overrides model.minLoad"),
  openingCost: amount.optional().describe("Overrides model.openingCost"),
  required: z.boolean().optional().describe("Always open: pays its cost and counts toward maxCenters"),
  capacities: amountsByName.optional().describe("Overrides model.capacities, name by name"),
  minLoads: amountsByName.optional().describe("Overrides model.minLoads, name by name"),
  unitCost: amount.optional().describe("Money for each unit of weight that it serves. Default 0"),
  closingCost: amount.optional().describe("Paid if it is not open. Default 0"),
});

export const metricSchema = z.enum(["euclidean", "sqeuclidean", "manhattan", "haversine", "cosine"]);
export const travelSchema = z.enum(["car", "bike", "foot"]);
export const unitSchema = z.enum(["km", "mi"]);

const inputColumnsSchema = z.strictObject({
  names: z.array(z.string().max(1000)).max(16_384),
  rows: z.array(z.array(z.string())).describe('One row for each point. An empty cell is ""'),
  numeric: z.array(index).optional().describe("The columns that hold numbers, by index"),
  addCoordinates: z.boolean().optional().describe("No column holds the coordinates, so CSV and xlsx add them"),
});

const columnName = z.string().max(1000).optional();
const remarks = z.array(z.string().max(10_000)).max(200).optional();

export const readingSchema = z
  .strictObject({
    used: z
      .strictObject({
        demand: columnName,
        weight: columnName,
        distance: columnName,
        capacity: columnName,
        minLoad: columnName,
        openingCost: columnName,
        required: columnName,
        split: columnName,
        currentSite: columnName,
        unitCost: columnName,
        closingCost: columnName,
      })
      .optional()
      .describe("The name of the column that gave each of these values"),
    distanceUnit: z
      .string()
      .max(100)
      .optional()
      .describe("The unit of costs or pairs, such as min, if the file says it"),
    roads: z
      .enum([...travelSchema.options, "lines"])
      .optional()
      .describe("The distances run along roads: by this way of travel, or in a file of lines"),
    reach: amount.optional().describe("The searches along the roads ended at this distance, so no pair is farther"),
    madeUpIds: z
      .array(z.enum(["points", "sites"]))
      .optional()
      .describe(
        "The places whose ids the reader numbered or put together, so that another file may name them otherwise",
      ),
    notes: remarks.describe("The columns used, and whatever was skipped"),
    warnings: remarks.describe("Guesses that would change the answer if wrong. Every result repeats them"),
    stated: z
      .array(z.string().max(100))
      .max(100)
      .optional()
      .describe("The fields of the model that the uploaded files state. A job must give each, if only as null"),
    refusal: z
      .string()
      .max(10_000)
      .optional()
      .describe(
        "Why the input could not be read. The data is refused with it, so that a batch's job fails by that name",
      ),
  })
  .meta({ id: "Reading" });

const polygonsSchema = z.strictObject({
  decimals: z.int().min(0).max(15).describe("Of the coordinates, which are those of the points, with x or lon first"),
  shapes: z
    .array(z.string().regex(/^[?-~ ,]*$/))
    .describe("For each point: rings as encoded polylines, with a space before a hole and a comma between polygons"),
});

const systemSchema = z.strictObject({
  code: z.string().max(200).optional().describe("Such as EPSG:27700"),
  wkt: z.string().max(20_000).describe("Its well-known text"),
  converted: z.boolean().optional().describe("The places were converted from it to lat and lon"),
  decimals: z.int().min(0).max(15).optional().describe("Of the coordinates before they were converted"),
});

const sourceSchema = z.strictObject({
  reading: readingSchema.optional().describe("How the input was read"),
  columns: inputColumnsSchema.optional().describe("Written after a result's own columns"),
  crs: z.record(z.string(), z.unknown()).optional().describe("Written as the crs member of a GeoJSON result"),
  polygons: polygonsSchema.optional().describe("The points' polygons, for maps, GeoPackages and GeoJSON"),
  system: systemSchema.optional().describe("The input's coordinate system, in which a GeoPackage is written"),
});

export const dataSchema = z
  .strictObject({
    points: z
      .array(z.union([coordinates, pointObjectSchema]))
      .min(1)
      .optional(),
    sites: z
      .array(z.union([coordinates, siteObjectSchema]))
      .min(1)
      .optional()
      .describe("Default: the points"),
    metric: metricSchema.optional().describe("Default: euclidean for coordinates, haversine for lat and lon"),
    unit: unitSchema.optional().describe("For lat and lon: the unit of every distance given or reported. Default km"),
    costs: z
      .array(z.array(amount.nullable()).min(1))
      .min(1)
      .optional()
      .describe("Distances instead of a metric: a row a point, a column a site. null forbids a pair"),
    pairs: z
      .array(z.tuple([index, index, amount]))
      .min(1)
      .optional()
      .describe("Distances instead of costs, as [point, site, distance] by index. A pair not listed is forbidden"),
    neighbours: z
      .array(z.tuple([index, index]))
      .optional()
      .describe("The points that touch, as [point, point] by index, in either order. See model.contiguous"),
    source: sourceSchema.optional().describe("What results carry over from the input. It has no effect on the solve"),
  })
  .meta({ id: "Data" });

export type PointObject = z.infer<typeof pointObjectSchema>;
export type SiteObject = z.infer<typeof siteObjectSchema>;
export type Pair = NonNullable<Data["pairs"]>[number];
export type InputColumns = z.infer<typeof inputColumnsSchema>;
export type Polygons = z.infer<typeof polygonsSchema>;
export type System = z.infer<typeof systemSchema>;
export type Reading = z.infer<typeof readingSchema>;
export type Metric = z.infer<typeof metricSchema>;
export type Unit = z.infer<typeof unitSchema>;
export type Data = z.infer<typeof dataSchema>;
