/** Joins a cost matrix to the points and sites: by label where both sides have labels, else by position. */
import { InputError } from "../../../shared/errors.js";
import type { Data } from "../../../shared/schema/data.js";
import type { Matrix } from "./matrix.js";
import type { PlaceKind, Places } from "../places/index.js";
import { count, quote } from "../words.js";

type List = Places["places"];

export function withMatrix(data: Data, matrix: Matrix, notes: string[]): Data {
  const { rowLabels, columnLabels } = matrix;
  refuseRepeats(rowLabels, "row");
  refuseRepeats(columnLabels, "column");
  const points = data.points ?? rowLabels?.map((id) => ({ id }));
  const sites = data.sites ?? sitesOf(columnLabels, points);
  const rows = points ? order(points, rowLabels, matrix.costs.length, "point", notes) : [...matrix.costs.keys()];
  const width = matrix.costs[0].length;
  const targets = sites ?? (columnLabels && points);
  const columns = targets ? order(targets, columnLabels, width, "site", notes) : [...Array(width).keys()];
  const costs = rows.map((row) => columns.map((column) => matrix.costs[row][column]));
  return { ...data, ...(points && { points }), ...(sites && { sites }), costs };
}

export function idsOf(places: List = []): string[] {
  return places.map((place) => {
    const id = Array.isArray(place) ? undefined : place?.id;
    return typeof id === "string" || typeof id === "number" ? String(id).slice(0, 1000).normalize() : "";
  });
}

/** The sites that the column labels name; none if they are simply the points. */
function sitesOf(labels: string[] | undefined, points: List = []): Data["sites"] {
  if (!labels) return undefined;
  const byId = new Map(idsOf(points).map((id, index) => [id, points[index]]));
  if (!labels.every((label) => byId.has(label))) return labels.map((id) => ({ id }));
  if (labels.length === points.length) return undefined;
  return labels.map((label) => {
    const { id, coords, lat, lon } = byId.get(label) as Exclude<List[number], number[]>;
    return { id, ...(coords && { coords }), ...(lat !== undefined && { lat, lon }) };
  });
}

/** For each place, its row or column of the matrix. */
function order(places: List, labels: string[] | undefined, size: number, kind: PlaceKind, notes: string[]): number[] {
  const line = kind === "point" ? "row" : "column";
  const ids = idsOf(places);
  const positions = new Map(labels?.map((label, index) => [label, index]));
  const caseless = new Map(labels?.map((label, index) => [label.toLowerCase(), index]));
  for (const id of ids) {
    const index = caseless.get(id.toLowerCase());
    if (index !== undefined && !positions.has(id)) positions.set(id, index);
  }
  if (ids.some((id) => positions.has(id))) {
    const missing = ids.find((id) => !positions.has(id));
    if (missing !== undefined) {
      throw new InputError(
        `No ${line} is labelled ${quote(missing)}, which is a ${kind}'s id. Add it, or mend the spelling.`,
      );
    }
    if (new Set(ids).size < ids.length)
      throw new InputError(`Two ${kind}s share an id, so labels cannot tell them apart.`);
    const spare = size - ids.length;
    if (spare > 0) notes.push(`Left out, as no ${kind} has the label: ${count(spare, line)}.`);
    return ids.map((id) => positions.get(id) ?? 0);
  }
  if (size !== places.length) {
    throw new InputError(
      `The matrix has ${count(size, line)} of costs for ${count(places.length, kind)}. ` +
        "It needs a row for each point and a column for each site.",
    );
  }
  if (labels && ids.some(Boolean)) notes.push(`No ${line} label is a ${kind}'s id, so they were matched in order.`);
  return [...ids.keys()];
}

function refuseRepeats(labels: string[] | undefined, line: string): void {
  const seen = new Set<string>();
  for (const label of labels ?? []) {
    if (seen.has(label)) {
      throw new InputError(
        `Two ${line}s are labelled ${quote(label)}. Give one row for each point and one column for each site.`,
      );
    }
    seen.add(label);
  }
}
