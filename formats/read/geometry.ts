/** Reduces a GeoJSON geometry to one position, and judges whether positions may be degrees. */
import { isObject } from "./json-object.js";

/** As in GeoJSON. */
export interface Geometry {
  type: string;
  coordinates?: unknown[];
  geometries?: Geometry[];
}

export interface Located {
  /** `[x, y]` as written, and empty for an empty geometry. The numbers are not checked. */
  position: unknown[];
  isCentroid: boolean;
}

/** `undefined` for a shape that is not one place, such as a line or several points. */
export function locate(geometry: unknown): Located | undefined {
  if (!isObject(geometry)) return { position: [], isCentroid: false };
  const { type, coordinates, geometries } = geometry;
  if (type === "GeometryCollection" && Array.isArray(geometries)) {
    // KML often pairs a polygon with the point that labels it.
    const points = geometries.filter((part) => part?.type === "Point");
    if (points.length === 1 || geometries.length < 2) return locate(points[0] ?? geometries[0]);
    if (!geometries.every((part) => part?.type === "Polygon")) return undefined;
    return centroidOf(geometries.map((part) => part.coordinates));
  }
  const parts = Array.isArray(coordinates) ? coordinates : [];
  if (type === "Point") return { position: parts.length > 2 ? parts.slice(0, 2) : parts, isCentroid: false };
  // GIS programs often save a layer of points as MultiPoints of one.
  if (type === "MultiPoint" && parts.length <= 1) return locate({ type: "Point", coordinates: parts[0] });
  if (type === "Polygon") return centroidOf([parts]);
  return type === "MultiPolygon" ? centroidOf(parts) : undefined;
}

/** The center of the area. Each polygon's first ring adds to it and its holes subtract, whichever way they turn. */
function centroidOf(polygons: unknown[]): Located | undefined {
  const isRing = (ring: unknown): boolean =>
    Array.isArray(ring) && ring.every((corner) => Number.isFinite(corner?.[0]) && Number.isFinite(corner?.[1]));
  if (!polygons.every((rings) => Array.isArray(rings) && rings.every(isRing))) return undefined;
  const shapes = polygons as number[][][][];
  const origin = shapes[0]?.[0]?.[0];
  if (!origin) return { position: [], isCentroid: false };
  // A shape in degrees that is cut at the date line is joined again.
  const corners = shapes.flat(2);
  const isCut =
    [-180, 180].every((edge) => corners.some(([x]) => Math.abs(x - edge) < 1)) &&
    corners.every(([x]) => Math.abs(x) > 90 && Math.abs(x) <= 180);
  const offset = (x: number): number => x - origin[0] - (isCut ? 360 * Math.round((x - origin[0]) / 360) : 0);
  let [area, sumX, sumY] = [0, 0, 0];
  for (const rings of shapes) {
    for (const [index, ring] of rings.entries()) {
      let [own, ownX, ownY] = [0, 0, 0];
      for (const [at, from] of ring.entries()) {
        const to = ring[(at + 1) % ring.length];
        const [x0, y0, x1, y1] = [offset(from[0]), from[1] - origin[1], offset(to[0]), to[1] - origin[1]];
        const cross = x0 * y1 - x1 * y0;
        own += cross;
        ownX += (x0 + x1) * cross;
        ownY += (y0 + y1) * cross;
      }
      const sign = Math.sign(own) * (index === 0 ? 1 : -1);
      area += sign * own;
      sumX += sign * ownX;
      sumY += sign * ownY;
    }
  }
  const position = area > 0 ? [origin[0] + sumX / (3 * area), origin[1] + sumY / (3 * area)] : origin.slice(0, 2);
  return { position, isCentroid: true };
}

/** Whether every `[x, y]` could be a longitude and a latitude. */
export function fitsDegrees(positions: number[][]): boolean {
  return positions.every(([x, y]) => Math.abs(x) <= 360 && Math.abs(y) <= 90);
}

/**
 * Whether positions look like places on Earth, in either order. They must be in range and have fractions. Made-up and
 * scaled data lies around the origin, so they must also lie away from it, or else span continents in fine digits.
 */
export function looksLikeDegrees(positions: number[][]): boolean {
  const axes = [0, 1].map((axis) => positions.map((position) => position[axis]).filter((value) => value !== 0));
  const reach = axes.map((values) => values.reduce((most, value) => Math.max(most, Math.abs(value)), 0));
  const all = axes.flat();
  if (!(Math.max(...reach) <= 180 && Math.min(...reach) <= 90) || all.every(Number.isInteger)) return false;
  const isFine = all.some((value) => Math.abs(value * 100 - Math.round(value * 100)) > 1e-6);
  const isAway = axes.some((values, axis) => {
    const nearest = values.reduce((least, value) => Math.min(least, Math.abs(value)), Infinity);
    return values.length > 0 && nearest >= (isFine ? 3 : 10) && nearest >= reach[axis] / 4;
  });
  return isAway || (isFine && Math.max(...reach) > 30 && all.some((value) => value < 0));
}
