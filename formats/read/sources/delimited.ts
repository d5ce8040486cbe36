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

const LENIENT: Options = {
  record_delimiter: ["\r\n", "\n", "\r"],
  relax_column_count: true,
  relax_quotes: true,
  trim: true,
};

export function readDelimited(source: string, limits: Limits): Grid {
  const declared = /^"?sep=(.)"?(?=[\r\n])/i.exec(source);
  let text = withoutEmptyTail(declared ? source.slice(declared[0].length) : source);
  let delimiter = declared?.[1] ?? detectDelimiter(text);
  if (delimiter === " ") {
    checkCellCount(occurrences(text, " ") / 4, limits);
    text = text.replace(/[ \t]+/g, "\t").replace(/^(?:#\t|\t)/gm, "");
    delimiter = "\t";
  }
  checkCellCount(occurrences(text, delimiter), limits);
  const rows = parseRows(text, delimiter, mostRows(limits) + 1);
  if (rows.length > mostRows(limits)) throw tooMany("points", limits, "points");
  rows.forEach((cells, row) => {
    cells.forEach((cell, column) => {
      // A quote that closes in mid-cell is kept. If it opened lines earlier, it has swallowed the rows between.
      if (cell.startsWith('"') && /[\r\n]/.test(cell)) throw unbalancedQuote(row + 1);
      cells[column] = cell.trim();
    });
  });
  return { rows, delimiter, notes: [] };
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

/** The first lines, without what is in quotes. */
function sampleLines(text: string): string[] {
  return text
    .slice(0, SAMPLE_CHARACTERS)
    .replace(/"[^"]*"/g, "q")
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

function parseRows(text: string, delimiter: string, most: number): string[][] {
  // csv-parse builds an error, slowly, for each row that differs in width from the first, which may be a title.
  const typical = delimiter.repeat(occurrences(sampleLines(text).at(-1) ?? "", delimiter));
  try {
    return parse(`${typical}\n${text}`, { ...LENIENT, delimiter, to: most + 1 }).slice(1);
  } catch (error) {
    if (error instanceof CsvError) throw unbalancedQuote(Number(error.records));
    throw error;
  }
}

function unbalancedQuote(row: number): InputError {
  return new InputError(
    `Row ${row} has a quote (") that does not close at the end of its cell. Close it, or write a quote inside quotes twice.`,
    [],
    400,
  );
}
