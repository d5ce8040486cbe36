import { InputError } from "../../shared/errors.js";
import type { Instance } from "../../shared/instance.js";
import type { Data } from "../../shared/schema/data.js";
import type { Center } from "../../shared/schema/result.js";
import { decodeShape } from "../polygons/encoding.js";
import { closed } from "../polygons/shapes.js";
import { keptColumns } from "./kept-columns.js";
import { wrapDegrees } from "./layout.js";
import { rowsInPieces } from "./pieces.js";
import { pointFields } from "./rows.js";
import { type Share, type Solution, sharesOf } from "./solution.js";

/** A point may keep a column named `weight`, which means for it what the property means for a center. */
const OWN_PROPERTIES = ["role", "size", "load", "meanDistance", "maxDistance", "required"];

export function featureOf(position: readonly number[] | null, isGeographic: boolean, properties: object): string {
  const coordinates = position && isGeographic ? [wrapDegrees(position[0]), position[1]] : position;
  return JSON.stringify({ type: "Feature", geometry: coordinates && { type: "Point", coordinates }, properties });
}

export function collectionStart({ source }: Data, isGeographic: boolean): string {
  // Without one of these members, small planar coordinates would be read back as degrees.
  const system = source?.crs ? `"crs":${JSON.stringify(source.crs)},` : isGeographic ? "" : '"planar":true,';
  return `{"type":"FeatureCollection",${system}"features":[\n`;
}

/** The points in the order of the input, with a feature for each part, then the centers. Planar coordinates stay as they are. */
export function* solutionGeoJson(solution: Solution, withPolygons = false): Generator<string> {
  const { data, instance, result, assignment, centers, keepColumns } = solution;
  const [partsOf, hasShare] = [sharesOf(assignment, result.splits), instance.allowsSplits];
  const feature = (position: readonly number[] | null, properties: object): string =>
    featureOf(position, instance.geographic, properties);
  const kept = keepColumns ? keptColumns(data, instance, [...OWN_PROPERTIES, ...pointFields(instance)], true) : [];
  const placeFeature = (point: number, properties: object): string => {
    const rings = withPolygons && instance.polygons ? closed(decodeShape(instance.polygons, point)) : [];
    if (rings.length === 0) return feature(instance.pointCoordinates(point), properties);
    const geometry =
      rings.length > 1 ? { type: "MultiPolygon", coordinates: rings } : { type: "Polygon", coordinates: rings[0] };
    return JSON.stringify({ type: "Feature", geometry, properties });
  };
  const pointFeature = (point: number, { site, share }: Share): string =>
    placeFeature(point, {
      role: site === null ? "outlier" : "point",
      id: instance.pointId(point) ?? point,
      center: site === null ? null : (instance.siteId(site) ?? site),
      distance: site === null ? null : instance.distance(point, site),
      outlier: site === null,
      point,
      site,
      ...(hasShare && { share }),
      ...Object.fromEntries(kept.map(({ name, value }) => [name, value(point)])),
    });
  const centerFeature = ({ site, id, ...figures }: Center): string =>
    feature(instance.siteCoordinates(site), { role: "center", id: id ?? site, site, ...figures });
  const count = assignment.length + centers.length;
  const lineAt = (at: number): string =>
    (at < assignment.length
      ? partsOf(at)
          .map((part) => pointFeature(at, part))
          .join(",\n")
      : centerFeature(centers[at - assignment.length])) + (at < count - 1 ? ",\n" : "\n");
  yield collectionStart(data, instance.geographic);
  for (const lines of rowsInPieces(count, lineAt)) yield lines.join("");
  yield "]}\n";
}

export function checkGeoJson(instance: Instance, withPolygons = false): void {
  if (withPolygons && !instance.polygons) throw new InputError("Polygons were asked for, and the data has none.");
  const dimensions = instance.pointCoordinates(0)?.length ?? 0;
  if (dimensions < 2 || dimensions > 3) {
    throw new InputError(
      `GeoJSON needs lat and lon, or 2 or 3 coordinates, and these points have ${dimensions || "none"}. Use csv or json.`,
    );
  }
}
