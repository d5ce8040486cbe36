import { strToU8, zipSync } from "fflate";

/** A cell: a number, text, or `{ xml }` for all that follows `<c`. */
export type BookCell = number | string | { xml: string };

export interface BookOptions {
  /** The format codes of the styles 1, 2, …, or the numbers of built-in formats. */
  formats?: (string | number)[];
  hiddenRows?: number[];
  /** XML for workbook.xml, and for the sheet before and after its cells. */
  settings?: string;
  before?: string;
  after?: string;
}

export const styled = (value: number, style = 1) => ({ xml: ` s="${style}"><v>${value}</v>` });

/** A workbook of one sheet, with what a library for writing them does not offer. */
export function book(rows: BookCell[][], options: BookOptions = {}): Uint8Array {
  const { formats = [], hiddenRows = [], settings = "", before = "", after = "" } = options;
  const cell = (own: BookCell) =>
    `<c${typeof own === "object" ? own.xml : typeof own === "number" ? `><v>${own}</v>` : ` t="inlineStr"><is><t>${own}</t></is>`}</c>`;
  const body = rows.map(
    (cells, at) => `<row${hiddenRows.includes(at + 1) ? ' hidden="1"' : ""}>${cells.map(cell).join("")}</row>`,
  );
  const codes = formats.map((code, at) => `<numFmt numFmtId="${164 + at}" formatCode="${code}"/>`);
  const styles = formats.map((code, at) => `<xf numFmtId="${typeof code === "number" ? code : 164 + at}"/>`);
  const parts = {
    "xl/workbook.xml": `<workbook>${settings}<sheet name="Sheet1" r:id="a"/></workbook>`,
    "xl/_rels/workbook.xml.rels": '<Relationships><Relationship Id="a" Target="a.xml"/></Relationships>',
    "xl/styles.xml": `<styleSheet>${codes.join("")}<cellXfs><xf numFmtId="0"/>${styles.join("")}</cellXfs></styleSheet>`,
    "xl/a.xml": `<worksheet>${before}<sheetData>${body.join("")}</sheetData>${after}</worksheet>`,
  };
  const files = Object.fromEntries(Object.entries(parts).map(([path, xml]) => [path, strToU8(xml)]));
  return zipSync(files, { mtime: "2024-01-01" });
}
