/** A column that holds both coordinates in each cell, and the order in which it holds them. */
import { InputError } from "../../../shared/errors.js";
import type { FileChoices } from "../../../shared/schema/file.js";
import { type CellShape, shapeOf } from "../cell-shapes.js";
import { sampleOf } from "../columns.js";
import { fitsDegrees } from "../geometry.js";
import { crsOf, isPlanar } from "../systems/codes.js";
import type { Table } from "../table.js";
import { POSITION_WORDS } from "../vocabulary.js";
import { keyOf, quote, quoteAll } from "../words.js";
import type { Position } from "./types.js";

type Axes = NonNullable<FileChoices["axes"]>;

/** Two columns whose first positions are this near, in degrees, describe the same places. */
const SAME_PLACE = 1e-4;

/** The shapes in a column's first rows, if most of its cells are shapes. */
function sampleShapes(table: Table, column: number): CellShape[] {
  const cells = sampleOf(table, column);
  const shapes = cells.map(shapeOf).filter((shape) => shape !== undefined);
  return 2 * shapes.length > cells.length ? shapes.filter(({ values }) => values.length > 0) : [];
}

/** A GeoJSON point inside a record has become a list in a column such as `geometry.coordinates`. */
function isGeometry(name: string, { notation }: CellShape): boolean {
  return notation === "geometry" || notation === "centroid" || (notation === "list" && /\.coordinates$/.test(name));
}

export function findCellPosition(table: Table, axes: Axes | undefined): Position | undefined {
  const found = [...table.names.keys()]
    .map((column) => ({ column, shapes: sampleShapes(table, column) }))
    .filter(({ column, shapes }) => {
      const isNamed = POSITION_WORDS.test(keyOf(table.names[column]));
      const isSure = ({ notation, values }: CellShape): boolean =>
        (notation !== "pair" && notation !== "list") || isNamed || !values.some(Number.isInteger);
      return shapes.some(isSure);
    });
  const points = found.filter(({ shapes }) => shapes[0].notation !== "centroid");
  const [first, ...rest] = points.length > 0 ? points : found;
  if (!first) return undefined;
  const sorted = ({ shapes }: typeof first): number[] => shapes[0].values.toSorted((a, b) => a - b);
  const others = rest.filter((other) =>
    sorted(other).some((value, at) => Math.abs(value - sorted(first)[at]) > SAME_PLACE),
  );
  if (others.length > 0) {
    const names = quoteAll(others.map(({ column }) => table.names[column]));
    table.warnings.push(
      `The places in ${quote(table.names[first.column])} were read, and not those in ${names}. Choose with --coords.`,
    );
  }
  // A geometry's order is fixed by its standard, so it is preferred to a pair that says the same.
  const twin = [first, ...rest].find(
    (own) => !others.includes(own) && isGeometry(table.names[own.column], own.shapes[0]),
  );
  return cellPosition(table, (twin ?? first).column, axes);
}

export function cellPosition(table: Table, column: number, chosen: Axes | undefined): Position | undefined {
  if (sampleShapes(table, column).length === 0) return undefined;
  const parsed = new Map(table.rows.map(({ cells }) => [cells[column], shapeOf(cells[column])]));
  const shapes = [...parsed.values()].filter((shape): shape is CellShape => shape?.values.length === 2);
  const srid = sridOf(table, column, shapes);
  const axes =
    shapes[0].notation === "compass"
      ? "lat,lon"
      : (chosen ?? (srid === undefined ? axesOf(table, column, shapes) : declaredAxes(table, column, shapes, srid)));
  if (srid !== undefined && axes === "x,y") table.crs = crsOf(srid);
  if (shapes.some(({ notation }) => notation === "centroid")) {
    table.notes.push(`The polygons in ${quote(table.names[column])} were read by their centroids.`);
  }
  return {
    columns: [column],
    geographic: axes !== "x,y",
    split: (cell): number[] | undefined =>
      axes === "lon,lat" ? parsed.get(cell)?.values.toReversed() : parsed.get(cell)?.values,
  };
}

function sridOf({ names }: Table, column: number, shapes: CellShape[]): number | undefined {
  const [srid, other] = new Set(shapes.flatMap((shape) => shape.srid ?? []));
  if (other === undefined) return srid;
  throw new InputError(`${quote(names[column])} mixes the systems SRID=${srid} and SRID=${other}. Export it in one.`);
}

/** A system of degrees still has its order checked, as some databases write the latitude first. */
function declaredAxes(table: Table, column: number, shapes: CellShape[], srid: number): Axes {
  const positions = shapes.map(({ values }) => values);
  if (isPlanar(quote(table.names[column]), `EPSG:${srid}`, positions, table)) return "x,y";
  return fitsDegrees(positions) ? "lon,lat" : axesOf(table, column, shapes);
}

/** The order follows from the column's name or the notation's custom, and is checked against the range of the values. */
function axesOf({ names, notes, warnings }: Table, column: number, shapes: CellShape[]): Axes {
  const name = quote(names[column]);
  const key = keyOf(names[column]);
  const mostExceed = (most: number, ...axes: number[]): boolean =>
    2 * shapes.filter(({ values }) => axes.some((axis) => Math.abs(values[axis]) > most)).length > shapes.length;
  const exceeds = (axis: number): boolean => shapes.some(({ values }) => Math.abs(values[axis]) > 90);
  if (mostExceed(180, 0, 1) || (mostExceed(90, 0) && mostExceed(90, 1))) {
    notes.push(`The coordinates in ${name} are too large for degrees, so they were read as planar.`);
    return "x,y";
  }
  const settle = "Set --axes to lat,lon or lon,lat for degrees, or to x,y for a plane.";
  const named = /lat.*(?:lon|lng)/.test(key) ? "lat,lon" : /(?:lon|lng).*lat/.test(key) ? "lon,lat" : undefined;
  if (!named && shapes.every(({ values }) => values.every(Number.isInteger))) {
    warnings.push(`The coordinates in ${name} are whole numbers, and were read as planar. ${settle}`);
    return "x,y";
  }
  const { notation } = shapes[0];
  const isFixed = isGeometry(names[column], shapes[0]);
  const usual = isFixed ? "lon,lat" : (named ?? (notation === "list" || /xy$/.test(key) ? undefined : "lat,lon"));
  const shown = exceeds(0) === exceeds(1) ? undefined : exceeds(0) ? "lon,lat" : "lat,lon";
  const axes = shown ?? usual ?? "lon,lat";
  const isDoubtful = shown
    ? usual !== undefined && usual !== shown && (isFixed || named || !mostExceed(90, 0))
    : !usual;
  const order = `${name} was read as ${axes === "lat,lon" ? "latitude, then longitude" : "longitude, then latitude"}.`;
  if (isDoubtful) warnings.push(`${order} That order is a guess. ${settle}`);
  else if (!isFixed) notes.push(order);
  return axes;
}
