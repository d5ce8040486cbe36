/** Judges a coordinate system that is given only by its code, as in GeoJSON's `crs` and PostGIS's SRID. */
import { fitsDegrees } from "../geometry.js";
import type { Remarks } from "../report.js";
import { quote } from "../words.js";

/** The EPSG codes from 4000 to 4999 are nearly all systems of degrees, as are these newer national ones. */
const DEGREES = /CRS:?(?:84|83|27)h?$|WGS ?84$|\b(?:4\d{3}|3824|3906|5[23]4\d|631[89]|6668|6706|784[34]|905[3-7])$/i;
/** These count in grads, or from a meridian other than Greenwich. */
const OTHER_ANGLES = /\b(?:48[01]\d|482[01]|490[1-4]|5229|804[23])$/;
const WEB_MERCATOR = /\b(?:3857|3785|900913|102100|102113)$/;
/** The other cylindrical projections of the world, or of an ocean. */
const STRETCHING = /\b(?:3349|3395|3752|3786|3832|3994|408[78]|3266[23]|5400[1-4]|41001)$/;

/** Whether `[x, y]` positions are planar. `subject` starts a sentence, and `system` is absent if none is declared. */
export function isPlanar(
  subject: string,
  system: string | undefined,
  positions: number[][],
  { notes, warnings }: Remarks,
): boolean {
  const is = (codes: RegExp): boolean => codes.test(system ?? "");
  if (system === undefined || (is(DEGREES) && !is(OTHER_ANGLES) && !is(STRETCHING))) {
    // A few stray values among degrees are refused later, by their row.
    const far = positions.filter((position) => position.some((value) => Math.abs(value) > 360));
    if (2 * far.length <= positions.length) return false;
    warnings.push(
      "The coordinates are too large for degrees, so they were read as planar. To confirm, set --axes to x,y.",
    );
    return true;
  }
  const planar = `${subject} declares the system ${quote(system)}, so its coordinates were read as planar.`;
  const fix = "Export the file in degrees, or set --axes to x,y.";
  if (is(OTHER_ANGLES)) warnings.push(`${planar} They are angles, but not degrees from Greenwich. ${fix}`);
  else if (fitsDegrees(positions) && positions.some((position) => !position.every(Number.isInteger))) {
    warnings.push(`${planar} They look like degrees. Set --axes to lon,lat if they are, or to x,y if not.`);
  } else if (is(WEB_MERCATOR) || is(STRETCHING)) {
    warnings.push(`${planar} ${is(WEB_MERCATOR) ? "Web Mercator" : "That projection"} stretches distances. ${fix}`);
  } else notes.push(planar);
  return true;
}

/** The system that a `crs` member names. */
export function systemOf(crs: unknown): string | undefined {
  const { name, code } = Object(Object(crs).properties);
  return typeof name === "string" ? name.slice(0, 200) : typeof code === "number" ? `EPSG:${code}` : undefined;
}

export function crsOf(code: number): Record<string, unknown> {
  return { type: "name", properties: { name: `EPSG:${code}` } };
}

/** Distances between planar places mean nothing unless both files have the same system. */
export function otherSystemWarnings(ofSites: unknown, ofPoints: unknown): string[] {
  const [sites, points] = [ofSites, ofPoints].map(systemOf);
  const codeOf = (system: string): string => (WEB_MERCATOR.test(system) ? "3857" : system.replace(/^.*:/, ""));
  if (sites === undefined || points === undefined || codeOf(sites) === codeOf(points)) return [];
  return [`Its system is ${quote(sites)}, but that of the points is ${quote(points)}. Export both in one system.`];
}
