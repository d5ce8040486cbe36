/** Turns the text of a .prj file into a conversion to longitude and latitude, if every part of it is known. */
import proj4 from "proj4";
import { ANGLES, type Definition, defineProjection, LENGTHS, PARAMETERS, type Parameters } from "./projections.js";
import { childOf, childrenOf, nameOf, numberOf, parseWkt, type WktNode } from "./wkt.js";

export interface Conversion {
  /** Whether the system is other than degrees from Greenwich. */
  isProjected: boolean;
  /** Set for an old datum whose shift to WGS 84 is not known. */
  unshiftedDatum?: string;
  /** Longitude and latitude. */
  convert(position: number[]): number[];
  /** The reverse of `convert`. */
  revert(place: number[]): number[];
  /** Whether a position converts, and converts back to itself. */
  holds(position: number[]): boolean;
}

export interface System {
  name: string;
  conversion?: Conversion;
}

const GEOGRAPHIC = /^(?:GEOGCS|(?:BASE)?GEO[GD]CRS)$/;
const PROJECTED = /^PROJC(?:S|RS)$/;
const UNIT = /^(?:ANGLE|LENGTH|SCALE)?UNIT$/;
const DEGREE = Math.PI / 180;
const WGS_84_RADIUS = 6_378_137;
/** In metres. The ellipsoids of Earth differ by less. */
const EARTH_TOLERANCE = 25_000;
const ROUND_TRIP_METRES = 5;
/** Some programs write Web Mercator as the Mercator of the ellipsoid, and only its name tells. */
const WEB_MERCATOR = /pseudomercator|webmercator|googlemaps|popularvisuali/;

export function readPrj(text: string): System {
  const root = parseWkt(text);
  const node = /^COMP/.test(root?.keyword ?? "") ? root?.children[0] : root;
  const name = node?.values[0] ?? text;
  try {
    return { name, conversion: node ? conversionOf(node) : ownConversion(text) };
  } catch {
    // proj4 throws at values that make no projection.
    return { name };
  }
}

/** Text in the terms of proj4 itself, or one of the few codes that it knows. */
function ownConversion(text: string): Conversion | undefined {
  if (!/^(?:\+proj=|EPSG:\d+$)/.test(text)) return undefined;
  return conversionBy(text, !/longlat|^EPSG:4(?:326|269)$/.test(text), 1);
}

function conversionOf(node: WktNode): Conversion | undefined {
  const isProjected = PROJECTED.test(node.keyword);
  const base = isProjected ? childOf(node, GEOGRAPHIC) : GEOGRAPHIC.test(node.keyword) ? node : undefined;
  const datum = childOf(base, /^(?:DATUM|ENSEMBLE)$/);
  const ellipsoid = childOf(datum, /^(?:SPHEROID|ELLIPSOID)$/);
  const a = numberOf(ellipsoid) * (unitOf(ellipsoid) ?? 1);
  const rf = numberOf(ellipsoid, 2);
  if (!base || !(Math.abs(a - WGS_84_RADIUS) < EARTH_TOLERANCE) || !(rf === 0 || rf > 250)) return undefined;
  const degrees = inDegrees(unitOf(base) ?? DEGREE);
  const meridian = meridianOf(childOf(base, /^PRIMEM$/));
  const shift = shiftOf(datum as WktNode, a, rf);
  const isOld = Math.abs(a - WGS_84_RADIUS) > 2;
  const unshifted = !shift && isOld ? { unshiftedDatum: datum?.values[0] } : {};
  const earth: Definition = { a, ...(rf === 0 ? { b: a } : { rf }), towgs84: shift };
  if (!isProjected) {
    if (!Number.isFinite(meridian) || !(degrees > 0) || childOf(base, /^CS$/)?.values[0] === "Cartesian")
      return undefined;
    const own = conversionBy(textOf({ proj: "longlat", ...earth }), degrees !== 1 || meridian !== 0, 1);
    const fromGreenwich = ([x, y]: number[]): number[] => [x * degrees + meridian, y * degrees];
    return {
      ...own,
      ...unshifted,
      convert: (position) => (shift ? own.convert(fromGreenwich(position)) : fromGreenwich(position)),
      revert(place: number[]): number[] {
        const [x, y] = shift ? own.revert(place) : place;
        return [(x - meridian) / degrees, y / degrees];
      },
      // A stray value is refused later, by its feature.
      holds: () => true,
    };
  }
  const metres = unitOf(node) ?? Number.NaN;
  const holder = childOf(node, /^CONVERSION$/) ?? node;
  const parameters = parametersOf(holder, degrees, metres);
  if (!parameters || !(metres > 0) || !Number.isFinite(meridian)) return undefined;
  const method = nameOf(childOf(holder, /^(?:PROJECTION|METHOD)$/));
  const isWeb = method.startsWith("mercator") && WEB_MERCATOR.test(nameOf(node));
  const lon_0 = (parameters.lon_0 ?? 0) + meridian;
  const defined = defineProjection(isWeb ? "mercatorauxiliarysphere" : method, { ...parameters, lon_0 });
  if (!defined || !hasUsualAxes(node, defined)) return undefined;
  // The cadastral grids that count from Ferro point south and west, which Esri's text leaves out.
  if (defined.proj === "cass" && meridian !== 0) return undefined;
  const { sphere, ...definition } = defined;
  const text = textOf({ ...definition, ...(sphere ? { a, b: a } : earth), to_meter: metres });
  return { ...conversionBy(text, true, metres), ...unshifted };
}

