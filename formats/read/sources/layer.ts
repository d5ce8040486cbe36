/** Features with a coordinate system as a table. A system that is known turns them into latitude and longitude. */
import type { Limits } from "../../../shared/limits.js";
import type { Geometry } from "../geometry.js";
import type { JsonObject } from "../json-object.js";
import type { Remarks } from "../report.js";
import { type Conversion, readPrj } from "../systems/prj.js";
import type { SourceChoices, Table } from "../table.js";
import { quote } from "../words.js";
import { geoJsonTable } from "./geojson.js";

export interface Layer {
  features: { geometry: Geometry | null; properties?: JsonObject | null }[];
  /** What the file says of its system: a code such as EPSG:27700, its text, or only that it is a plane. */
  system: { code?: string; wkt?: string; isPlane?: boolean };
  /** What a message calls it. */
  noun: string;
}

const WGS_84 = /^(?:GCS_)?WGS[ _]?(?:19)?84(?: \(CRS84\))?$/i;
const [LONGEST_CODE, LONGEST_TEXT] = [200, 20_000];

export function layerTable(layer: Layer, choices: SourceChoices, limits: Limits): Table {
  const { wkt, isPlane } = layer.system;
  const code = layer.system.code?.slice(0, LONGEST_CODE);
  const remarks: Remarks = { notes: [], warnings: [] };
  const conversion = wkt && choices.axes !== "x,y" ? conversionFor(layer, wkt, choices, remarks) : undefined;
  const features = layer.features.map(({ geometry, properties }) => ({
    geometry: geometry && conversion ? converted(geometry, conversion) : geometry,
    properties,
  }));
  const axes = choices.axes ?? ((wkt && !conversion) || isPlane ? "x,y" : undefined);
  const crs = code && !conversion ? { type: "name", properties: { name: code } } : undefined;
  const table = geoJsonTable({ type: "FeatureCollection", features, crs }, { ...choices, axes }, limits);
  table.notes.push(...remarks.notes);
  table.warnings.push(...remarks.warnings);
  if (!wkt || wkt.length > LONGEST_TEXT || (conversion && !conversion.isProjected && WGS_84.test(readPrj(wkt).name)))
    return table;
  if (conversion) for (const row of table.rows) row.written = layer.features[row.number - 1]?.geometry ?? undefined;
  return { ...table, system: { ...(code && { code }), wkt, ...(conversion && { converted: true }) } };
}

/** `undefined` if the system is not known to work. */
function conversionFor(
  { features, noun }: Layer,
  wkt: string,
  { axes }: SourceChoices,
  { notes, warnings }: Remarks,
): Conversion | undefined {
  const { name, conversion } = readPrj(wkt);
  if (!conversion || !features.every(({ geometry }) => fits(geometry, conversion))) {
    const cause = conversion ? "does not fit its coordinates" : "is not one that siteq converts";
    if (axes === undefined) {
      warnings.push(
        `The ${noun}'s system ${quote(name)} ${cause}, so they were read as planar, in the file's own unit. ` +
          "Export the layer in WGS 84, or set --axes to x,y to confirm that, or to lon,lat if they are degrees.",
      );
    }
    return undefined;
  }
  if (conversion.isProjected) {
    notes.push(`The ${noun} is projected, as ${quote(name)}, and was converted to latitude and longitude.`);
  }
  if (conversion.unshiftedDatum) {
    notes.push(
      `The datum ${quote(conversion.unshiftedDatum)} was taken for WGS 84. That keeps the distances within the file, ` +
        "but may move its places by some hundred metres against those of another.",
    );
  }
  return conversion;
}

function converted({ type, coordinates = [], geometries }: Geometry, conversion: Conversion): Geometry {
  if (geometries) return { type, geometries: geometries.map((part) => converted(part, conversion)) };
  const convert = (part: unknown[]): unknown[] =>
    Array.isArray(part[0]) ? (part as unknown[][]).map(convert) : isPosition(part) ? conversion.convert(part) : part;
  return { type, coordinates: convert(coordinates) };
}

function isPosition(part: unknown[]): part is number[] {
  return Number.isFinite(part[0]) && Number.isFinite(part[1]);
}

/** Tries a shape's first position. */
function fits(geometry: Geometry | null, { holds }: Conversion): boolean {
  let first = (geometry?.geometries?.[0] ?? geometry)?.coordinates ?? [];
  while (Array.isArray(first[0])) first = first[0];
  return !isPosition(first) || holds(first);
}
