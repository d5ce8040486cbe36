import type { Limits } from "../../shared/limits.js";
import type { FileReport } from "../../shared/schema/file.js";
import { hasName, SHEETS } from "./vocabulary.js";

const ZIP_SIGNATURE = "PK\x03\x04";
const WORKBOOK = /^(?:[^/]+\/)?workbook\.xml$/;

/** The visible sheets of a workbook, without reading any of them. Another file, or a damaged one, has none. */
export async function sheetNames(file: Uint8Array, limits: Limits): Promise<string[] | undefined> {
  const bytes = Buffer.from(file.buffer, file.byteOffset, file.length);
  if (bytes.toString("latin1", 0, 4) !== ZIP_SIGNATURE) return undefined;
  const [{ Zip }, { walkXml }] = await Promise.all([import("./sources/zip.js"), import("./sources/xml.js")]);
  const names: string[] = [];
  try {
    const zip = await Zip.open(bytes, limits);
    const [workbook] = (await zip.unpack((path) => WORKBOOK.test(path))).values();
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

/** The sheets whose names say that they hold the sites or the costs. */
export function suggestedSheets(names: string[]): FileReport["suggestedSheets"] {
  const [sites, costs] = [SHEETS.site, SHEETS.costs].map((pattern) => names.find((name) => hasName(name, pattern)));
  return { sites, costs };
}

/** A sheet that is chosen for sites or costs, with no file of those, is in the workbook of the points. */
export async function sameWorkbook<File extends { bytes: Uint8Array }>(
  points: File | undefined,
  sheet: unknown,
  limits: Limits,
): Promise<File | undefined> {
  return points && sheet !== undefined && (await sheetNames(points.bytes, limits)) ? { ...points } : undefined;
}
