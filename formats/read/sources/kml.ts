/** The placemarks of KML, and the waypoints of GPX. */
import { type Folder, gpx, kmlWithFolders, type Root } from "@tmcw/togeojson";
import { DOMParser, onErrorStopParsing } from "@xmldom/xmldom";
import { InputError, messageOf } from "../../../shared/errors.js";
import type { Limits } from "../../../shared/limits.js";
import { checkCellCount } from "../grid.js";
import { isObject } from "../json-object.js";
import type { SourceChoices, Table } from "../table.js";
import { occurrences } from "../text.js";
import { count, quote, quoteAll } from "../words.js";
import { geoJsonTable } from "./geojson.js";
import { pickNamed } from "./sheets.js";

type Feature = Exclude<Root["children"][number], Folder>;

/** The properties that say how a placemark is drawn. */
const STYLE = /^(?:style(?:Url|Hash|MapHash)|(?:icon|label|stroke|fill)(?:-\w+)?|visibility|_gpxType)$/;
/** A tag of the document takes about as much memory as this many cells of a table. */
const CELLS_A_TAG = 3;

export function markupTable(text: string, format: "kml" | "gpx", choices: SourceChoices, limits: Limits): Table {
  checkCellCount(CELLS_A_TAG * occurrences(text, "<"), limits);
  const root = parse(text, format);
  const layers = layersOf(root);
  const names = layers.map(({ meta }) => String(meta.name ?? ""));
  const { sheet } = choices;
  const chosen = sheet === undefined || sheet === "all" ? root : layers[pickNamed(names, sheet, "file")];
  const all = featuresOf(chosen);
  const wantsLines = choices.wants === "lines";
  const places = all.filter(({ geometry }) => Boolean(geometry?.type.endsWith("LineString")) === wantsLines);
  if (places.length === 0)
    throw new InputError(`The ${format.toUpperCase()} has no ${wantsLines ? "lines" : "points or polygons"}.`);
  const features = places.map(({ geometry, properties }) => {
    const own = Object.entries(properties ?? {}).filter(([name]) => !STYLE.test(name));
    // A description in HTML comes as an object with the text in its "value".
    return {
      geometry,
      properties: Object.fromEntries(own.map(([name, item]) => [name, isObject(item) ? item.value : item])),
    };
  });
  const table = geoJsonTable({ type: "FeatureCollection", features }, choices, limits);
  if (places.length < all.length && !wantsLines)
    table.notes.push(`Skipped, as not places: ${count(all.length - places.length, "line")}.`);
  if (layers.length > 1 && sheet === undefined) {
    table.warnings.push(`The layers ${quoteAll(names)} were read as one. Choose one with --sheet, or set it to all.`);
  }
  return { ...table, format };
}

function parse(text: string, format: "kml" | "gpx"): Root {
  try {
    const document = new DOMParser({ onError: onErrorStopParsing }).parseFromString(text.trimStart(), "text/xml");
    return format === "kml" ? kmlWithFolders(document) : { type: "root", children: gpx(document).features };
  } catch (error) {
    throw new InputError(`The ${format.toUpperCase()} is not valid: ${quote(messageOf(error))}.`, [], 400);
  }
}

/** The folders that hold places of their own. */
function layersOf({ children }: Root | Folder): Folder[] {
  const isPlace = (child: Folder | Feature): boolean =>
    child.type !== "folder" && child.geometry?.type !== "LineString";
  return children.flatMap((child) =>
    child.type === "folder" ? [...(child.children.some(isPlace) ? [child] : []), ...layersOf(child)] : [],
  );
}

function featuresOf({ children }: Root | Folder): Feature[] {
  return children.flatMap((child) => (child.type === "folder" ? featuresOf(child) : [child]));
}
