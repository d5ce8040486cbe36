/** Names the formats that are not read, so that their refusal can say what to give instead. */
import { InputError } from "../../shared/errors.js";

export const FORMATS_READ =
  "Give CSV, TSV, .xlsx, GeoJSON, JSON, GeoPackage, Parquet, KML, GPX, TSPLIB or a shapefile.";

const AS_CSV = "Export it as CSV";
const AS_LAYER = "Export the layer as GeoJSON or CSV";
const UNPACK = "Unpack it first";
const AS_XLSX = "Save it as .xlsx or CSV";
const OF_OSM = "For distances along its roads, give it with --roads. For its places, export those as GeoJSON";

type Format = [mark: RegExp, name: string, advice: string];

/** Patterns are built from strings, as they hold control characters. `^` is the file's start, and `.` is any byte. */
const bytes = (pattern: string): RegExp => new RegExp(`^(?:${pattern})`, "s");

/** Each mark has something that a header of column names has not. */
const BY_START: Format[] = [
  [bytes("\xd0\xcf\x11\xe0"), "an old or password-protected Excel workbook", `${AS_XLSX}, with no password`],
  [bytes("\x1f\x8b"), "compressed with gzip inside another archive", UNPACK],
  [bytes("BZh\\d1AY&SY"), "compressed with bzip2", UNPACK],
  [bytes("\xfd7zXZ"), "compressed with xz", UNPACK],
  [bytes("\\(\xb5/\xfd"), "compressed with Zstandard", UNPACK],
  [bytes("7z\xbc\xaf"), "a 7-Zip archive", UNPACK],
  [bytes("Rar!\x1a"), "a RAR archive", UNPACK],
  [bytes(".{257}ustar(?:\0|  \0)"), "a tar archive", UNPACK],
  [bytes("PK\x05\x06"), "an empty zip archive", "Zip the files again"],
  [bytes("%PDF"), "a PDF", "Give the table as CSV or .xlsx"],
  [bytes("\\{\\\\rtf"), "rich text (RTF)", "Save it as plain text"],
  [bytes("\x89PNG|\xff\xd8\xff|GIF8[79]a|RIFF.{4}WEBP"), "a picture", "Give the table as CSV or .xlsx"],
  [bytes("II[*+]\0|MM\0[*+]"), "a TIFF picture or raster", "Export its cells as points, in CSV"],
  [bytes("SQLite format"), "a damaged GeoPackage or SQLite database", AS_LAYER],
  [bytes("fgb\x03"), "a FlatGeobuf file", AS_LAYER],
  [bytes("AC10\\d\\d\0"), "an AutoCAD drawing", AS_LAYER],
  [bytes("\0\0..\n\tOSMHeader"), "an OpenStreetMap PBF file", OF_OSM],
  [bytes("(?:\xef\xbb\xbf)?\\s*(?:<[?!][^<]*)*<osm[\\s>]"), "OpenStreetMap XML", OF_OSM],
  [bytes("\0\0'\n"), "one part of a shapefile", "Zip it with its .dbf and .prj files"],
  [
    bytes("[\x03\x04\x30\x31\x83\x8b\xf5].[\x01-\x0c][\x01-\x1f].{8}\0\0"),
    "a dBASE table",
    "If it is part of a shapefile, give its .shp. If not, export it as CSV",
  ],
  [bytes("PARE[\0-\x1f]"), "an encrypted Parquet file", AS_CSV],
  [bytes("ARROW1\0|FEA1\0"), "an Arrow or Feather file", AS_CSV],
  [bytes("Obj\x01"), "an Avro file", AS_CSV],
  [bytes(".{8}DUCK.\0"), "a DuckDB database", AS_CSV],
  [bytes("\0\x01\0\0Standard (?:Jet|ACE)"), "an Access database", AS_CSV],
  [bytes("\x93NUMPY"), "a NumPy array", AS_CSV],
  [bytes("\x80[\x02-\x05]"), "a Python pickle", AS_CSV],
  [bytes("\x89HDF|CDF[\x01\x02\x05]"), "an HDF5 or NetCDF file", AS_CSV],
  [bytes("MATLAB \\d\\.\\d MAT-file"), "a MATLAB file", AS_CSV],
  [bytes("(?:RDX\\d\n)?X\n\0\0\0"), "an R data file", AS_CSV],
  [bytes("\\$FL[23]@"), "an SPSS file", AS_CSV],
  [bytes("<stata_dta>"), "a Stata file", AS_CSV],
  [bytes("\0{12}\xc2\xea\x81\x60"), "a SAS file", AS_CSV],
];

/** Formats that are zip archives, by the name of an entry. */
const BY_ENTRY: Format[] = [
  [/^content\.xml$/, "an OpenDocument file", AS_XLSX],
  [/^xl\/workbook\.bin$/, "a binary Excel workbook (.xlsb)", AS_XLSX],
  [/^Index\/Document\.iwa$/, "a Numbers spreadsheet", "Export it as .xlsx or CSV"],
  [/^(?:word\/document|ppt\/presentation)\.xml$/, "a Word or PowerPoint document", "Give the table as CSV or .xlsx"],
  [/\.gdbtable$/i, "an Esri file geodatabase", AS_LAYER],
  [/\.qgs$/i, "a QGIS project", AS_LAYER],
  [/\.npy$/, "a set of NumPy arrays", AS_CSV],
  [/\.(?:xlsx|xlsm|kmz|zip)$/i, "a zip archive around a workbook or another archive", UNPACK],
];

function refuse(found: Format | undefined): void {
  if (found) throw new InputError(`The file is ${found[1]}. ${found[2]}.`, [], 415);
}

/** `start` has a character for each of the file's first bytes. */
export function refuseByStart(start: string): void {
  refuse(BY_START.find(([mark]) => mark.test(start)));
}

export function refuseByEntries(names: string[]): void {
  refuse(BY_ENTRY.find(([mark]) => names.some((name) => mark.test(name))));
}
