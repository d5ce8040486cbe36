/** Puts places on a plane, for the SVG and the dashboard. y points up. */
import type { Instance } from "../../shared/instance.js";
import { decodePolygons } from "../polygons/encoding.js";
import { mapShape, type Shape } from "../polygons/shapes.js";
import { principalPlane } from "./principal-axes.js";

export type Position = [x: number, y: number];

export interface Layout {
  /** x and y of each point in turn. */
  points: Float64Array;
  /** The same for the sites; `null` if they have no coordinates. */
  sites: Float64Array | null;
  /** Each point's polygons, if the data has any. */
  shapes?: Shape[];
  bounds: { left: number; right: number; bottom: number; top: number };
  /** For a map, the longitude at x = 0. The plane is then Mercator's, in radians. */
  meridian: number | null;
  /** How more than two dimensions were flattened. */
  caption: string | null;
}

/** Screen x = `x` + `scale` · plane x, and screen y = `y` − `scale` · plane y. */
export interface View {
  x: number;
  y: number;
  scale: number;
}

type Projection = Pick<Layout, "meridian" | "caption"> & { project(coordinates: readonly number[]): Position };

export const RADIANS = Math.PI / 180;
/** Latitudes are clamped to this, because the Mercator projection puts the poles infinitely far away. */
const LAST_LATITUDE = 85;

/** `null` if the points have no coordinates. */
export function layOut(instance: Instance): Layout | null {
  const points = gather(instance.pointCount, (point) => instance.pointCoordinates(point));
  if (!points) return null;
  const sites = instance.sitesArePoints ? null : gather(instance.siteCount, (site) => instance.siteCoordinates(site));
  const { project, meridian, caption } = projectionOf(points.concat(sites ?? []), instance.geographic);
  const bounds = { left: Infinity, right: -Infinity, bottom: Infinity, top: -Infinity };
  const include = ([x, y]: Position): Position => {
    bounds.left = Math.min(bounds.left, x);
    bounds.right = Math.max(bounds.right, x);
    bounds.bottom = Math.min(bounds.bottom, y);
    bounds.top = Math.max(bounds.top, y);
    return [x, y];
  };
  const flatten = (places: (readonly number[])[]): Float64Array => {
    const flat = new Float64Array(2 * places.length);
    places.forEach((place, index) => {
      const [x, y] = include(project(place));
      flat[2 * index] = x;
      flat[2 * index + 1] = y;
    });
    return flat;
  };
  const flat = flatten(points);
  // A polygon at the map's edge stays in one piece, on the side of its point.
  const beside = (point: number, [x, y]: Position): Position =>
    meridian === null ? [x, y] : [x - 2 * Math.PI * Math.round((x - flat[2 * point]) / (2 * Math.PI)), y];
  const polygons = points[0].length === 2 ? instance.polygons : undefined;
  const shapes =
    polygons &&
    decodePolygons(polygons).map((shape, point) =>
      mapShape(shape, (corner) => include(beside(point, project(corner)))),
    );
  return {
    points: flat,
    ...(shapes && { shapes }),
    sites: instance.sitesArePoints ? flat : sites && flatten(sites),
    bounds,
    meridian,
    caption,
  };
}

/** The view that shows everything in a box, undistorted, with a margin around it. */
export function fitView({ bounds, meridian }: Layout, width: number, height: number, margin: number): View {
  const { left, right, bottom, top } = bounds;
  const fitted = Math.min((width - 2 * margin) / (right - left), (height - 2 * margin) / (top - bottom));
  const scale = Number.isFinite(fitted) ? fitted : width / (meridian === null ? 2 : 0.2);
  return { x: width / 2 - scale * (left / 2 + right / 2), y: height / 2 + scale * (bottom / 2 + top / 2), scale };
}

export function wrapDegrees(longitude: number): number {
  return Math.abs(longitude) <= 180 ? longitude : longitude - 360 * Math.round(longitude / 360);
}

export function mercatorY(latitude: number): number {
  return Math.asinh(Math.tan(Math.max(-LAST_LATITUDE, Math.min(LAST_LATITUDE, latitude)) * RADIANS));
}

function gather(count: number, at: (index: number) => readonly number[] | null): (readonly number[])[] | null {
  const places = Array.from({ length: count }, (_, index) => at(index));
  return places.every((place) => place !== null) ? places : null;
}

function projectionOf(places: (readonly number[])[], geographic: boolean): Projection {
  if (geographic) {
    const meridian = middleMeridian(places);
    return {
      meridian,
      caption: null,
      project: ([lon, lat]) => [wrapDegrees(lon - meridian) * RADIANS, mercatorY(lat)],
    };
  }
  const dimensions = places[0].length;
  if (dimensions <= 2) return { meridian: null, caption: null, project: ([x, y = 0]) => [x, y] };
  const { project, explainedVariance } = principalPlane(places.length, (index) => places[index]);
  const caption = `${dimensions} dimensions on their two principal axes, with ${Math.floor(100 * explainedVariance)}% of the variance`;
  return { meridian: null, caption, project };
}

/**
 * The map's central longitude. It is opposite the widest gap between places, so those across the date line stay
 * together.
 */
function middleMeridian(places: (readonly number[])[]): number {
  const longitudes = Float64Array.from(places, ([lon]) => wrapDegrees(lon)).sort();
  const last = longitudes[longitudes.length - 1];
  let gap = { from: last, width: longitudes[0] + 360 - last };
  // Places that are spread around the whole world get the usual map, centered on Greenwich.
  const worthTurning = gap.width + 20;
  for (let at = 1; at < longitudes.length; at++) {
    const width = longitudes[at] - longitudes[at - 1];
    if (width > Math.max(gap.width, worthTurning)) gap = { from: longitudes[at - 1], width };
  }
  return wrapDegrees(gap.from + gap.width / 2 + 180);
}
