/** Writes a stored dataset as files again, so that its columns, sites and costs can be changed like those of an upload. */
import { range } from "d3";
import { decodePolygons } from "../../formats/polygons/encoding.js";
import { closed, type Shape } from "../../formats/polygons/shapes.js";
import { hasName, NAMES } from "../../formats/read/vocabulary.js";
import { Instance } from "../../shared/instance.js";
import type { Data, PointObject, SiteObject } from "../../shared/schema/data.js";
import type { Choices, Files, Part } from "./choices.js";
import { listText } from "./column-lists.js";
import type { Known, Upload } from "./inputs.js";

type Place = number[] | (PointObject & SiteObject);
type Column = { name: string; cells: string[] };

/** Each name in these is a field of its own here, such as `demands.orders`. */
const LISTS = ["demands", "capacities", "minLoads"] as const;
const OF_POINTS = /^(?:demands?|weight|split|currentSite|neighbours|polygon)\b/;

/** Every cell is quoted, so that the reader cannot take a space in it for the delimiter. */
function csvOf(rows: string[][]): string {
  return rows.map((cells) => cells.map((cell) => `"${cell.replaceAll('"', '""')}"`).join()).join("\n");
}

/** The values of each field that the places have, by the name of its column. */
function fieldsOf(places: Place[], ids: string[] | null, siteIds: string[] | null): Map<string, unknown[]> {
  const objects = places.map((place) => (Array.isArray(place) ? { coords: place } : place));
  const fields = new Map<string, unknown[]>(ids ? [["id", ids]] : []);
  // A point's empty cell would be refused. A site's leaves the model's value in force.
  const absent: Record<string, unknown> = { demand: 1, weight: 1, required: false };
  for (const name of [
    "id",
    "lat",
    "lon",
    "demand",
    "weight",
    "capacity",
    "minLoad",
    "openingCost",
    "required",
    "split",
    "currentSite",
    "unitCost",
    "closingCost",
  ] as const) {
    const values = objects.map((place: PointObject & SiteObject) => place[name]);
    if (!fields.has(name) && values.some((value) => value !== undefined))
      fields.set(
        name,
        values.map((value) => value ?? absent[name] ?? ""),
      );
  }
  const current = fields.get("currentSite")?.map((site) => (typeof site === "number" ? siteIds?.[site] : ""));
  if (current) fields.set("currentSite", current);
  for (const list of LISTS) {
    const amounts = objects.map((place: PointObject & SiteObject) => new Map(Object.entries(place[list] ?? {})));
    for (const name of new Set(amounts.flatMap((own) => [...own.keys()])))
      fields.set(
        `${list}.${name}`,
        amounts.map((own) => own.get(name) ?? (list === "demands" ? 0 : "")),
      );
  }
  for (const axis of range(objects[0].coords?.length ?? 0))
    fields.set(
      `x${axis + 1}`,
      objects.map(({ coords }) => coords?.[axis]),
    );
  return fields;
}

/**
 * A table of places, the choices that read it back, and its columns. A field goes in a kept column if one holds its
 * values, and otherwise in one with the name that it was read from.
 */
function placesFile(
  fields: Map<string, unknown[]>,
  kept: Column[],
  optional: string[],
  used: Record<string, string | undefined>,
): [string, Choices, string[]] {
  const columns = [...kept];
  const choices: Record<string, string> = Object.fromEntries(optional.map((name) => [name, ""]));
  for (const [field, values] of fields) {
    const holds = ({ cells }: Column): boolean =>
      values.every((value, row) => (typeof value === "number" ? Number(cells[row] || NaN) : cells[row]) === value);
    const isAxis = /^(?:x\d+|lat|lon)$/.test(field);
    const axes = [choices.lat, ...(choices.coords?.split(",") ?? [])];
    const [, list, demand] = /^(\w+)\.(.*)$/s.exec(field) ?? [];
    // A further demand has the name of its column.
    const isFree = ({ name }: Column, index: number): boolean =>
      list === "demands" ? [demand, field].includes(name) : !(isAxis && axes.includes(`column ${index + 1}`));
    let at = kept.findIndex((column, index) => isFree(column, index) && holds(column));
    if (at < 0) {
      const own = used[field] ?? field;
      const name = columns.some((column) => column.name === own) ? `${own} as used` : own;
      at = columns.push({ name, cells: values.map(String) }) - 1;
    }
    const choice = field.startsWith("x") ? "coords" : (list ?? field);
    const item = listText([{ demand: list === "demands" ? undefined : demand, column: `column ${at + 1}` }]);
    if (field !== "polygon") choices[choice] = [choices[choice], item].filter(Boolean).join();
  }
  const rows = columns[0].cells.map((_, row) => columns.map(({ cells }) => cells[row]));
  const names = columns.map(({ name }) => name);
  return [csvOf([names, ...rows]), { ...choices, header: "yes", decimal: "." }, names];
}

