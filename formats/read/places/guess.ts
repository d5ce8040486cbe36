/** The last resort for coordinates: every column of numbers that has no other use. */
import { InputError } from "../../../shared/errors.js";
import { holdsNumbers, sampleOf } from "../columns.js";
import { pairEnd } from "../costs/vocabulary.js";
import { looksLikeDegrees } from "../geometry.js";
import { isNumeric, numberPreferring } from "../numbers.js";
import { cellsOf, isCounting, type Table } from "../table.js";
import {
  ADDRESS_WORDS,
  AREA_WORDS,
  hasName,
  isResult,
  NAMES,
  namesMeasurement,
  namesNoPosition,
  RESULT_COLUMNS,
} from "../vocabulary.js";
import { keyOf, quote, quoteAll, withoutUnit, wordsOf } from "../words.js";
import { samplePositions } from "./position.js";
import type { Position } from "./types.js";

/** In fewer rows, 1, 2, 3, … beside one other column is more likely a toy example than an index. */
const CONVINCING_COUNT = 10;
/** Whole numbers that spread this many times wider than another column would decide every distance. */
const SUSPICIOUS_SPREAD = 100;
/** East and north of a national grid, in alphabetical order. */
const GRID_AXES = /^(?:e n|east north|l?este norte|est nord|nord ost)$/;
const MOST_SEARCHED = 50;
/** Among more columns, two that look like degrees do so by chance. */
const MOST_BESIDE_DEGREES = 6;
const AS_COSTS = "If the file holds distances, give it with --costs.";

/** Refuses if a column may well be something else, and warns unless the columns are plainly measurements. */
export function guessPosition(table: Table, taken: number[]): Position {
  const { names, header, rows } = table;
  const isOutput = (column: number): boolean => isResult(names) && RESULT_COLUMNS.includes(names[column]);
  const numeric = [...names.keys()].filter(
    (column) => !taken.includes(column) && !isOutput(column) && holdsNumbers(table, column),
  );
  let columns = numeric.filter(
    (column) => !header || !(namesNoPosition(header[column] ?? "") || holdsCodes(table, column)),
  );
  const indexes = columns.filter((column) => rows.length > 2 && isCounting(cellsOf(rows, column)));
  if (columns.length - indexes.length >= 2 || rows.length >= CONVINCING_COUNT) {
    columns = columns.filter((column) => !indexes.includes(column));
  }
  if (columns.length === 0 || (columns.length === 1 && names.length > 1 && keyOf(names[columns[0]]) !== "x")) {
    throw new InputError(
      `No coordinates were found among the columns ${quoteAll(names)}. ` +
        `Name them lat and lon, or x and y, or choose them with --coords.${otherKind(table) ?? degreeAdvice(table, numeric) ?? ""}`,
    );
  }
  const doubtful = columns.length > 2 || header ? countLike(table, columns) : undefined;
  if (doubtful !== undefined) {
    throw new InputError(
      `${quote(names[doubtful])} holds whole numbers unlike the other columns, so it may be a count or a code. ` +
        `Choose the coordinates with --coords, from ${quoteAll(numeric.map((column) => names[column]))}.` +
        (degreeAdvice(table, numeric) ?? "") +
        (otherKind(table) ?? ` ${AS_COSTS}`),
    );
  }
  const kind = isResult(names) ? undefined : otherKind(table);
  const doubt = kind ?? (isDistanceMatrix(table, numeric) ? ` ${AS_COSTS}` : doubtAbout(table, columns));
  if (doubt !== undefined) {
    const read = `No column is named as a coordinate, so ${quoteAll(columns.map((column) => names[column]))} were read as planar ones.`;
    table.warnings.push(`${read}${doubt} To confirm them, name them with --coords.`);
  }
  return { columns, geographic: false, isGuess: true };
}

/** Whole numbers that have leading zeros, or stand under the name of an area, are labels. */
function holdsCodes(table: Table, column: number): boolean {
  const cells = sampleOf(table, column).filter(isNumeric).map(String);
  const isArea = wordsOf(table.names[column]).some((word) => AREA_WORDS.test(word));
  return cells.every((cell) => /^\d+$/.test(cell)) && (isArea || cells.some((cell) => /^0\d/.test(cell)));
}

