/** What a zip archive holds: a workbook, a shapefile, or one file of text, such as the KML in a KMZ. */
import { InputError, messageOf } from "../../../shared/errors.js";
import type { Limits } from "../../../shared/limits.js";
import type { FileChoices } from "../../../shared/schema/file.js";
import type { Grid } from "../grid.js";
import { FORMATS_READ, refuseByEntries } from "../other-formats.js";
import type { Table } from "../table.js";
import { quote, quoteAll } from "../words.js";
import { pickNamed } from "./sheets.js";
import { readWorkbook } from "./workbook.js";
import { unzip } from "./zip.js";

type Unpacked = { format: "xlsx"; grids: Grid[] } | { format: "layer"; table: Table } | { name: string; bytes: Buffer };

const WANTED = /^(?!__MACOSX\/).*\.(?:xml|rels|shp|dbf|prj|cpg|kml|gpx|csv|tsv|txt|(?:geo)?json|tsp)$/i;
/** The files that may hold the data. The first kind that the archive has is read. */
const KINDS = [/\.shp$/i, /\.kml$/i, /\.(?:csv|tsv|geojson|gpx|tsp)$/i, /(?<!readme|licen[cs]e)\.(?:txt|json)$/i];

export async function openArchive(bytes: Buffer, choices: FileChoices, limits: Limits): Promise<Unpacked> {
  try {
    const entries: string[] = [];
    const parts = await unzip(bytes, WANTED, limits, entries);
    const paths = [...parts.keys()];
    const workbook = paths.find((path) => /^(?:[^/]+\/)?workbook\.xml$/.test(path));
    if (workbook) return { format: "xlsx", grids: readWorkbook(parts, workbook, choices.sheet, limits) };
    const names = KINDS.map((kind) => paths.filter((path) => kind.test(path))).find(({ length }) => length > 0);
    if (!names) {
      refuseByEntries(entries);
      throw new InputError(`The file is a zip archive, but no .xlsx workbook or other data. ${FORMATS_READ}`, [], 415);
    }
    if (names.length > 1 && choices.sheet === undefined) {
      throw new InputError(`The archive holds several files: ${quoteAll(names)}. Choose with --sheet.`);
    }
    const name = names[choices.sheet === undefined ? 0 : pickNamed(names, choices.sheet, "archive")];
    if (!KINDS[0].test(name)) return { name, bytes: parts.get(name) as Buffer };
    return { format: "layer", table: (await import("./shapefile.js")).shapefileTable(parts, name, choices, limits) };
  } catch (error) {
    if (error instanceof InputError) throw error;
    throw new InputError(`The file is damaged: ${quote(messageOf(error))}. Save it again, or as CSV.`, [], 400);
  }
}
