/** GeoJSON features as a table: the position, then the properties. */
import { InputError } from "../../../shared/errors.js";
import type { Limits } from "../../../shared/limits.js";
import { type Geometry, type Located, locate } from "../geometry.js";
import { tooMany } from "../grid.js";
import { isObject, type JsonObject } from "../json-object.js";
import type { Remarks } from "../report.js";
import { isPlanar, systemOf } from "../systems/codes.js";
import type { SourceChoices, Table } from "../table.js";
import { count, quote } from "../words.js";
import { madeRecordsTable } from "./records.js";

const TYPES = /^(?:FeatureCollection|Feature|(?:Multi)?(?:Point|LineString|Polygon)|GeometryCollection)$/;
const NOWHERE: Located = { position: [], isCentroid: false };

export function isGeoJson(value: unknown): boolean {
  if (!isObject(value) || typeof value.type !== "string" || !TYPES.test(value.type)) return false;
  return ["features", "geometry", "coordinates", "geometries"].some((member) => member in value);
}

export function geoJsonTable(root: JsonObject, { axes, wants }: SourceChoices, limits: Limits): Table {
  const listed = featuresOf(root);
  if (!Array.isArray(listed) || listed.length === 0) throw new InputError("The file has no features.");
  const remarks: Remarks = { notes: [], warnings: [] };
  const features = withoutCenters(
    listed.map((feature): JsonObject => (isObject(feature) ? feature : {})),
    remarks,
  );
  if (features.length > limits.points) throw tooMany("points", limits, "points");
  const located = features.map(
    ({ geometry }, index) => locate(geometry) ?? (wants === "lines" ? NOWHERE : refuseShape(geometry, index + 1)),
  );
  const centroids = located.filter(({ isCentroid }) => isCentroid).length;
  if (centroids > 0) remarks.notes.push(`Read by the centroid: ${count(centroids, "polygon")}.`);
  const numbers = located
    .map((own, index) => (own === NOWHERE ? firstPosition(features[index].geometry) : own.position))
    .filter(isPosition);
  // siteq marks its own planar results that have no `crs`.
  const order =
    axes ?? (root.planar === true || isPlanar("The file", systemOf(root.crs), numbers, remarks) ? "x,y" : "lon,lat");
  const [first, second] = order.split(",").map((axis) => `geometry.${axis}`);
  const recordAt = (index: number): JsonObject => {
    const { id, properties } = features[index];
    const [x, y] = located[index].position;
    return { [first]: x, [second]: y, ...(id !== undefined && { id }), ...(isObject(properties) && properties) };
  };
  const table = madeRecordsTable(features.length, recordAt, limits);
  features.forEach(({ geometry }, index) => {
    if (isObject(geometry) && geometry.type !== "Point") table.rows[index].geometry = geometry as unknown as Geometry;
  });
  return {
    ...table,
    ...remarks,
    format: "geojson",
    rowNoun: "Feature",
    geometry: order === "x,y" ? { coords: `${first},${second}` } : { lon: "geometry.lon", lat: "geometry.lat" },
    ...(order === "x,y" && isObject(root.crs) && { crs: root.crs }),
  };
}

function isPosition(position: unknown[]): position is number[] {
  return position.length === 2 && position.every(Number.isFinite);
}

function firstPosition(geometry: unknown): unknown[] {
  let first: unknown = Object(geometry).coordinates;
  while (Array.isArray(first) && Array.isArray(first[0])) first = first[0];
  return Array.isArray(first) ? first.slice(0, 2) : [];
}

function featuresOf(root: JsonObject): unknown {
  if (root.type === "FeatureCollection") return root.features;
  if (root.type === "Feature") return [root];
  if (Array.isArray(root.geometries)) return root.geometries.map((geometry: unknown) => ({ geometry }));
  if (root.type !== "MultiPoint" || !Array.isArray(root.coordinates)) return [{ geometry: root }];
  return root.coordinates.map((coordinates: unknown) => ({ geometry: { type: "Point", coordinates } }));
}

/** A result of siteq lists the centers after the points, and they are not points. */
function withoutCenters(features: JsonObject[], { notes }: Remarks): JsonObject[] {
  const roleOf = ({ properties }: JsonObject): unknown =>
    isObject(properties) && "site" in properties && properties.role;
  const points = features.filter((feature) => roleOf(feature) === "point" || roleOf(feature) === "outlier");
  const centers = features.filter((feature) => roleOf(feature) === "center").length;
  if (points.length === 0 || centers === 0 || points.length + centers < features.length) return features;
  notes.push(`The file is a result of siteq. Skipped, as not points: ${count(centers, "center")}.`);
  return points;
}

function refuseShape(geometry: unknown, feature: number): never {
  const type = isObject(geometry) && typeof geometry.type === "string" ? quote(geometry.type) : "shape with no type";
  throw new InputError(`Feature ${feature} is a ${type} that marks no single place. Give a point or a polygon.`);
}
