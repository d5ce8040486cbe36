/** What a zip archive holds: a workbook, a shapefile, or one other file, such as the KML in a KMZ. */
import { InputError, messageOf } from "../../../shared/errors.js";
import type { Limits } from "../../../shared/limits.js";
import type { Grid } from "../grid.js";
import { FORMATS_READ, refuseByEntries } from "../other-formats.js";
import type { SourceChoices, Table } from "../table.js";
import { quote, quoteAll } from "../words.js";
import { pickNamed } from "./sheets.js";
import { readWorkbook } from "./workbook.js";
import { Zip } from "./zip.js";

type Unpacked =
  | { format: "xlsx"; grids: Grid[] }
  | { format: "layer"; table: Table }
  | { name: string; bytes: Buffer; sheet?: string };

const WORKBOOK_PART = /^(?!__MACOSX\/).*\.(?:xml|rels)$/i;
const SHAPEFILE_PART = /\.(?:shp|dbf|prj|cpg)$/i;
/** The files that may hold the data. The first kind that the archive has is read. */
const KINDS = [
  /\.shp$/i,
  /\.kml$/i,
  /\.(?:csv|tsv|geojson|gpx|tsp)$/i,
  /\.(?:gpkg|(?:geo)?parquet)$/i,
  /(?<!readme|licen[cs]e)\.(?:txt|json)$/i,
];

export function dataFilesOf({ names }: Zip): string[] {
  const paths = names.filter((path) => !path.startsWith("__MACOSX/"));
  return KINDS.map((kind) => paths.filter((path) => kind.test(path))).find(({ length }) => length > 0) ?? [];
}

/** Only the parts that are read are unpacked. A file of text may have `mostBytes`. */
export async function openArchive(
  bytes: Buffer,
  choices: SourceChoices,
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
    const names = dataFilesOf(zip);
    if (names.length === 0) {
      refuseByEntries(zip.names);
      throw new InputError(`The file is a zip archive, but no .xlsx workbook or other data. ${FORMATS_READ}`, [], 415);
    }
    if (names.length > 1 && choices.sheet === undefined) {
      throw new InputError(`The archive holds several files: ${quoteAll(names)}. Choose with --sheet.`);
    }
    // Beside a lone GeoPackage, the choice is that of its layer.
    const isOfLayer = names.length === 1 && /\.gpkg$/i.test(names[0]);
    const name = names[choices.sheet === undefined || isOfLayer ? 0 : pickNamed(names, choices.sheet, "archive")];
    if (!KINDS[0].test(name)) {
      const [text] = (await zip.unpack((path) => path === name, mostBytes)).values();
      return { name, bytes: text, sheet: isOfLayer ? choices.sheet : undefined };
    }
    const stemOf = (path: string): string => path.slice(0, -3).toLowerCase();
    const parts = await zip.unpack((path) => SHAPEFILE_PART.test(path) && stemOf(path) === stemOf(name));
    return { format: "layer", table: (await import("./shapefile.js")).shapefileTable(parts, name, choices, limits) };
  } catch (error) {
    if (error instanceof InputError) throw error;
    throw new InputError(`The file is damaged: ${quote(messageOf(error))}. Save it again, or as CSV.`, [], 400);
  }
}