/** A sentence on the first two neighbouring columns that look like degrees, since --coords would make a plane of them. */
function degreeAdvice(table: Table, numeric: number[]): string | undefined {
  const isFine = (column: number): boolean => sampleOf(table, column).some((cell) => /[.,]\d/.test(`${cell}`));
  for (const first of numeric.slice(0, MOST_SEARCHED).filter((column) => numeric.includes(column + 1))) {
    const positions = samplePositions(table, [first, first + 1]);
    if (!isFine(first) || !isFine(first + 1) || !looksLikeDegrees(positions)) continue;
    const [isFirstWide, isSecondWide] = [0, 1].map((axis) => positions.some((own) => Math.abs(own[axis]) > 90));
    const [lat, lon] = isFirstWide ? [first + 2, first + 1] : [first + 1, first + 2];
    const reverse = isFirstWide || isSecondWide ? "" : ", or the reverse";
    return ` If columns ${first + 1} and ${first + 2} are degrees, give --lat ${lat} --lon ${lon}${reverse}.`;
  }
  return undefined;
}

/** A sentence on what the file is, if its columns show that it is not a list of coordinates. */
function otherKind({ names }: Table): string | undefined {
  if (isResult(names)) return " A result of siteq has coordinates only if it was written with the input's columns.";
  const ends = names.map(pairEnd);
  if (ends.includes("point") && ends.includes("site")) return ` ${AS_COSTS}`;
  const address = names.find((name) => wordsOf(name).some((word) => ADDRESS_WORDS.test(word)));
  return (
    address &&
    ` Addresses, as in ${quote(address)}, are not geocoded: add latitude and longitude. Or give a table of postcodes or places with --locations.`
  );
}

/** Whether the numbers form a square with zeros on its diagonal. */
function isDistanceMatrix({ rows }: Table, columns: number[]): boolean {
  return (
    rows.length > 2 && rows.length === columns.length && rows.every(({ cells }, at) => Number(cells[columns[at]]) === 0)
  );
}

/** `undefined` if the columns are plainly measurements, and else a sentence on what they may be. */
function doubtAbout(table: Table, columns: number[]): string | undefined {
  const { names, header } = table;
  const asDegrees = " If they are degrees, name them with --lat and --lon.";
  const isMeasured = header && columns.every((column) => namesMeasurement(names[column]));
  if (isMeasured) return undefined;
  const mayBeDegrees = columns.length <= 3 && columns.length > 1 && looksLikeDegrees(samplePositions(table, columns));
  if (mayBeDegrees) return header ? `${asDegrees} ${AS_COSTS}` : asDegrees;
  // Among further columns of fractions, such as a height and a rate.
  const advice = header ? undefined : degreeAdvice(table, columns);
  if (advice && columns.length <= MOST_BESIDE_DEGREES) return advice;
  const keys = columns.map((column) => keyOf(withoutUnit(names[column])));
  if (GRID_AXES.test(keys.sort().join(" "))) return undefined;
  // Tables of measurements have no names, letters or numbers for names, or a column that gives each row's class.
  const hasLabels = !holdsNumbers(table, 0);
  if (!header) return hasLabels && columns.length > 2 ? ` ${AS_COSTS}` : undefined;
  if (!hasLabels && columns.every((column) => /^(?:[a-z]|\d+)$/i.test(names[column]))) return undefined;
  return names.some((name) => hasName(name, NAMES.class)) && columns.length > 2 ? undefined : ` ${AS_COSTS}`;
}

/** A column of whole numbers beside columns of fractions, or one that dwarfs the others. */
function countLike(table: Table, columns: number[]): number | undefined {
  const shapes = columns.map((column) => {
    const values = sampleOf(table, column)
      .filter(isNumeric)
      .map((cell) => numberPreferring(cell, "."));
    return { column, whole: values.every(Number.isInteger), spread: Math.max(...values) - Math.min(...values) };
  });
  const narrowest = Math.min(...shapes.map(({ spread }) => spread || Infinity));
  const besideFractions = columns.length > 2 && shapes.some(({ whole }) => !whole);
  return shapes.find(({ whole, spread }) => whole && (besideFractions || spread > SUSPICIOUS_SPREAD * narrowest))
    ?.column;
}
