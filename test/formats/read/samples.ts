import writeXlsxFile from "write-excel-file/node";
import { type ReadOptions, readDataFile } from "../../../formats/read/index.js";

export const read = (content: string | Uint8Array, options?: ReadOptions) =>
  readDataFile(Buffer.from(content), options);

export const pointsOf = async (content: string | Uint8Array, options?: ReadOptions) =>
  (await read(content, options)).data.points;

export const attach = (content: string | Uint8Array) => ({ bytes: Buffer.from(content) });

export function workbook(sheets: Record<string, (string | number | null)[][]>): Promise<Buffer> {
  return writeXlsxFile(Object.entries(sheets).map(([sheet, data]) => ({ sheet, data }))).toBuffer();
}
