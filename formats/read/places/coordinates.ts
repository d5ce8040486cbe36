/** Reads each row's coordinates, and deals with the rows that have none. */
import { InputError } from "../../../shared/errors.js";
import { sampleOf } from "../columns.js";
import { isMissing, type Row, refuseRow } from "../grid.js";
import { degreesOf } from "../numbers.js";
import type { Table } from "../table.js";
import { badCell, type NumberReader, readDegrees } from "../values.js";
import { count, listRows, quote, quoteAll, wordsOf } from "../words.js";
import type { Position } from "./types.js";

/** A row at 0, 0 is taken for a real place if another lies within this many degrees of it. */
const NEAR_ZERO = 2;

/** The table without the rows that have no coordinates. Unless `skip` is set, such rows are refused. */
export function withCoordinates(table: Table, position: Position, skip: boolean | undefined): Table {
  const { columns, split } = position;
  const gapIn = ({ cells }: Row): number | undefined =>
    columns.find((column) => isMissing(cells[column]) || split?.(cells[column])?.length === 0);
  const incomplete = table.rows.filter((row) => gapIn(row) !== undefined);
  const noun = table.rowNoun.toLowerCase();
  const causeIn = (row: Row): string => {
    const column = gapIn(row) ?? 0;
    const cell = row.cells[column] ?? "";
    return table.rowNoun === "Feature" && column < 2
      ? `Feature ${row.number} has no geometry`
      : `${table.rowNoun} ${row.number}, column ${quote(table.names[column])}${cell === "" ? " has no value" : `: ${quote(cell)} is not a number`}`;
  };
  if (incomplete.length > 0 && (!(skip || table.faults) || incomplete.length === table.rows.length)) {
    const tally = `${count(incomplete.length, noun)} of ${table.rows.length} ${incomplete.length === 1 ? "has" : "have"} no coordinates`;
    const fix =
      incomplete.length < table.rows.length
        ? "Fill them in, or leave such rows out with --skip-incomplete"
        : "Fill them in";
    const guess = position.isGuess
      ? `No column is named as a coordinate, so ${quoteAll(columns.map((own) => table.names[own]))} were taken. If those are not the coordinates, choose with --coords, or --lat and --lon. `
      : "";
    throw new InputError(`${guess}${causeIn(incomplete[0])}. ${tally} (${listRows(noun, incomplete)}). ${fix}.`);
  }
  const zeros = position.geographic ? strayZeros(table, position) : [];
  if (!skip) {
    for (const row of incomplete) {
      refuseRow(table.faults, row, `${causeIn(row)}. Fill it in, or leave such rows out with --skip-incomplete.`);
    }
    if (zeros.length > 0) {
      table.warnings.push(
        `Latitude 0 and longitude 0 usually mean that a place was not found: ${listRows(noun, zeros)}. ` +
          "Correct that, or leave such rows out with --skip-incomplete.",
      );
    }
    return table;
  }
  const skipped = new Set([...incomplete, ...zeros].sort((first, second) => first.number - second.number));
  if (skipped.size > 0) {
    table.notes.push(`Skipped ${count(skipped.size, noun)} with no coordinates: ${listRows(noun, [...skipped])}.`);
  }
  return { ...table, rows: table.rows.filter((row) => !skipped.has(row)) };
}

/** Geocoders write 0, 0 for an address that they do not find. */
function strayZeros({ rows }: Table, { columns: [lat, lon], split }: Position): Row[] {
  const zeros: Row[] = [];
  let hasOthers = false;
  for (const row of rows) {
    const { cells } = row;
    const reach = split
      ? Math.max(...(split(cells[lat]) ?? []).map(Math.abs))
      : Math.max(Math.abs(degreesOf(cells[lat] ?? "", "NS")), Math.abs(degreesOf(cells[lon] ?? "", "EW")));
    if (reach > 0 && reach <= NEAR_ZERO) return [];
    if (reach === 0) zeros.push(row);
    hasOthers ||= reach > 0;
  }
  return hasOthers ? zeros : [];
}

export function coordinateReader(table: Table, position: Position, readNumber: NumberReader): (row: Row) => number[] {
  const { columns, geographic, split } = position;
  if (split) {
    return (row) => {
      const values = split(row.cells[columns[0]]);
      if (!values) throw badCell(table, row, columns[0], "is not a position. Write one such as 60.1, 10.1");
      if (!geographic || (Math.abs(values[0]) <= 90 && Math.abs(values[1]) <= 360)) return values;
      throw badCell(table, row, columns[0], "is out of range for degrees. Correct it, or give the order with --axes");
    };
  }
  if (!geographic) return (row) => columns.map((column) => readNumber(row, column));
  const readLat = signedReader(table, columns[0], "latitude");
  const readLon = signedReader(table, columns[1], "longitude");
  return (row) => [readLat(row), readLon(row)];
}

/** A positive value lies south or west if the column's name says so, or the letter in the next column does. */
function signedReader(table: Table, column: number, axis: "latitude" | "longitude"): (row: Row) => number {
  const [positive, negative, word] = axis === "latitude" ? ["N", "S", "south"] : ["E", "W", "west"];
  const name = table.names[column];
  const words = wordsOf(name);
  const isNamedNegative =
    (words.includes(word) || words.at(-1) === negative.toLowerCase()) &&
    !words.includes(positive.toLowerCase()) &&
    !/north|east|negative|-\s*[)\]]?$|=/i.test(name) &&
    table.rows.every(({ cells }) => !/[NSEW]/.test(`${cells[column]}`) && readsPositive(cells[column]));
  const letters = sampleOf(table, column + 1);
  const hasLetters =
    letters.length > 0 &&
    letters.every((cell) => cell === positive || cell === negative) &&
    wordsOf(table.names[column + 1]).some((own) =>
      /^(?:ns|ew|[nsew]|dir|direction|hem|hemisphere|ref|lat|lon|long)$/.test(own),
    );
  if (isNamedNegative) table.notes.push(`${quote(name)} counts degrees ${word}, so its values were read as negative.`);
  const isRadians =
    /^rad(?:ians?)?$/.test(words.at(-1) ?? "") &&
    table.rows.every(
      ({ cells }) => Math.abs(degreesOf(cells[column], "EW")) <= (axis === "latitude" ? 0.5 : 2) * Math.PI,
    );
  if (isRadians) table.notes.push(`${quote(name)} was converted from radians.`);
  return (row) => {
    const value = readDegrees(table, row, column, axis) * (isRadians ? 180 / Math.PI : 1);
    return value > 0 && (isNamedNegative || (hasLetters && row.cells[column + 1] === negative)) ? -value : value;
  };
}

function readsPositive(cell: Row["cells"][number]): boolean {
  return !(degreesOf(cell, "EW") < 0);
}
