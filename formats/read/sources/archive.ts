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
import { Zip } from "./zip.js";

type Unpacked = { format: "xlsx"; grids: Grid[] } | { format: "layer"; table: Table } | { name: string; bytes: Buffer };

const WORKBOOK_PART = /^(?!__MACOSX\/).*\.(?:xml|rels)$/i;
const SHAPEFILE_PART = /\.(?:shp|dbf|prj|cpg)$/i;
/** The files that may hold the data. The first kind that the archive has is read. */
const KINDS = [/\.shp$/i, /\.kml$/i, /\.(?:csv|tsv|geojson|gpx|tsp)$/i, /(?<!readme|licen[cs]e)\.(?:txt|json)$/i];

/** Only the parts that are read are unpacked. A file of text may have `mostBytes`. */
export async function openArchive(
  bytes: Buffer,
  choices: FileChoices,
  limits: Limits,
  mostBytes: number,
): Promise<Unpacked> {
  try {
    const zip = await Zip.open(bytes, limits);
    const paths = zip.names.filter((path) => !path.startsWith("__MACOSX/"));
    const workbook = paths.find((path) => /^(?:[^/]+\/)?workbook\.xml$/.test(path));
    if (workbook) {
      const parts = await zip.unpack((path) => WORKBOOK_PART.test(path));
      return { format: "xlsx", grids: readWorkbook(parts, workbook, choices.sheet, limits) };
    }
    const names = KINDS.map((kind) => paths.filter((path) => kind.test(path))).find(({ length }) => length > 0);
    if (!names) {
      refuseByEntries(zip.names);
      throw new InputError(`The file is a zip archive, but no .xlsx workbook or other data. ${FORMATS_READ}`, [], 415);
    }
    if (names.length > 1 && choices.sheet === undefined) {
      throw new InputError(`The archive holds several files: ${quoteAll(names)}. Choose with --sheet.`);
    }
    const name = names[choices.sheet === undefined ? 0 : pickNamed(names, choices.sheet, "archive")];
    if (!KINDS[0].test(name)) {
      const [text] = (await zip.unpack((path) => path === name, mostBytes)).values();
      return { name, bytes: text };
    }
    const stemOf = (path: string): string => path.slice(0, -3).toLowerCase();
    const parts = await zip.unpack((path) => SHAPEFILE_PART.test(path) && stemOf(path) === stemOf(name));
    return { format: "layer", table: (await import("./shapefile.js")).shapefileTable(parts, name, choices, limits) };
  } catch (error) {
    if (error instanceof InputError) throw error;
    throw new InputError(`The file is damaged: ${quote(messageOf(error))}. Save it again, or as CSV.`, [], 400);
  }
}
