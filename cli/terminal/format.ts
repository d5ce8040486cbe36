/** Names and tables, laid out for a terminal. */
import widthOf from "fast-string-width";
import type { TextTable } from "../../formats/write/text-table.js";
import { inline } from "./output.js";

const CELL_CHARACTERS = 48;

/** A user's text with its control characters escaped, cut to fit a cell. */
export function formatName(name: string | number): string {
  const characters = [...inline(name)];
  if (characters.length > CELL_CHARACTERS) characters.splice(CELL_CHARACTERS - 1, Infinity, "…");
  return characters.join("");
}

/** Columns of numbers are set to the right, and others to the left. If given, `textColumns` says where numbers start. */
export function formatTable(header: string[], body: string[][], textColumns?: number): string {
  const rows = [header, ...body].map((row) => row.map(inline));
  const columns = header.map((_, column) => ({
    width: rows.reduce((widest, row) => Math.max(widest, widthOf(row[column])), 0),
    numeric: textColumns
      ? column >= textColumns
      : body.every((row) => /^(-|none|<?[\d,.]+(%| s| min| h)?( of [\d,.]+)?( \(min [\d,.]+\))?)$/.test(row[column])),
  }));
  const pad = (cell: string, column: number): string => {
    const space = " ".repeat(columns[column].width - widthOf(cell));
    return columns[column].numeric ? space + cell : cell + space;
  };
  return rows.map((row) => row.map(pad).join("  ").trimEnd()).join("\n");
}

export function formatTextTable({ title, header, rows, more, textColumns }: TextTable): string {
  const body = rows.map((row) => row.map((cell, at) => (at < textColumns ? formatName(cell) : cell)));
  return [title, formatTable(header, body, textColumns), more].filter(Boolean).join("\n");
}

export interface Column<Row> {
  heading: string;
  cell(row: Row): string;
}

export function column<Row>(heading: string, cell: (row: Row) => string): Column<Row> {
  return { heading, cell };
}

/** Leaves out the entries that are not columns, so that a column can stand after a condition. */
export function formatColumns<Row>(rows: Row[], entries: (Column<Row> | false | null | undefined)[]): string {
  const columns = entries.flatMap((entry) => entry || []);
  return formatTable(
    columns.map(({ heading }) => heading),
    rows.map((row) => columns.map(({ cell }) => cell(row))),
  );
}
