/** Writes PROJJSON, in which GeoParquet gives a coordinate system, as the well-known text that says the same. */

const UNITS: Record<string, [keyword: string, factor: number]> = {
  degree: ["ANGLEUNIT", Math.PI / 180],
  metre: ["LENGTHUNIT", 1],
  unity: ["SCALEUNIT", 1],
};
const KEYWORDS: Record<string, string> = { AngularUnit: "ANGLEUNIT", LinearUnit: "LENGTHUNIT", ScaleUnit: "SCALEUNIT" };

function node(keyword: string, name: unknown, ...parts: unknown[]): string {
  const text = `"${String(name ?? "unknown").replaceAll('"', '""')}"`;
  return `${keyword}[${[text, ...parts.filter((part) => part !== undefined)].join()}]`;
}

function listOf(value: unknown): Record<string, unknown>[] {
  return Array.isArray(value) ? value.map(Object) : [];
}

function unitOf(unit: unknown): string | undefined {
  if (typeof unit === "string")
    return Object.hasOwn(UNITS, unit) ? node(UNITS[unit][0], unit, UNITS[unit][1]) : undefined;
  const { type, name, conversion_factor } = Object(unit);
  return unit ? node(KEYWORDS[type] ?? "UNIT", name, Number(conversion_factor)) : undefined;
}

/** A number in the usual unit, or one with a unit of its own. */
function measured(given: unknown, usual: string): [value: number, unit: string | undefined] {
  const { value = given, unit = usual } = Object(given);
  return [Number(value), unitOf(unit)];
}

function datumOf(system: unknown): string[] {
  const { datum, datum_ensemble } = Object(system);
  const { name, ellipsoid, prime_meridian = { name: "Greenwich", longitude: 0 } } = Object(datum ?? datum_ensemble);
  const { name: figure, radius, semi_major_axis = radius, semi_minor_axis, inverse_flattening } = Object(ellipsoid);
  const [[a, unit], [b]] = [measured(semi_major_axis, "metre"), measured(semi_minor_axis, "metre")];
  const flattening = Number(inverse_flattening ?? (b < a ? a / (a - b) : 0));
  return [
    node("DATUM", String(name).replace(/ ensemble$/, ""), node("ELLIPSOID", figure, a, flattening, unit)),
    node("PRIMEM", prime_meridian?.name, ...measured(prime_meridian?.longitude, "degree")),
  ];
}

function axesOf(system: unknown): string[] {
  const { subtype, axis } = Object(system);
  const word = (text: unknown): string => String(text).replace(/\W/g, "");
  const axes = listOf(axis).map(({ name, direction, unit }) => node("AXIS", name, word(direction), unitOf(unit)));
  return [`CS[${word(subtype)},${axes.length}]`, ...axes];
}

/** The horizontal part, without a shift of datum that may be bound to it. */
function horizontal(system: unknown): Record<string, unknown> {
  const { source_crs: unbound = system } = Object(system);
  return listOf(Object(unbound).components)[0] ?? Object(unbound);
}

/** The text is absent for a system that is neither geographic nor projected. */
export function fromProjJson(system: unknown): { code?: string; wkt?: string } {
  const { type, name, base_crs, conversion, coordinate_system, id } = horizontal(system);
  const { authority, code: number } = Object(id);
  const code = authority === undefined ? undefined : `${authority}:${number}`;
  const axes = axesOf(coordinate_system);
  if (type === "GeographicCRS") return { code, wkt: node("GEOGCRS", name, ...datumOf(horizontal(system)), ...axes) };
  if (type !== "ProjectedCRS") return { code };
  const { name: title, method, parameters } = Object(conversion);
  const values = listOf(parameters).map((own) => node("PARAMETER", own.name, Number(own.value), unitOf(own.unit)));
  const base = node("BASEGEOGCRS", Object(base_crs).name, ...datumOf(base_crs));
  const projection = node("CONVERSION", title, node("METHOD", method?.name), ...values);
  return { code, wkt: node("PROJCRS", name, base, projection, ...axes) };
}
