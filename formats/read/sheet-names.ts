import type { Limits } from "../../shared/limits.js";
import type { FileChoices, FileReport } from "../../shared/schema/file.js";
import { isNone } from "./columns.js";
import { startOf, unpacked } from "./gzip.js";
import { SQLITE_SIGNATURE, ZIP_SIGNATURE } from "./open.js";
import { hasName, SHEETS } from "./vocabulary.js";
import { keyOf } from "./words.js";

const WORKBOOK = /^(?:[^/]+\/)?workbook\.xml$/;

/** Several steps ask for them, and a GeoPackage is copied each time that it is opened. */
const known = new WeakMap<Uint8Array, Promise<string[]>>();

async function namesIn(file: Uint8Array, limits: Limits): Promise<string[]> {
  const start = startOf(file);
  const layersIn = async (bytes: Uint8Array): Promise<string[]> =>
    (await import("./sources/geopackage.js")).layerNames(bytes, limits);
  if (start === SQLITE_SIGNATURE) return layersIn(unpacked(file, limits));
  if (!start.startsWith(ZIP_SIGNATURE)) return [];
  const [{ Zip }, { walkXml }] = await Promise.all([import("./sources/zip.js"), import("./sources/xml.js")]);
  const zip = await Zip.open(unpacked(file, limits), limits);
  const [workbook] = (await zip.unpack((path) => WORKBOOK.test(path))).values();
  if (!workbook) {
    const [only, other] = (await import("./sources/archive.js")).dataFilesOf(zip);
    if (other || !/\.gpkg$/i.test(only)) return [];
    return layersIn([...(await zip.unpack((path) => path === only, limits.bodyBytes)).values()][0]);
  }
  const names: string[] = [];
  walkXml(workbook, {
    open(element, attribute): void {
      if (element === "sheet" && !/hidden/i.test(attribute("state") ?? "")) names.push(attribute("name") ?? "");
    },
  });
  return names;
}

/** A workbook's visible sheets or a GeoPackage's layers, without reading any. Another file, or a damaged one, has none. */
export async function sheetNames(file: Uint8Array, limits: Limits): Promise<string[] | undefined> {
  const finding = known.get(file) ?? namesIn(file, limits).catch(() => []);
  known.set(file, finding);
  const names = await finding;
  return names.length > 0 ? names : undefined;
}

/** The sheets whose names say that they hold the sites or the costs. */
export function suggestedSheets(names: string[]): FileReport["suggestedSheets"] {
  const [sites, costs] = [SHEETS.site, SHEETS.costs].map((pattern) => names.find((name) => hasName(name, pattern)));
  return { sites, costs };
}

/** The sheet of settings or of groups: the chosen one, or else one that is named for it and is not the only sheet. */
export function ruleSheet(names: string[], purpose: "settings" | "groups", choices: FileChoices): string | undefined {
  const chosen = choices[`${purpose}Sheet`];
  if (chosen !== undefined) return isNone({ names }, chosen) ? undefined : chosen;
  return names.length > 1 ? names.find((name) => hasName(name, SHEETS[purpose])) : undefined;
}

/**
 * With no file of sites or costs, they are in the workbook of the points if a sheet is chosen for them. A workbook with
 * settings or groups states a whole problem, so there a sheet that is named for them needs no choice.
 */
export async function sameWorkbook<File extends { bytes: Uint8Array }>(
  points: File | undefined,
  part: "sites" | "costs",
  sheet: unknown,
  choices: FileChoices,
  limits: Limits,
): Promise<File | undefined> {
  const names = points && (await sheetNames(points.bytes, limits));
  if (!names) return undefined;
  if (sheet !== undefined) return { ...points };
  const rules = [ruleSheet(names, "settings", choices), ruleSheet(names, "groups", choices)].filter(Boolean);
  const named = suggestedSheets(names)?.[part];
  if (named === undefined || rules.length === 0 || names.length < rules.length + 2) return undefined;
  return keyOf(named) === keyOf(choices.sheet ?? "") ? undefined : { ...points };
}
