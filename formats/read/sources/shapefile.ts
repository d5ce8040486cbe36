/** A shapefile from a zip archive. Its .prj file turns projected coordinates into latitude and longitude. */
import { parseShp, type Shape } from "shpjs";
import type { Limits } from "../../../shared/limits.js";
import { tooMany } from "../grid.js";
import type { Remarks } from "../report.js";
import type { SourceChoices, Table } from "../table.js";
import { readDbf } from "./dbf.js";
import { layerTable } from "./layer.js";

/** A damaged file throws a plain `Error`. */
export function shapefileTable(
  parts: Map<string, Buffer>,
  path: string,
  choices: SourceChoices,
  limits: Limits,
): Table {
  const [shp, dbf, prj, cpg] = ["shp", "dbf", "prj", "cpg"].map((extension) => {
    const wanted = `${path.slice(0, -3)}${extension}`.toLowerCase();
    return [...parts].find(([name]) => name.toLowerCase() === wanted)?.[1];
  });
  const textOf = (part: Buffer | undefined): string => part?.toString().replaceAll("\0", "").trim() ?? "";
  const remarks: Remarks = { notes: [], warnings: [] };
  const shapes = shapesOf(shp as Buffer);
  if (shapes.length > limits.points) throw tooMany("points", limits, "points");
  const { encoding } = choices;
  const records = dbf && readDbf(dbf, { count: shapes.length, cpg: textOf(cpg), encoding, limits, remarks });
  const features = shapes
    .map((geometry, index) => ({ geometry, properties: records?.[index] }))
    .filter(({ properties }) => properties !== null);
  const table = layerTable({ features, system: { wkt: textOf(prj) }, noun: "shapefile" }, choices, limits);
  table.notes.push(...remarks.notes);
  table.warnings.push(...remarks.warnings);
  return { ...table, format: "shapefile" };
}

function shapesOf(shp: Buffer): (Shape | null)[] {
  // The library stops quietly at a record that is cut off.
  if (shp.length < 100 || 2 * shp.readInt32BE(24) > shp.length) throw new Error("its .shp is cut short");
  try {
    return parseShp(shp);
  } catch {
    throw new Error("its .shp holds something other than points, lines and polygons");
  }
}
