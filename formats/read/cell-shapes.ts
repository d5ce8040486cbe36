/** Parses a cell that holds both coordinates: a pair of numbers, WKT, WKB in hex, or a GeoJSON geometry. */
import { wktToGeoJSON } from "betterknown";
import { locate } from "./geometry.js";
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

const WKT = /^(?:SRID=(-?\d+);\s*)?((?:MULTI)?(?:POINT|POLYGON)\s*(?:Z?M?\s*\(|EMPTY).*)$/is;
const NAMED_AXES = ["lat|latitude", "lon|lng|longitude"].map(
  (names) => new RegExp(`["'](?:${names})["']: ?["']?(-?\\d+(?:\\.\\d+)?)["',}]`, "gi"),
);
/** KML's longitude, latitude and a height of 0, and a survey form's latitude, longitude, height and accuracy. */
const KML_POINT = /^(-?\d+\.\d{3,}),(-?\d+\.\d{3,}),0(?:\.0+)?$/;
const GEOPOINT = /^(-?\d+\.\d{4,}) (-?\d+\.\d{4,}) -?[\d.]+ [\d.]+$/;
const LONGEST_PAIR = 400;
/** The ways to divide a pair. A comma alone comes late, as it may be a decimal mark. */
const DIVIDERS = [/\s*[;/|]\s*/, /\s*,\s+/, /\s*,\s*/, /(?<=[NSEW])\s+/, /\s+(?=[NSEW])/, /\s+/];

export function shapeOf(cell: Cell | undefined): CellShape | undefined {
  if (typeof cell !== "string" || cell === "") return undefined;
  // This comes first, as hexadecimal digits may happen to spell a number.
  const wkb = parseWkb(cell);
  if (wkb) return geometryShape(() => wkb.geometry, wkb.srid);
  if (isNumeric(cell)) return undefined;
  const named = cell.length <= LONGEST_PAIR ? namedShape(cell) : undefined;
  if (named) return named;
  const [, srid, wkt] = WKT.exec(cell) ?? [];
  if (wkt) return geometryShape(() => wktToGeoJSON(wkt.toUpperCase()), Number(srid));
  if (cell.startsWith("{")) return geometryShape(() => JSON.parse(cell));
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
function geometryShape(parse: () => { type?: unknown } | null, srid = 0): CellShape | undefined {
  try {
    const located = locate(parse());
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
