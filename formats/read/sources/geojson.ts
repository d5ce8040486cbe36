/** GeoJSON points as a table: the geometry, then the properties. */
import { InputError } from "../../../shared/errors.js";
import type { Limits } from "../../../shared/limits.js";
import { tooMany } from "../grid.js";
import { isObject, type JsonObject, recordsTable } from "./records.js";
import type { Table } from "../table.js";
import { quote } from "../words.js";

const TYPES = /^(?:FeatureCollection|Feature|(?:Multi)?(?:Point|LineString|Polygon)|GeometryCollection)$/;
/** WGS 84, and the NAD83 and ETRS89 degrees that differ from it by a metre or two. */
const DEGREES = /CRS84$|EPSG:.*\b(?:4326|4269|4258|4979)$/i;

export function isGeoJson(value: unknown): boolean {
  if (!isObject(value) || typeof value.type !== "string" || !TYPES.test(value.type)) return false;
  return ["features", "geometry", "coordinates", "geometries"].some((member) => member in value);
}

export function geoJsonTable(root: JsonObject, limits: Limits): Table {
  const features = featuresOf(root);
  if (!Array.isArray(features) || features.length === 0) throw new InputError("The GeoJSON has no features.");
  if (features.length > limits.points) throw tooMany("points", limits, "points");
  const crs = isObject(root.crs) && isObject(root.crs.properties) ? root.crs.properties.name : undefined;
  const planar = typeof crs === "string" && !DEGREES.test(crs.slice(0, 200));
  const [first, second] = planar ? ["geometry.x", "geometry.y"] : ["geometry.lon", "geometry.lat"];
  const records = features.map((feature: unknown, index) => {
    const { id, geometry, properties } = isObject(feature) ? feature : ({} as JsonObject);
    const [x, y] = positionOf(geometry, index + 1);
    return { [first]: x, [second]: y, ...(id !== undefined && { id }), ...(isObject(properties) && properties) };
  });
  return {
    ...recordsTable(records, limits),
    format: "geojson",
    rowNoun: "Feature",
    geometry: planar ? { coords: `${first},${second}` } : { lon: first, lat: second },
    notes: planar ? [`The file declares the system ${quote(crs)}, so its coordinates were read as planar.`] : [],
  };
}

function featuresOf(root: JsonObject): unknown {
  if (root.type === "FeatureCollection") return root.features;
  if (root.type === "Feature") return [root];
  if (root.type !== "MultiPoint" || !Array.isArray(root.coordinates)) return [{ geometry: root }];
  return root.coordinates.map((coordinates: unknown) => ({ geometry: { type: "Point", coordinates } }));
}

function positionOf(geometry: unknown, feature: number): unknown[] {
  if (!isObject(geometry)) throw new InputError(`Feature ${feature} has no geometry. Give it a point, or remove it.`);
  const { type, coordinates } = geometry;
  if (type === "Point") return Array.isArray(coordinates) ? coordinates : [];
  // GIS programs often save a layer of points as MultiPoints of one.
  if (type === "MultiPoint" && Array.isArray(coordinates) && coordinates.length === 1) {
    return positionOf({ type: "Point", coordinates: coordinates[0] }, feature);
  }
  const kind = typeof type === "string" ? quote(type) : "shape with no type";
  throw new InputError(`Feature ${feature} is a ${kind}, not a "Point". Convert shapes to their centroids first.`);
}
