/** CSV, TSV and their relatives. */
import { CsvError, type Options, parse } from "csv-parse/sync";
import { InputError } from "../../../shared/errors.js";
import type { Limits } from "../../../shared/limits.js";
import { checkCellCount, type Grid, mostRows, tooMany } from "../grid.js";
import { occurrences } from "../text.js";

/** In order of preference: commas also turn up inside the numbers and names of files that the others divide. */
const DELIMITERS = ["\t", ";", "|", ","];
const SAMPLE_LINES = 100;
const SAMPLE_CHARACTERS = 1_000_000;
const PIECE_CHARACTERS = 65_536;
/** Programs that divide cells by these often quote nothing, so a quote in their files can be plain text. */
const UNQUOTED_DELIMITERS = ["\t", "|"];

const LENIENT: Options = {
  record_delimiter: ["\r\n", "\n", "\r"],
  relax_column_count: true,
  relax_quotes: true,
  // This finds a quote after a space.
  trim: true,
};

export interface Delimited {
  /** The text without its `sep=` line and its empty tail. Runs of spaces between cells have become tabs. */
  text: string;
  delimiter: string;
}

export function prepareDelimited(source: string): Delimited {
  const declared = /^"?sep=(.)"?(?=[\r\n])/i.exec(source);
  const text = withoutEmptyTail(declared ? source.slice(declared[0].length) : source);
  const delimiter = declared?.[1] ?? detectDelimiter(text);
  if (delimiter !== " ") return { text, delimiter };
  const tabbed = [...pieces(text)].map((piece) => piece.replace(/[ \t]+/g, "\t").replace(/^(?:#\t|\t)/gm, ""));
  return { text: tabbed.join(""), delimiter: "\t" };
}

export function readDelimited({ text, delimiter }: Delimited, limits: Limits): Grid {
  checkCellCount(occurrences(text, delimiter), limits);
  const rows = parseRows(text, delimiter, mostRows(limits) + 1, 0);
  if (rows.length > mostRows(limits)) throw tooMany("points", limits, "points");
  return { rows, delimiter, notes: [] };
}

/** The rows a few thousand at a time, empty ones included, for a table too long to hold as cells. */
export function* rowBatches({ text, delimiter }: Delimited, limits: Limits): Generator<string[][]> {
  let before = 0;
  for (const piece of pieces(text)) {
    checkCellCount(occurrences(piece, delimiter), limits);
    const rows = parseRows(piece, delimiter, mostRows(limits) + PIECE_CHARACTERS, before);
    before += rows.length;
    yield rows;
  }
}

/** Cuts text at line ends that are not inside quotes. A quote that stays open for a whole piece is taken for text. */
function* pieces(text: string): Generator<string> {
  const lineEnd = /\r\n?|\n/g;
  const nextLine = (from: number): number => {
    lineEnd.lastIndex = from;
    return lineEnd.test(text) ? lineEnd.lastIndex : text.length;
  };
  for (let start = 0; start < text.length; ) {
    let end = nextLine(start + PIECE_CHARACTERS);
    let quotes = occurrences(text.slice(start, end), '"');
    while (quotes % 2 === 1 && end < Math.min(text.length, start + 2 * PIECE_CHARACTERS)) {
      const next = nextLine(end);
      quotes += occurrences(text.slice(end, next), '"');
      end = next;
    }
    yield text.slice(start, end);
    start = end;
  }
}

/** Spreadsheets can leave a million rows of bare separators below the data. */
function withoutEmptyTail(text: string): string {
  let end = text.length;
  let lineEnd = end;
  while (end > 0 && ",;\t \r\n\x1a".includes(text[end - 1])) {
    end--;
    if ("\r\n\x1a".includes(text[end])) lineEnd = end;
  }
  return text.slice(0, lineEnd);
}

/** The first lines, without what is in quotes or is WKT. */
function sampleLines(text: string): string[] {
  return text
    .slice(0, SAMPLE_CHARACTERS)
    .replace(/"[^"]*"|(?:POINT|POLYGON)[ ZM]*\([^\r\n;|\t"]*\)/g, "q")
    .split(/[\r\n]+/, SAMPLE_LINES)
    .filter((line) => line.trim() !== "");
}

