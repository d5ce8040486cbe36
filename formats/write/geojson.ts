import { InputError } from "../../shared/errors.js";
import type { Instance } from "../../shared/instance.js";
import { keptColumns } from "./kept-columns.js";
import { wrapDegrees } from "./layout.js";
import { POINT_FIELDS } from "./rows.js";
import type { Solution } from "./solution.js";

/** A point may keep a column named `weight`, which means for it what the property means for a center. */
const OWN_PROPERTIES = ["role", ...POINT_FIELDS, "size", "load", "meanDistance", "maxDistance", "required"];

/** The points in the order of the input, then the centers. Planar coordinates are written as they are. */
export function solutionGeoJson({ data, instance, assignment, centers, keepColumns }: Solution): string {
  checkGeoJson(instance);
  const feature = (position: readonly number[] | null, properties: object): string => {
    const coordinates = position && instance.geographic ? [wrapDegrees(position[0]), position[1]] : position;
    return JSON.stringify({ type: "Feature", geometry: coordinates && { type: "Point", coordinates }, properties });
  };
  const kept = keepColumns ? keptColumns(data, instance, OWN_PROPERTIES, true) : [];
  const points = assignment.map((site, point) =>
    feature(instance.pointCoordinates(point), {
      role: site === null ? "outlier" : "point",
      id: instance.pointId(point) ?? point,
      center: site === null ? null : (instance.siteId(site) ?? site),
      distance: site === null ? null : instance.distance(point, site),
      outlier: site === null,
      point,
      site,
      ...Object.fromEntries(kept.map(({ name, value }) => [name, value(point)])),
    }),
  );
  const sites = centers.map(({ site, id, ...figures }) =>
    feature(instance.siteCoordinates(site), { role: "center", id: id ?? site, site, ...figures }),
  );
  // Without one of these members, small planar coordinates would be read back as degrees.
  const crs = data.source?.crs;
  const system = crs ? `"crs":${JSON.stringify(crs)},` : instance.geographic ? "" : '"planar":true,';
  return `{"type":"FeatureCollection",${system}"features":[\n${points.concat(sites).join(",\n")}\n]}\n`;
}

export function checkGeoJson(instance: Instance): void {
  const dimensions = instance.pointCoordinates(0)?.length ?? 0;
  if (dimensions < 2 || dimensions > 3) {
    throw new InputError(
      `GeoJSON needs lat and lon, or 2 or 3 coordinates, and these points have ${dimensions || "none"}. Use csv or json.`,
    );
  }
}
