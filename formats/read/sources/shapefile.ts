/** A shapefile from a zip archive. Its .prj file turns projected coordinates into latitude and longitude. */
import { parseShp, type Shape } from "shpjs";
import type { Limits } from "../../../shared/limits.js";
import type { FileChoices } from "../../../shared/schema/file.js";
import { tooMany } from "../grid.js";
import type { Remarks } from "../report.js";
import { type Conversion, readPrj } from "../systems/prj.js";
import type { Table } from "../table.js";
import { quote } from "../words.js";
import { readDbf } from "./dbf.js";
import { geoJsonTable } from "./geojson.js";

/** A damaged file throws a plain `Error`. */
export function shapefileTable(parts: Map<string, Buffer>, path: string, choices: FileChoices, limits: Limits): Table {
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
  const kept = features.flatMap(({ geometry }) => geometry ?? []);
  const isPlanar =
    choices.axes !== "x,y" && prj && textOf(prj) !== "" && !toDegrees(kept, textOf(prj), choices, remarks);
  const axes = choices.axes ?? (isPlanar ? "x,y" : undefined);
  const table = geoJsonTable({ type: "FeatureCollection", features }, { axes }, limits);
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

/** Converts the shapes in place. If their system is not known to work, it leaves them and returns `false`. */
function toDegrees(shapes: Shape[], prj: string, { axes }: FileChoices, { notes, warnings }: Remarks): boolean {
  const { name, conversion } = readPrj(prj);
  if (!conversion || !shapes.every((shape) => fits(shape, conversion))) {
    const cause = conversion ? "does not fit its coordinates" : "is not one that siteq converts";
    if (axes === undefined) {
      warnings.push(
        `The shapefile's system ${quote(name)} ${cause}, so they were read as planar, in the file's own unit. ` +
          "Export the layer in WGS 84, or set --axes to x,y to confirm that, or to lon,lat if they are degrees.",
      );
    }
    return false;
  }
  const convert = (part: unknown[]): unknown[] =>
    Array.isArray(part[0]) ? (part as unknown[][]).map(convert) : isPosition(part) ? conversion.convert(part) : part;
  for (const shape of shapes) shape.coordinates = convert(shape.coordinates);
  if (conversion.isProjected) {
    notes.push(`The shapefile is projected, as ${quote(name)}, and was converted to latitude and longitude.`);
  }
  if (conversion.unshiftedDatum) {
    notes.push(
      `The datum ${quote(conversion.unshiftedDatum)} was taken for WGS 84. That keeps the distances within the file, ` +
        "but may move its places by some hundred metres against those of another.",
    );
  }
  return true;
}

function isPosition(part: unknown[]): part is number[] {
  return Number.isFinite(part[0]) && Number.isFinite(part[1]);
}

/** Tries a shape's first position. */
function fits({ coordinates }: Shape, { holds }: Conversion): boolean {
  let first = coordinates;
  while (Array.isArray(first[0])) first = first[0];
  return !isPosition(first) || holds(first);
}
