/** The polygons of a table's rows: as the file wrote them, and in the coordinates of the points. */
import { Instance } from "../../../shared/instance.js";
import type { Data, System } from "../../../shared/schema/data.js";
import { decimalsOf } from "../../polygons/encoding.js";
import { boxOf, cornersOf, mapShape, polygonsIn, type Shape } from "../../polygons/shapes.js";
import { geometryIn } from "../cell-shapes.js";
import { SAMPLE_ROWS } from "../columns.js";
import type { Table } from "../table.js";

export interface RowPolygons {
  /** Edges are straight in the file's own system, so neighbours are found in these. */
  written: Shape[];
  /** Absent if the polygons lie elsewhere than the points, and so are in another system. */
  placed?: Shape[];
  /** The system in which the points and polygons were written. */
  system?: System;
}

/** A column of WKT, WKB or GeoJSON polygons. Those that give the position are tried first. */
function polygonColumn({ names, rows }: Table, position: string[]): number | undefined {
  const sample = rows.slice(0, SAMPLE_ROWS);
  return [...position.map((name) => names.indexOf(name)), ...names.keys()].find((column) =>
    sample.some(({ cells }) => polygonsIn(geometryIn(cells[column])?.geometry).length > 0),
  );
}

/** Whether most points lie in or beside their own polygons. */
function liesAtPoints(instance: Instance, shapes: Shape[], order: number[]): boolean {
  let balance = 0;
  for (let point = 0, left = SAMPLE_ROWS; point < shapes.length && left > 0; point++) {
    const position = instance.pointCoordinates(point);
    if (position?.length !== 2) return false;
    if (shapes[point].length === 0) continue;
    const box = boxOf(cornersOf([shapes[point]]));
    const reach = Math.max(box[2] - box[0], box[3] - box[1]);
    const isNear = order.every(
      (axis, at) => position[at] >= box[axis] - reach && position[at] <= box[axis + 2] + reach,
    );
    balance += isNear ? 1 : -1;
    left--;
  }
  return balance > 0;
}

/** `position` names the columns of the points' coordinates. `written` is empty if no row has a polygon. */
export function rowPolygons(table: Table, data: Data, position: string[]): RowPolygons {
  const { rows, system, names } = table;
  const instance = new Instance({ points: data.points });
  const isOfGeometry = table.rowNoun === "Feature" && position.includes(names[0]);
  const isConverted = system?.converted && instance.geographic;
  const withDecimals = (positions: Iterable<number[]>): System | undefined =>
    isConverted ? { ...system, decimals: decimalsOf(positions) } : undefined;
  const asWritten = system && !instance.geographic ? { code: system.code, wkt: system.wkt } : undefined;
  const hasOwn = rows.some(({ geometry }) => geometry);
  const column = hasOwn ? undefined : polygonColumn(table, position);
  const shapes =
    hasOwn || column !== undefined
      ? rows.map((row) => polygonsIn(column === undefined ? row.geometry : geometryIn(row.cells[column])?.geometry))
      : [];
  if (shapes.every(({ length }) => length === 0)) {
    const points = isConverted ? rows.map(({ written }) => (written?.coordinates?.flat() ?? []) as number[]) : [];
    const own = withDecimals(points.filter((point) => point.length > 1 && point.every(Number.isFinite)));
    return { written: [], system: own ?? (isOfGeometry ? asWritten : undefined) };
  }
  const written = hasOwn && system?.converted ? rows.map((row) => polygonsIn(row.written)) : shapes;
  const candidate = instance.geographic ? shapes : written;
  const placed = liesAtPoints(instance, candidate, [0, 1])
    ? candidate
    : liesAtPoints(instance, candidate, [1, 0])
      ? candidate.map((shape) => mapShape(shape, ([x, y]) => [y, x]))
      : undefined;
  return {
    written,
    placed,
    system: withDecimals(cornersOf(written)) ?? (placed === candidate ? asWritten : undefined),
  };
}
