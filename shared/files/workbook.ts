/** Excel workbooks. read-excel-file has no limits of its own, so it only sees parts that were measured first. */
import { zipSync } from "fflate";
import readXlsxFile, { type Sheet } from "read-excel-file/universal";
import { InputError, messageOf } from "../errors.js";
import type { Limits } from "../limits.js";
import { checkCellCount, type Grid, toCell } from "./grid.js";
import { isNumeric } from "./numbers.js";
import { keyOf, quote, quoteAll } from "./words.js";
import { unzip } from "./zip.js";

/** How many times `limits.bodyBytes` a workbook may unpack to. Its XML is far longer than the same table as CSV. */
const UNPACKED_RATIO = 4;

/** Every sheet that may hold the data, the likeliest first, or the chosen one. */
export async function readWorkbook(bytes: Buffer, chosen: string | undefined, limits: Limits): Promise<Grid[]> {
  const sheets = (await readSheets(bytes, limits)).map(({ sheet, data }) => ({
    name: sheet,
    rows: data.map((cells) => cells.map(toCell)),
  }));
  const names = sheets.map(({ name }) => name);
  if (chosen !== undefined) {
    const sheet = sheets.find(({ name }) => keyOf(name) === keyOf(chosen)) ?? sheets[Number(chosen) - 1];
    if (!sheet) throw new InputError(`There is no sheet ${quote(chosen)}. The workbook has ${quoteAll(names)}.`);
    return [{ rows: sheet.rows, notes: [] }];
  }
  const rowsOfNumbers = sheets.map(({ rows }) => rows.filter((cells) => cells.filter(isNumeric).length > 1).length);
  const withNumbers = sheets.filter((_, index) => rowsOfNumbers[index] > 0);
  return (withNumbers.length > 0 ? withNumbers : sheets).map(({ name, rows }) => ({
    rows,
    notes: sheets.length > 1 ? [`Read the sheet ${quote(name)}, of ${quoteAll(names)}; --sheet picks another.`] : [],
  }));
}

async function readSheets(bytes: Buffer, limits: Limits): Promise<Sheet[]> {
  try {
    const parts = unzip(bytes, /^xl\/.*\.xml(?:\.rels)?$/, UNPACKED_RATIO * limits.bodyBytes);
    if (!parts.has("xl/workbook.xml")) {
      throw new InputError("The file is a zip archive, but no .xlsx workbook. Save it as .xlsx or CSV.", [], 415);
    }
    let cells = 0;
    for (const xml of parts.values()) if (xml.includes("sheetData")) cells += spannedCells(xml.toString("utf8"));
    checkCellCount(cells, limits);
    const measured = zipSync(Object.fromEntries(parts), { level: 0 });
    const sheets = await readXlsxFile(measured.buffer);
    if (sheets.length === 0) throw new Error("it has no sheet");
    return sheets;
  } catch (error) {
    if (error instanceof InputError) throw error;
    throw new InputError(`The workbook is damaged: ${quote(messageOf(error))}. Save it again, or as CSV.`, [], 400);
  }
}

/** The area from A1 to the furthest value. The library fills all of it, however few cells the sheet has. */
function spannedCells(xml: string): number {
  let rows = 0;
  let columns = 1;
  let lastRow = 0;
  for (const [tag, element] of xml.matchAll(/<(?:[^\s<>:]*:)?(row|c)\s[^<]*/g)) {
    for (const [, , address] of tag.matchAll(/[\s:"']r\s*=\s*(["'])([^"']*)/g)) {
      const [, letters, digits] = /^([A-Z]{0,3})(\d{1,7})$/.exec(address) ?? [];
      if (digits === undefined) throw new Error(`it has a cell at ${address}`);
      lastRow = Math.max(lastRow, Number(digits));
      if (element === "row" || /^[^>]*\/>\s*$/.test(tag)) continue;
      rows = lastRow;
      columns = Math.max(columns, columnNumber(letters));
    }
  }
  return Math.max(rows * columns, lastRow);
}

function columnNumber(letters: string): number {
  return [...letters].reduce((number, letter) => number * 26 + letter.charCodeAt(0) - 64, 0);
}
