/** Finds the coordinate columns that the user, the format or the column names give. */
import { InputError } from "../../../shared/errors.js";
import type { FileChoices } from "../../../shared/schema/file.js";
import { findColumn, findColumns, holdsNumbers, SAMPLE_ROWS, sampleOf } from "../columns.js";
import { fitsDegrees, looksLikeDegrees } from "../geometry.js";
import { degreesOf } from "../numbers.js";
import type { Table } from "../table.js";
import { type Axis, axisColumns } from "../vocabulary.js";
import { keyOf, quote, quoteAll } from "../words.js";
import { degreeColumns, SIZE_WORDS } from "./degree-names.js";
import { cellPosition, findCellPosition } from "./one-cell.js";
import type { Position } from "./types.js";

const MINUTES = /^(?:lat|latitude|lon|long|longitude)(?:m|mins?|minutes)$/;

export function namedPosition(table: Table, choices: FileChoices, hasCosts: boolean): Position | undefined {
  const given = [choices.coords, choices.lat, choices.lon].some((choice) => choice !== undefined);
  const { coords, lat, lon } = given ? choices : (table.geometry ?? {});
  if (coords !== undefined) {
    if ((lat ?? lon) !== undefined) throw new InputError("Give --coords, or --lat and --lon, but not both.");
    const columns = findColumns(table, coords, "--coords");
    return (columns.length === 1 && cellPosition(table, columns[0], choices.axes)) || positionOf(table, columns);
  }
  const latitude = lat === undefined ? axisColumns(table.names, "lat") : [findColumn(table, lat, "--lat")];
  const longitude = lon === undefined ? axisColumns(table.names, "lon") : [findColumn(table, lon, "--lon")];
  if (latitude.length > 0 && longitude.length > 0 && (given || latitude[0] !== longitude[0])) {
    for (const column of [...latitude, ...longitude]) refuseSplitDegrees(table, column);
    const columns = [only(table, latitude, "latitude", "--lat"), only(table, longitude, "longitude", "--lon")];
    if (columns[0] !== columns[1]) return { columns, geographic: true };
    const both = cellPosition(table, columns[0], choices.axes);
    if (both) return both;
    throw new InputError("--lat and --lon name the same column.");
  }
  const found = given ? undefined : (planarPosition(table, choices, hasCosts) ?? degreePosition(table, choices));
  if (found) return found;
  const lone = [...latitude, ...longitude].find((column) => given || holdsNumbers(table, column));
  if (lone === undefined) return undefined;
  const [has, lacks] = latitude.includes(lone) ? ["latitude", "longitude"] : ["longitude", "latitude"];
  throw new InputError(
    `${quote(table.names[lone])} is a ${has}, but none of ${quoteAll(table.names)} is named as a ${lacks}. ` +
      "Choose the columns with --lat and --lon, or with --coords.",
  );
}

/** Whole degrees beside a column of their minutes would put every place up to a degree off. */
function refuseSplitDegrees(table: Table, column: number): void {
  const next = table.names[column + 1] ?? "";
  if (!MINUTES.test(keyOf(next)) || !sampleOf(table, column).every((cell) => /^-?\d+$/.test(`${cell}`))) return;
  throw new InputError(
    `${quote(table.names[column])} holds whole degrees, and ${quote(next)} their minutes. ` +
      "Join them in one column, as in 45.75 or 45 45 00.",
  );
}

/** The numbers of two columns in the first rows, where both are numbers. */
export function samplePositions({ rows }: Table, [first, second]: number[]): number[][] {
  return rows
    .slice(0, SAMPLE_ROWS)
    .map(({ cells }) => [degreesOf(cells[first] ?? "", "EW"), degreesOf(cells[second] ?? "", "NS")])
    .filter((position) => position.every(Number.isFinite));
}

/** Columns named x and y. If they look like degrees, other columns that are known to be degrees are used instead. */
function planarPosition(table: Table, choices: FileChoices, hasCosts: boolean): Position | undefined {
  const [x, y, z] = (["x", "y", "z"] satisfies Axis[]).map((axis) => axisColumns(table.names, axis));
  if (x.length === 0 || y.length === 0 || x[0] === y[0]) return undefined;
  const axes = z.length > 0 && holdsNumbers(table, z[0]) ? [x, y, z] : [x, y];
  const columns = axes.map((found, axis) => only(table, found, "xyz"[axis], "--coords"));
  const sample = samplePositions(table, columns);
  const names = columns.slice(0, 2).map((column) => table.names[column]);
  if (names.every((name) => /wgs|4326/i.test(name)) && fitsDegrees(sample)) {
    return { columns: [columns[1], columns[0]], geographic: true };
  }
  if (!looksLikeDegrees(sample)) return { columns, geographic: false };
  const known = degreePosition(table, choices);
  if (known) return known;
  if (!hasCosts) {
    table.warnings.push(
      `${names.map(quote).join(" and ")} look like degrees, but were read as a plane. ` +
        "If they are degrees, name them with --lat and --lon. If not, name them with --coords.",
    );
  }
  return { columns, geographic: false };
}

/** Latitude and longitude under their rarer names, or together in one column. */
function degreePosition(table: Table, choices: FileChoices): Position | undefined {
  const pairs = degreeColumns(table.names).filter(([lat, lon]) => {
    const sample = samplePositions(table, [lon, lat]);
    if (sample.length === 0) return false;
    if (!SIZE_WORDS.test(keyOf(table.names[lat])))
      return fitsDegrees(sample) || sample.some((own) => fitsDegrees([own]));
    // Words that also mean width and length count only over values that are too fine for sizes.
    const isFine = [lat, lon].some((column) => sampleOf(table, column).some((cell) => /[.,]\d\d|°/.test(`${cell}`)));
    return isFine && fitsDegrees(sample);
  });
  if (pairs.length === 0) return findCellPosition(table, choices.axes);
  only(
    table,
    pairs.map(([lat]) => lat),
    "latitude",
    "--lat and --lon",
  );
  return { columns: pairs[0], geographic: true };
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
