/** The input's columns, to be written after a result's own. */
import { Instance } from "../../shared/instance.js";
import type { Data, InputColumns } from "../../shared/schema/data.js";

export interface KeptColumn {
  name: string;
  /** The cell as the input wrote it. */
  text(point: number): string | number | null;
  /** The same, but a number if the column holds numbers. */
  value(point: number): string | number | null;
}

/**
 * The columns of `data.source`, or failing those the fields of the points. A name that is in `taken` gets the prefix
 * `input_`. Letter case does not tell names apart, as it does not in a database or a GIS.
 */
export function keptColumns(
  data: Data,
  instance: Instance,
  taken: readonly string[],
  hasGeometry = false,
): KeptColumn[] {
  const given = data.source?.columns;
  const needsCoordinates = !hasGeometry && (!given || given.addCoordinates);
  const columns = [
    ...(needsCoordinates ? coordinateColumns(instance) : []),
    ...(given ? sourceColumns(given) : amountColumns(data)),
  ];
  return renamed(columns, taken);
}

export function renamed<Column extends { name: string }>(columns: Column[], taken: readonly string[]): Column[] {
  const used = new Set(taken);
  const turns = new Map<string, number>();
  const wanted = new Set(columns.map(({ name }) => name.toLowerCase()));
  return columns.map((column) => {
    let { name } = column;
    // A new name must not take the one that a later column has already.
    const clashes = (): boolean =>
      used.has(name.toLowerCase()) || (name !== column.name && wanted.has(name.toLowerCase()));
    for (let turn = turns.get(name.toLowerCase()) ?? 1; clashes(); turn++) {
      name = `input_${column.name}${turn > 1 ? `_${turn}` : ""}`;
      turns.set(column.name.toLowerCase(), turn + 1);
    }
    used.add(name.toLowerCase());
    return { ...column, name };
  });
}

function computed(name: string, value: (point: number) => number | null): KeptColumn {
  return { name, text: value, value };
}

function sourceColumns({ names, rows, numeric }: InputColumns): KeptColumn[] {
  const numbers = new Set(numeric);
  return names.map((name, column) => {
    const text = (point: number): string | null => rows[point][column] || null;
    const number = (point: number): string | number | null => {
      const cell = text(point);
      return cell !== null && Number.isFinite(Number(cell)) ? Number(cell) : cell;
    };
    return { name, text, value: numbers.has(column) ? number : text };
  });
}

/** Columns for the coordinates of the places that `positionOf` gives. */
export function coordinateColumns(
  instance: Instance,
  positionOf = (point: number): readonly number[] | null => instance.pointCoordinates(point),
): KeptColumn[] {
  const axis = (name: string, at: number): KeptColumn => computed(name, (place) => positionOf(place)?.[at] ?? null);
  const position = positionOf(0) ?? [];
  if (instance.geographic && position.length > 0) return [axis("lat", 1), axis("lon", 0)];
  return position.map((_, at) => axis(position.length > 3 ? `x${at + 1}` : "xyz"[at], at));
}

/** As the input gave them, and so without `volumeScale`. */
function amountColumns(data: Data): KeptColumn[] {
  const given = new Instance(data);
  const own = (["demand", "weight"] as const)
    .filter((field) => data.points?.some((point) => field in point))
    .map((field) => computed(field, (point) => given[field](point)));
  return [...own, ...given.kinds.map((kind) => computed(kind, (point) => given.demand(point, kind)))];
}