/** Names that tell the places apart, for a table of costs or a column of sites to use. */
function labelsOf(count: number, idOf: (index: number) => string | number | null, noun: string): string[] {
  const ids = range(count).map((index) => String(idOf(index) ?? `${noun} ${index}`));
  return new Set(ids).size === count ? ids : ids.map((id, index) => `${id} (${index})`);
}

/** The neighbours go by the points' ids, and the polygons as GeoJSON, which the reader finds by itself. */
function addAreas(fields: Map<string, unknown[]>, { neighbours, source }: Data): void {
  const ids = fields.get("id") ?? [];
  const lists = ids.map((): unknown[] => []);
  for (const [point, other] of neighbours ?? []) lists[point].push(ids[other]);
  if (neighbours)
    fields.set(
      "neighbours",
      lists.map((list) => JSON.stringify(list)),
    );
  const textOf = (shape: Shape): string => JSON.stringify({ type: "MultiPolygon", coordinates: closed(shape) });
  if (source?.polygons) fields.set("polygon", decodePolygons(source.polygons).map(textOf));
}

export function storedFiles(data: Data): Upload {
  const { costs, pairs, metric, unit, source } = data;
  const instance = new Instance(data);
  const { pointCount, siteCount, sitesArePoints } = instance;
  const pointIds =
    costs || pairs || data.neighbours ? labelsOf(pointCount, (point) => instance.pointId(point), "point") : null;
  const hasCurrentSites = range(pointCount).some((point) => instance.currentSite(point) !== null);
  const siteIds =
    pointIds || hasCurrentSites
      ? labelsOf(siteCount, (site) => instance.siteId(site), sitesArePoints ? "point" : "site")
      : null;
  const blank = (count: number): Place[] => range(count).map(() => ({}));
  const files: Files = new Map();
  const { used = {} } = source?.reading ?? {};
  const add = (part: Part, name: string, text: string): void => void files.set(part, new File([text], name));

  const { names = [], rows = [] } = source?.columns ?? {};
  const kept = names.map((name, column) => ({ name, cells: rows.map((row) => row[column]) }));
  const pointFields = fieldsOf(data.points ?? blank(pointCount), sitesArePoints ? siteIds : pointIds, siteIds);
  addAreas(pointFields, data);
  // A kept column that the reader would take by its name is turned off. The form has the job's fixed points already.
  const named = (["split", "currentSite", "fixedSite"] as const).filter((field) =>
    names.some((name) => hasName(name, NAMES[field])),
  );
  const [points, pointChoices, columns] = placesFile(pointFields, kept, ["id", "demand", "weight", ...named], used);
  const known: Known = { file: { columns } };
  add("file", "stored points.csv", points);
  const choices: Choices = { ...pointChoices, keepColumns: true, metric, unit };
  // From pairs alone, the reader would find only the sites that some pair names.
  if (!sitesArePoints || pairs) {
    const fields = fieldsOf((sitesArePoints ? data.points : data.sites) ?? blank(siteCount), siteIds, siteIds);
    for (const name of fields.keys()) if (OF_POINTS.test(name)) fields.delete(name);
    const [sites, own, names] = placesFile(fields, [], ["id"], used);
    known.sites = { columns: names };
    add("sites", "stored sites.csv", sites);
    for (const [name, value] of Object.entries(own)) choices[`sites.${name}`] = value;
  }
  if (pointIds && siteIds && (costs || pairs)) {
    // The reader finds a unit in the corner of a matrix, and in the name of a column of costs.
    const inUnit = instance.unitName ? ` (${instance.unitName})` : "";
    const table = costs
      ? [
          [inUnit ? `cost${inUnit}` : "id", ...siteIds],
          ...costs.map((row, point) => [pointIds[point], ...row.map((cost) => `${cost ?? "inf"}`)]),
        ]
      : [
          ["point", "site", `cost${inUnit}`],
          ...(pairs ?? []).map(([point, site, cost]) => [pointIds[point], siteIds[site], `${cost}`]),
        ];
    add("costs", "stored costs.csv", csvOf(table));
    const sides: Choices = costs
      ? { costRows: "points" }
      : { costPoint: "point", costSite: "site", costColumn: `cost${inUnit}` };
    Object.assign(choices, sides, { "costs.decimal": ".", "costs.header": "yes" });
  }
  return { files, choices, known };
}
