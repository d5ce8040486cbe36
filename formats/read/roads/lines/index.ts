/** The roads of a file of lines, with its columns `oneway` and `speed`. */
import { InputError } from "../../../../shared/errors.js";
import type { Limits } from "../../../../shared/limits.js";
import type { FileChoices } from "../../../../shared/schema/file.js";
import { takesSheet } from "../../choices.js";
import { isMissing, type Row } from "../../grid.js";
import type { Table } from "../../table.js";
import { badCell, isYesNo, marksOf, numberReader, readYesNo } from "../../values.js";
import { count, keyOf, listRows, quote, quoteAll } from "../../words.js";
import { checkVertexCount, KM_IN_A_MILE, Segments, type Speeds, type Streets } from "../streets.js";
import { type LinesFile, noLines, openLayer } from "./shapes.js";
import { Vertices } from "./vertices.js";

const ONE_WAY = /^oneway$/;
const SPEED = /^speed(?:kmh|kph|mph)?$/;
/** The directions that a word opens. Besides OpenStreetMap's words there are Esri's, which say "from" and "to". */
const DIRECTIONS: [word: RegExp, open: Speeds][] = [
  [/^(?:-1|reverse|tf)$/i, [0, 1]],
  [/^ft$/i, [1, 0]],
  [/^(?:b|both|alternating)$/i, [1, 1]],
  [/^reversible$/i, [0, 0]],
];

/** Speeds are read only if `wantsSpeeds` is set. */
export async function lineStreets(file: LinesFile, wantsSpeeds: boolean, limits: Limits): Promise<Streets> {
  const { table, linesOf, isPlanar, crs } = await openLayer(file, limits);
  const { rows, rowNoun, notes, warnings } = table;
  const directionsOf = directionReader(table);
  const speedOf = wantsSpeeds ? speedReader(table, file.decimal) : undefined;
  const segments = new Segments();
  const vertices = new Vertices(segments);
  const vertexAt = (position: unknown, row: Row): number => {
    const [first, second] = Array.isArray(position) ? position : [];
    const [x, y] = file.axes === "lat,lon" ? [second, first] : [first, second];
    const [mostX, mostY] = isPlanar ? [1e15, 1e15] : [360, 90];
    if (typeof x === "number" && typeof y === "number" && Math.abs(x) <= mostX && Math.abs(y) <= mostY)
      return vertices.at(x, y);
    const what = isPlanar ? "a position." : "a longitude and a latitude. If the lines are planar, set --axes to x,y.";
    throw new InputError(
      `${rowNoun} ${row.number} has the vertex ${quote(JSON.stringify(position) ?? "")}, which is not ${what}`,
    );
  };
  const skipped: Row[] = [];
  let vertexCount = 0;
  for (const row of rows) {
    const lines = linesOf(row);
    if (lines.length === 0) {
      skipped.push(row);
      continue;
    }
    const speed = speedOf?.(row) ?? 1;
    const [forward, backward] = directionsOf(row);
    if (forward + backward === 0) continue;
    const speeds: Speeds = [forward * speed, backward * speed];
    for (const line of lines) {
      vertexCount += line.length;
      checkVertexCount(vertexCount, limits);
      const own = line.map((position) => vertexAt(position, row));
      for (let at = 1; at < own.length; at++) segments.add(own[at - 1], own[at], speeds, true);
    }
  }
  if (segments.ends.length === 0) throw noLines();
  notes.push(`Read as roads: ${count(rows.length - skipped.length, "line")}.`);
  if (skipped.length > 0) notes.push(`Skipped, as not lines: ${listRows(rowNoun.toLowerCase(), skipped)}.`);
  const isTable = table.format === "csv" || table.format === "xlsx";
  const takes = {
    axes: true,
    header: isTable,
    // A file that has sheets or layers refuses a name that is none of them.
    sheet: await takesSheet(table.format, file, (sheet) => openLayer({ ...file, sheet }, limits)),
    encoding: !["xlsx", "gpkg", "parquet"].includes(table.format),
    decimal: speedOf !== undefined,
  };
  return { segments, isPlanar, crs, hasSpeeds: speedOf !== undefined, takes, notes, warnings };
}

function columnNamed({ names, notes }: Table, name: RegExp, meaning: string): number | undefined {
  const [column, ...others] = [...names.keys()].filter((own) => name.test(keyOf(names[own])));
  if (others.length > 0) {
    throw new InputError(
      `Several columns could give ${meaning}: ${quoteAll([column, ...others].map((own) => names[own]))}. Keep one.`,
    );
  }
  if (column !== undefined) notes.push(`${quote(names[column])} gives ${meaning}.`);
  return column;
}

/** 1 for each direction that is open. */
function directionReader(table: Table): (row: Row) => Speeds {
  const column = columnNamed(table, ONE_WAY, "the one-way roads");
  if (column === undefined) return () => [1, 1];
  // Beside B for both, as in Geofabrik's shapefiles, F and T are not false and true, but "from" and "to".
  const hasLetters = table.rows.some(({ cells }) => cells[column] === "B");
  return (row) => {
    const cell = row.cells[column];
    if (isMissing(cell)) return [1, 1];
    if (hasLetters && (cell === "F" || cell === "T")) return cell === "F" ? [1, 0] : [0, 1];
    if (isYesNo(cell)) return readYesNo(table, row, column) ? [1, 0] : [1, 1];
    const open = DIRECTIONS.find(([word]) => word.test(`${cell}`))?.[1];
    if (!open) throw badCell(table, row, column, "must be yes, no, or -1 for travel against the drawn direction");
    return open;
  };
}

/** In km/h. */
function speedReader(table: Table, decimal: FileChoices["decimal"]): ((row: Row) => number) | undefined {
  const column = columnNamed(table, SPEED, "the speeds");
  if (column === undefined) {
    const like = table.names.filter((name) => /speed/i.test(name));
    if (like.length > 0) table.notes.push(`Distances are lengths. For minutes, rename ${quote(like[0])} to "speed".`);
    return undefined;
  }
  const read = numberReader(table, decimal, marksOf(table, [column]));
  const factor = keyOf(table.names[column]).endsWith("mph") ? KM_IN_A_MILE : 1;
  return (row) => {
    const speed = read(row, column);
    if (speed > 0) return factor * speed;
    throw badCell(table, row, column, "is not a speed above 0. Correct it, or remove the line if it is closed");
  };
}
