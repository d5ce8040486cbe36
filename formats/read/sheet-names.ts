import type { Limits } from "../../shared/limits.js";

const ZIP_SIGNATURE = "PK\x03\x04";
const WORKBOOK = /^(?:[^/]+\/)?workbook\.xml$/;

/** The visible sheets of a workbook, without reading any of them. Another file, or a damaged one, has none. */
export async function sheetNames(file: Uint8Array, limits: Limits): Promise<string[] | undefined> {
  const bytes = Buffer.from(file.buffer, file.byteOffset, file.length);
  if (bytes.toString("latin1", 0, 4) !== ZIP_SIGNATURE) return undefined;
  const [{ unzip }, { walkXml }] = await Promise.all([import("./sources/zip.js"), import("./sources/xml.js")]);
  const names: string[] = [];
  try {
    const [workbook] = (await unzip(bytes, WORKBOOK, limits)).values();
    walkXml(workbook, {
      open(element, attribute): void {
        if (element === "sheet" && !/hidden/i.test(attribute("state") ?? "")) names.push(attribute("name") ?? "");
      },
    });
  } catch {
    return undefined;
  }
  return names.length > 0 ? names : undefined;
}