function conversionBy(definition: string, isProjected: boolean, metres: number): Conversion {
  const converter = proj4(definition);
  const attempt = (step: () => number[]): number[] => {
    try {
      return step();
    } catch {
      return [Number.NaN, Number.NaN];
    }
  };
  const convert = ([x, y]: number[]): number[] => attempt(() => converter.inverse([x, y], true));
  const holds = (position: number[]): boolean => {
    const place = convert(position);
    const [x, y] = forward(place);
    return Math.abs(place[1]) <= 90 && Math.hypot(x - position[0], y - position[1]) * metres < ROUND_TRIP_METRES;
  };
  const forward = ([x, y]: number[]): number[] => attempt(() => converter.forward([x, y], true));
  const revert = (place: number[]): number[] => {
    // The two directions differ by up to some millimetres, and a second round trip measures by how much.
    const first = forward(place);
    return forward(convert(first)).map((again, axis) => 2 * first[axis] - again);
  };
  return { isProjected, convert, revert, holds };
}

function textOf(definition: Definition): string {
  return Object.entries(definition)
    .filter(([, value]) => value !== undefined)
    .map(([name, value]) => (value === true ? `+${name}` : `+${name}=${value}`))
    .join(" ");
}

/** The metres or radians in a node's unit, which the newer text gives with each axis. */
function unitOf(node: WktNode | undefined): number | undefined {
  const unit = childOf(node, UNIT) ?? childOf(childOf(node, /^AXIS$/), UNIT);
  return unit && numberOf(unit);
}

/** Files round the radians in a degree. */
function inDegrees(radians: number): number {
  return Math.abs(radians / DEGREE - 1) < 1e-6 ? 1 : radians / DEGREE;
}

/** Programs write a prime meridian in degrees whatever the system's unit is, except that some give Paris in grads. */
function meridianOf(node: WktNode | undefined): number {
  if (!node) return 0;
  const value = numberOf(node);
  const isGrads = Math.abs(value - 2.5969213) < 1e-6;
  return value * inDegrees(unitOf(node) ?? (isGrads ? 0.9 * DEGREE : DEGREE));
}

/** The datum's shift to WGS 84, from the file or from the table of proj4. */
function shiftOf(datum: WktNode, a: number, rf: number): string | undefined {
  const name = datum.values[0].replace(/[^\w()-]+/g, "_");
  const text = `GEOGCS["",DATUM["${name}",SPHEROID["",${a},${rf}]],PRIMEM["Greenwich",0],UNIT["Degree",${DEGREE}]]`;
  const given = childOf(datum, /^TOWGS84$/)?.values;
  const shift = given ?? (new proj4.Proj(text) as { datum_params?: unknown[] }).datum_params;
  const numbers = shift?.map(Number) ?? [];
  return numbers.every(Number.isFinite) && numbers.some(Boolean) ? numbers.join() : undefined;
}

function parametersOf(holder: WktNode, degrees: number, metres: number): Parameters | undefined {
  const parameters: Parameters = {};
  for (const node of childrenOf(holder, /^PARAMETER$/)) {
    const name = (Object.keys(PARAMETERS) as (keyof Parameters)[]).find((own) => PARAMETERS[own].test(nameOf(node)));
    const unit = unitOf(node);
    if (!name || name in parameters) return undefined;
    const angle = unit === undefined ? degrees : inDegrees(unit);
    parameters[name] =
      numberOf(node) * (ANGLES.includes(name) ? angle : (unit ?? (LENGTHS.includes(name) ? metres : 1)));
  }
  return Object.values(parameters).every(Number.isFinite) ? parameters : undefined;
}

/** A shapefile has the east before the north, in whichever order its system lists them. */
function hasUsualAxes(node: WktNode, { axis, lat_0 }: Definition): boolean {
  const directions = childrenOf(node, /^AXIS$/).map(({ values }) => `${values[1]}`.toLowerCase());
  const [first, second] = directions;
  // At a pole, both axes run along meridians.
  if (directions.length === 0 || (Math.abs(Number(lat_0)) === 90 && first === second)) return true;
  return axis === "wsu" ? first === "west" && second === "south" : [first, second].sort().join() === "east,north";
}
