import { InputError } from "../../shared/errors.js";
import { wrapDegrees } from "./layout.js";
import type { Solution } from "./solution.js";

/** The points in the order of the input, then the centers. Planar coordinates are written as they are. */
export function solutionGeoJson({ instance, assignment, centers }: Solution): string {
  const dimensions = instance.pointCoordinates(0)?.length ?? 0;
  if (dimensions < 2 || dimensions > 3) {
    throw new InputError(
      `GeoJSON needs lat and lon, or 2 or 3 coordinates, and these points have ${dimensions || "none"}. Use csv or json.`,
    );
  }
  const feature = (position: readonly number[] | null, properties: object): string => {
    const coordinates = position && instance.geographic ? [wrapDegrees(position[0]), position[1]] : position;
    return JSON.stringify({ type: "Feature", geometry: coordinates && { type: "Point", coordinates }, properties });
  };
  const points = assignment.map((site, point) =>
    feature(instance.pointCoordinates(point), {
      role: site === null ? "outlier" : "point",
      id: instance.pointId(point) ?? point,
      center: site === null ? null : (instance.siteId(site) ?? site),
      distance: site === null ? null : instance.distance(point, site),
      outlier: site === null,
      point,
      site,
    }),
  );
  const sites = centers.map(({ site, id, size, load }) =>
    feature(instance.siteCoordinates(site), { role: "center", id: id ?? site, site, size, load }),
  );
  return `{"type":"FeatureCollection","features":[\n${points.concat(sites).join(",\n")}\n]}\n`;
}
