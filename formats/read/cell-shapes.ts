/** Parses a cell that holds both coordinates: a pair of numbers, WKT, WKB in hex, or a GeoJSON geometry. */
import { wktToGeoJSON } from "betterknown";
import { type Geometry, locate } from "./geometry.js";
import type { Cell } from "./grid.js";
import { degreesOf, isNumeric } from "./numbers.js";
import { parseWkb } from "./wkb.js";

export interface CellShape {
  /** The two numbers, or none for an empty shape. */
  values: number[];
  /** A `geometry` has x first by its standard, and `compass` values are put with the latitude first. */
  notation: "geometry" | "centroid" | "compass" | "pair" | "list";
  /** The code of the system, if the geometry gives one. */
  srid?: number;
}

const WKT = /^(?:SRID=(-?\d+);\s*)?((?:MULTI)?(?:POINT|LINESTRING|POLYGON)\s*(?:Z?M?\s*\(|EMPTY).*)$/is;
const NAMED_AXES = ["lat|latitude", "lon|lng|longitude"].map(
  (names) => new RegExp(`["'](?:${names})["']: ?["']?(-?\\d+(?:\\.\\d+)?)["',}]`, "gi"),
);
/** KML's longitude, latitude and a height of 0, and a survey form's latitude, longitude, height and accuracy. */
const KML_POINT = /^(-?\d+\.\d{3,}),(-?\d+\.\d{3,}),0(?:\.0+)?$/;
const GEOPOINT = /^(-?\d+\.\d{4,}) (-?\d+\.\d{4,}) -?[\d.]+ [\d.]+$/;
const LONGEST_PAIR = 400;
/** The ways to divide a pair. A comma alone comes late, as it may be a decimal mark. */
const DIVIDERS = [/\s*[;/|]\s*/, /\s*,\s+/, /\s*,\s*/, /(?<=[NSEW])\s+/, /\s+(?=[NSEW])/, /\s+/];

/** The whole geometry in a cell of WKB, WKT or GeoJSON. JSON is not checked. */
export function geometryIn(cell: Cell | undefined): { geometry: Geometry | null; srid?: number } | undefined {
  if (typeof cell !== "string") return undefined;
  const [, srid, wkt] = WKT.exec(cell) ?? [];
  try {
    if (wkt) return { geometry: wktToGeoJSON(wkt.toUpperCase()), srid: Number(srid) };
    return cell.startsWith("{") ? { geometry: JSON.parse(cell) } : parseWkb(cell);
  } catch {
    return undefined;
  }
}

export function shapeOf(cell: Cell | undefined): CellShape | undefined {
  if (typeof cell !== "string" || cell === "") return undefined;
  const named = cell.length <= LONGEST_PAIR ? namedShape(cell) : undefined;
  if (named) return named;
  // This comes before numbers, as hexadecimal digits may happen to spell one.
  const found = geometryIn(cell);
  if (found) return geometryShape(found.geometry, found.srid);
  if (isNumeric(cell) || cell.startsWith("{") || WKT.test(cell)) return undefined;
  return cell.length <= LONGEST_PAIR ? pairShape(cell) : undefined;
}

/** An object as JSON or Python writes it, such as `{'lat': 60.1, 'lng': 10.1}`. */
function namedShape(cell: string): CellShape | undefined {
  if (!cell.startsWith("{")) return undefined;
  const found = NAMED_AXES.map((pattern) => [...cell.matchAll(pattern)]);
  if (found.some(({ length }) => length !== 1)) return undefined;
  return { values: found.map(([match]) => Number(match[1])), notation: "compass" };
}

/** PostGIS writes 0 or -1 for a system that it does not know. */
function geometryShape(geometry: Geometry | null, srid = 0): CellShape | undefined {
  try {
    const located = locate(geometry);
    if (!located?.position.every(Number.isFinite) || located.position.length === 1) return undefined;
    const notation = located.isCentroid ? "centroid" : "geometry";
    return { values: located.position as number[], notation, ...(srid > 0 && { srid }) };
  } catch {
    return undefined;
  }
}

function pairShape(cell: string): CellShape | undefined {
  const [kml, geopoint] = [KML_POINT, GEOPOINT].map((pattern) => pattern.exec(cell)?.slice(1).map(Number));
  if (kml) return { values: kml, notation: "geometry" };
  if (geopoint) return { values: geopoint, notation: "pair" };
  // Socrata writes the pair in brackets after an address, and R writes a geometry as c(x, y).
  const text = (/\(([^()]*)\)$/.exec(cell) ?? /^\[(.*)\]$/s.exec(cell) ?? /^geo:(.*)$/.exec(cell))?.[1].trim() ?? cell;
  const written = cell.startsWith("c(") ? "geometry" : cell.startsWith("[") ? "list" : "pair";
  for (const divider of DIVIDERS) {
    const parts = text.split(divider);
    if (parts.length !== 2 && !(parts.length === 3 && written === "list")) continue;
    if (divider === DIVIDERS.at(-1) && !parts.every((part) => /[.,]\d/.test(part))) continue;
    const hasCompass = /[NSEW]/.test(text);
    const [first, second] = hasCompass && /[EW]/.test(parts[0]) ? parts.reverse() : parts;
    const values = [degreesOf(first, "NS"), degreesOf(second, "EW")];
    if (values.every(Number.isFinite)) return { values, notation: hasCompass ? "compass" : written };
  }
  return undefined;
}
