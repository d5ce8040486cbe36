/** Candidate sites on a grid over the points. Its lines are multiples of the spacing, so half of it keeps every site. */
import { InputError } from "../../shared/errors.js";
import { Instance } from "../../shared/instance.js";
import { describeLimit, type Limits } from "../../shared/limits.js";
import { type Data, dataSchema, type SiteObject, type Unit } from "../../shared/schema/data.js";
import { EARTH_RADIUS } from "../../shared/task.js";
import { parseShape } from "../../shared/validate/shape.js";
import type { Remarks } from "./report.js";
import { count } from "./words.js";

type Span = [least: number, most: number];

interface Grid {
  /** `Infinity` if it is known to be above `most`. */
  size(most: number): number;
  sites(): SiteObject[];
  /** The longest side of the box around the points, in the unit of the spacing. */
  extent: number;
}

const AXES = "xyz";
const RADIANS_PER_DEGREE = Math.PI / 180;
/** A point that lies on a line but for rounding needs no further line. */
const ON_A_LINE = 1e-9;

function spanOf(values: number[]): Span {
  return [values.reduce((a, b) => Math.min(a, b)), values.reduce((a, b) => Math.max(a, b))];
}

/** The shortest arc that holds them all. Across the date line it ends above 180. */
function arcOf(longitudes: number[]): Span {
  const sorted = Float64Array.from(longitudes, wrapped).sort();
  let arc: Span = [sorted[0], sorted[sorted.length - 1]];
  for (let at = 1; at < sorted.length; at++) {
    if (sorted[at - 1] + 360 - sorted[at] < arc[1] - arc[0]) arc = [sorted[at], sorted[at - 1] + 360];
  }
  return arc;
}

function wrapped(longitude: number): number {
  return Math.abs(longitude) <= 180 ? longitude : longitude - 360 * Math.round(longitude / 360);
}

function lineCount([least, most]: Span, step: number): number {
  const lines = Math.ceil(most / step - ON_A_LINE) - Math.floor(least / step + ON_A_LINE) + 1;
  // Lines that are too close to tell apart cannot be counted.
  return Math.max(-least, most) / step < 1e12 ? lines : Infinity;
}

/** The multiples of `step` from the last before the span to the first after it. */
function linesOver(span: Span, step: number): number[] {
  const first = Math.floor(span[0] / step + ON_A_LINE);
  return Array.from({ length: lineCount(span, step) }, (_, at) => Number(((first + at) * step).toPrecision(14)));
}

function planarGrid(positions: (readonly number[])[], spacing: number): Grid {
  const spans = positions[0].map((_, axis) => spanOf(positions.map((position) => position[axis])));
  const crossed = (starts: number[][], span: Span): number[][] => {
    const lines = linesOver(span, spacing);
    return starts.flatMap((start) => lines.map((line) => [...start, line]));
  };
  return {
    extent: Math.max(...spans.map(([least, most]) => most - least)),
    size: (): number => spans.reduce((size, span) => size * lineCount(span, spacing), 1),
    sites: (): SiteObject[] =>
      spans.reduce(crossed, [[]]).map((coords) => ({
        id: coords.map((value, axis) => `${AXES[axis]}${value}`).join(" "),
        coords,
      })),
  };
}

/** Each row has a step of longitude of its own, so that the sites are as far apart in the north as in the south. */
function geographicGrid(positions: (readonly number[])[], spacing: number, unit: Unit): Grid {
  const step = spacing / EARTH_RADIUS[unit] / RADIANS_PER_DEGREE;
  const arc = arcOf(positions.map(([lon]) => lon));
  const band = spanOf(positions.map(([, lat]) => lat));
  const shrink = (lat: number): number => Math.cos(lat * RADIANS_PER_DEGREE);
  const rows = (): number[] => [...new Set(linesOver(band, step).map((lat) => Math.max(-90, Math.min(90, lat))))];
  const rowAt = (lat: number): number[] =>
    step >= 180 * shrink(lat)
      ? [arc[0]]
      : linesOver(arc, step / shrink(lat)).filter((lon, _, [first]) => lon < first + 360 - step / 2);
  const decimals = Math.min(12, Math.max(2, Math.ceil(-Math.log10(step)) + 1));
  const written = (degrees: number, letters: string): string =>
    Math.abs(degrees).toFixed(decimals) + letters[Number(degrees < 0)];
  const rounded = (degrees: number): number => Number(degrees.toFixed(Math.max(6, decimals)));
  const widest = shrink(Math.max(band[0], Math.min(band[1], 0)));
  return {
    extent: (spacing / step) * Math.max(band[1] - band[0], widest * (arc[1] - arc[0])),
    size: (most: number): number =>
      lineCount(band, step) > most
        ? Infinity
        : rows().reduce((sum, lat) => sum + lineCount(arc, step / shrink(lat)), 0),
    sites: (): SiteObject[] =>
      rows().flatMap((lat) =>
        rowAt(lat)
          .map(wrapped)
          .map((lon) => ({ id: `${written(lat, "NS")} ${written(lon, "EW")}`, lat: rounded(lat), lon: rounded(lon) })),
      ),
  };
}

function positionsOf({ points }: Data): { positions: (readonly number[])[]; geographic: boolean } {
  const instance = new Instance(parseShape(dataSchema, { points }));
  const positions = Array.from({ length: instance.pointCount }, (_, point) => instance.pointCoordinates(point) ?? []);
  const dimensions = positions[0]?.length ?? 0;
  if (dimensions === 0 || positions.some(({ length }) => length !== dimensions)) {
    throw new InputError("--site-grid needs the same coordinates for every point.");
  }
  if (dimensions > AXES.length) {
    throw new InputError(`--site-grid is for up to ${AXES.length} coordinates, and the points have ${dimensions}.`);
  }
  return { positions, geographic: instance.geographic };
}

/** For latitude and longitude the spacing is in `unit`, and otherwise in the unit of the coordinates. */
export function gridSites(data: Data, spacing: number, unit: Unit, limits: Limits, told: Remarks): SiteObject[] {
  const { positions, geographic } = positionsOf(data);
  const grid = geographic ? geographicGrid(positions, spacing, unit) : planarGrid(positions, spacing);
  const length = (value: number): string => `${Number(value.toPrecision(6))}${geographic ? ` ${unit}` : ""}`;
  const spread = `the points spread over ${length(Number(grid.extent.toPrecision(3)))}`;
  if (!(grid.size(limits.points) <= limits.points)) {
    throw new InputError(
      `A spacing of ${length(spacing)} makes too many sites, as ${spread}; ${describeLimit(limits, "points")}. ` +
        "Give --site-grid a wider spacing.",
      [],
      413,
    );
  }
  const sites = grid.sites();
  told.notes.push(`Laid a grid of ${count(sites.length, "site")}, ${length(spacing)} apart.`);
  if (spacing > grid.extent && grid.extent > 0) {
    told.warnings.push(
      `The grid's sites are ${length(spacing)} apart, but ${spread}. Give --site-grid a finer spacing.`,
    );
  }
  return sites;
}