/** The delimiter that divides the most of the first lines. Spaces count only where no other does. */
function detectDelimiter(text: string): string {
  const lines = sampleLines(text);
  const scores = DELIMITERS.map((delimiter) => lines.filter((line) => line.includes(delimiter)).length);
  const best = Math.max(...scores);
  const spaced = lines.filter((line) => /\S[ \t]+[-+.\d]/.test(line)).length;
  if (best < spaced && spaced >= lines.length / 2 && best <= lines.length / 2) return " ";
  return best === 0 ? "," : DELIMITERS[scores.indexOf(best)];
}

/** `before` is the number of rows above this text, for messages. */
function parseRows(text: string, delimiter: string, most: number, before: number): string[][] {
  if (!text.includes('"')) {
    const lines = text.split(/\r\n?|\n/, most + 1);
    if (lines.at(-1) === "" && lines.length <= most) lines.pop();
    return lines.slice(0, most).map((line) => line.split(delimiter).map(plainCell));
  }
  // csv-parse builds an error for each row that differs in width from the first, which may be a title.
  const typical = delimiter.repeat(occurrences(sampleLines(text).at(-1) ?? "", delimiter));
  const rowsWith = (options: Options): string[][] =>
    withoutStacks(() => parse(`${typical}\n${text}`, { ...LENIENT, ...options, delimiter, to: most + 1 })).slice(1);
  const mayBeUnquoted = UNQUOTED_DELIMITERS.includes(delimiter);
  let rows: string[][] = [];
  let unbalanced: number;
  try {
    rows = rowsWith({});
    // A quote that closes in mid-cell is kept. If it opened lines earlier, it has swallowed the rows between.
    const hasSwallowed = (cell: string): boolean =>
      (cell.startsWith('"') || (mayBeUnquoted && cell.includes(delimiter))) && /[\r\n]/.test(cell);
    unbalanced = rows.findIndex((cells) => cells.some(hasSwallowed)) + 1;
  } catch (error) {
    if (!(error instanceof CsvError)) throw error;
    unbalanced = Number(error.records);
  }
  if (unbalanced > 0) {
    const plain = mayBeUnquoted ? rowsWith({ quote: false }) : [];
    const widths = new Set(
      plain
        .slice(Math.max(0, unbalanced - 2))
        .filter((cells) => cells.some(Boolean))
        .map(({ length }) => length),
    );
    if (widths.size === 1) rows = plain.map((cells) => cells.map((cell) => cell.replace(/^"([^"]*)"$/, "$1")));
    else if (!rows[unbalanced - 1] || rows.some((cells) => cells.some((cell) => /^".*[\r\n]/s.test(cell)))) {
      throw unbalancedQuote(before + unbalanced);
    }
  }
  // Each row is replaced, because the parser leaves room in it for many more cells.
  for (let at = 0; at < rows.length; at++) rows[at] = rows[at].map(plainCell);
  return rows;
}

/** Recording the stack is most of what an error costs. */
function withoutStacks<Value>(run: () => Value): Value {
  const { stackTraceLimit } = Error;
  Error.stackTraceLimit = 0;
  try {
    return run();
  } finally {
    Error.stackTraceLimit = stackTraceLimit;
  }
}

/** Exports write ="007" to make a spreadsheet keep the zeros. */
function plainCell(cell: string): string {
  const text = cell.trim();
  return text.startsWith('="') ? text.replace(/^="([^"]*)"$/, "$1") : text;
}

function unbalancedQuote(row: number): InputError {
  return new InputError(
    `Row ${row} has a quote (") that does not close at the end of its cell. Close it, or write a quote inside quotes twice.`,
    [],
    400,
  );
}
