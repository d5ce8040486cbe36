/** Chooses a table's coordinate columns, and finds the columns that a user names. */
import { InputError } from "../../shared/errors.js";
import type { FileChoices } from "../../shared/schema/file.js";
import { isFilled } from "./grid.js";
import { isNumeric, numberPreferring } from "./numbers.js";
import { cellsOf, isCounting, type Table } from "./table.js";
import { type Axis, axisColumns, namesNoPosition } from "./vocabulary.js";
import { keyOf, quote, quoteAll } from "./words.js";

/** With `geographic`, the columns are latitude and longitude, in that order. */
export interface Position {
  columns: number[];
  geographic: boolean;
}

const SAMPLE_ROWS = 200;
/** In fewer rows, 1, 2, 3, … beside one other column is more likely a toy example than an index. */
const CONVINCING_COUNT = 10;
/** Whole numbers that spread this many times wider than another column would decide every distance. */
const SUSPICIOUS_SPREAD = 100;

/** A column by its name, loosely spelled, or by its number from 1. */
export function findColumn({ names }: Table, wanted: string, flag: string): number {
  const name = wanted.trim().normalize();
  if (names.includes(name)) return names.indexOf(name);
  const key = keyOf(name);
  const loose = names.findIndex((other) => key !== "" && keyOf(other) === key);
  const column = loose >= 0 ? loose : Number(/^(?:column)?(\d+)$/.exec(key)?.[1]) - 1;
  if (column >= 0 && column < names.length) return column;
  throw new InputError(`${flag} names the column ${quote(wanted)}, but the columns are ${quoteAll(names)}.`);
}

export function findColumns(table: Table, list: string, flag: string): number[] {
  const names = table.names.includes(list) ? [list] : list.split(",");
  const columns = names.map((name) => findColumn(table, name, flag));
  if (new Set(columns).size < columns.length) throw new InputError(`${flag} names a column twice.`);
  return columns;
}

export function isNone({ names }: Table, choice: string): boolean {
  return choice === "" || (choice === "none" && !names.includes(choice));
}

export function holdsNumbers(table: Table, column: number): boolean {
  const filled = cellsOf(table.rows.slice(0, SAMPLE_ROWS), column).filter(isFilled);
  return filled.length > 0 && 2 * filled.filter(isNumeric).length >= filled.length;
}

/** The position that the user, the format or the column names give. */
export function namedPosition(table: Table, choices: FileChoices): Position | undefined {
  const given = [choices.coords, choices.lat, choices.lon].some((choice) => choice !== undefined);
  const { coords, lat, lon } = given ? choices : (table.geometry ?? {});
  if (coords !== undefined) {
    if ((lat ?? lon) !== undefined) throw new InputError("Give --coords, or --lat and --lon, but not both.");
    return positionOf(table, findColumns(table, coords, "--coords"));
  }
  const latitude = lat === undefined ? axisColumns(table.names, "lat") : [findColumn(table, lat, "--lat")];
  const longitude = lon === undefined ? axisColumns(table.names, "lon") : [findColumn(table, lon, "--lon")];
  if (latitude.length > 0 && longitude.length > 0 && (given || latitude[0] !== longitude[0])) {
    const columns = [only(table, latitude, "latitude", "--lat"), only(table, longitude, "longitude", "--lon")];
    if (columns[0] === columns[1]) throw new InputError("--lat and --lon name the same column.");
    return { columns, geographic: true };
  }
  const [x, y, z] = (["x", "y", "z"] satisfies Axis[]).map((axis) => axisColumns(table.names, axis));
  if (!given && x.length > 0 && y.length > 0 && x[0] !== y[0]) {
    const axes = z.length > 0 && holdsNumbers(table, z[0]) ? [x, y, z] : [x, y];
    return { columns: axes.map((found, axis) => only(table, found, "xyz"[axis], "--coords")), geographic: false };
  }
  const lone = [...latitude, ...longitude].find((column) => given || holdsNumbers(table, column));
  if (lone === undefined) return undefined;
  const [has, lacks] = latitude.includes(lone) ? ["latitude", "longitude"] : ["longitude", "latitude"];
  throw new InputError(
    `${quote(table.names[lone])} is a ${has}, but none of ${quoteAll(table.names)} is named as a ${lacks}. ` +
      "Choose the columns with --lat and --lon, or with --coords.",
  );
}

/** Every column of numbers that has no other use, unless one of them may well be something else. */
export function guessPosition(table: Table, taken: number[]): Position {
  const { names, header, rows } = table;
  const numeric = [...names.keys()].filter((column) => !taken.includes(column) && holdsNumbers(table, column));
  let columns = numeric.filter((column) => !header || !namesNoPosition(header[column] ?? ""));
  const indexes = columns.filter((column) => rows.length > 2 && isCounting(cellsOf(rows, column)));
  if (columns.length - indexes.length >= 2 || rows.length >= CONVINCING_COUNT) {
    columns = columns.filter((column) => !indexes.includes(column));
  }
  if (columns.length === 0 || (columns.length === 1 && names.length > 1 && keyOf(names[columns[0]]) !== "x")) {
    throw new InputError(
      `No coordinates were found among the columns ${quoteAll(names)}. ` +
        "Name them lat and lon, or x and y, or choose them with --coords.",
    );
  }
  const doubtful = columns.length > 2 || header ? countLike(table, columns) : undefined;
  if (doubtful === undefined) return { columns, geographic: false };
  throw new InputError(
    `${quote(names[doubtful])} holds whole numbers unlike the other columns, so it may be a count or a code. ` +
      `Choose the coordinates with --coords, from ${quoteAll(numeric.map((column) => names[column]))}.`,
  );
}

/** Two columns named for latitude and longitude are those, in whichever order they are given. */
function positionOf(table: Table, columns: number[]): Position {
  const names = columns.map((column) => table.names[column]);
  const [[lat], [lon]] = [axisColumns(names, "lat"), axisColumns(names, "lon")];
  const geographic = columns.length === 2 && lat + lon === 1;
  return { columns: geographic ? [columns[lat], columns[lon]] : columns, geographic };
}

function only(table: Table, columns: number[], meaning: string, flag: string): number {
  if (columns.length === 1) return columns[0];
  const names = quoteAll(columns.map((column) => table.names[column]));
  throw new InputError(`Several columns could be the ${meaning}: ${names}. Choose with ${flag}.`);
}

/** A column of whole numbers beside columns of fractions, or one that dwarfs the others. */
function countLike(table: Table, columns: number[]): number | undefined {
  const sample = table.rows.slice(0, SAMPLE_ROWS);
  const shapes = columns.map((column) => {
    const cells = cellsOf(sample, column).filter(isNumeric);
    const values = cells.map((cell) => numberPreferring(cell, "."));
    return { column, whole: values.every(Number.isInteger), spread: Math.max(...values) - Math.min(...values) };
  });
  const narrowest = Math.min(...shapes.map(({ spread }) => spread || Infinity));
  const besideFractions = columns.length > 2 && shapes.some(({ whole }) => !whole);
  return shapes.find(({ whole, spread }) => whole && (besideFractions || spread > SUSPICIOUS_SPREAD * narrowest))
    ?.column;
}
