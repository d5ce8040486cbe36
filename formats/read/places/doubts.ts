/** Doubts about places that were read without a fault. */
import type { Table } from "../table.js";
import { hasReplacement, LOST_LETTERS } from "../text.js";
import { listRows, quote, wordsOf } from "../words.js";
import type { Place, PlaceOptions, Position } from "./types.js";

/** Hardly anyone lives this near to latitude 0 and longitude 0, but every place in radians lies there. */
export function radianWarnings(
  { names, rowNoun }: Table,
  { columns, geographic, split }: Position,
  places: (number[] | Place)[],
  { choices, hasCosts, followsPoints }: PlaceOptions,
): string[] {
  const isShape = split !== undefined || (rowNoun === "Feature" && columns[0] < 2);
  const isChosen = (isShape ? choices.axes : !followsPoints && (choices.lat ?? choices.lon ?? choices.coords)) ?? false;
  const hasUnit = columns.some((column) => /^(?:deg|rad|dd$)/.test(wordsOf(names[column]).at(-1) ?? ""));
  if (!geographic || hasCosts || isChosen || hasUnit) return [];
  const all = places as Required<Place>[];
  const fits = ({ lat, lon }: Required<Place>): boolean =>
    Math.abs(lat) <= Math.PI &&
    (Math.abs(lon) <= Math.PI || (Math.abs(lat) <= Math.PI / 2 && lon > 0 && lon <= 2 * Math.PI));
  if (!all.every(fits) || all.every(({ lat, lon }) => Number.isInteger(lat) && Number.isInteger(lon))) return [];
  const fix = isShape
    ? "If they are radians, convert them to degrees. If not, confirm them with --axes."
    : "If they are radians, call the columns lat_rad and lon_rad. If they are degrees, name them with --lat and --lon.";
  return [`Every place lies within a few degrees of latitude 0 and longitude 0, which is at sea. ${fix}`];
}

export function lostLetterWarnings({ names, rows, rowNoun }: Table): string[] {
  const damaged = rows.filter(({ cells }) => cells.some(hasReplacement));
  const example = damaged[0]?.cells.find(hasReplacement) ?? names.find(hasReplacement);
  if (example === undefined) return [];
  const where = damaged.length > 0 ? listRows(rowNoun.toLowerCase(), damaged) : "the header";
  return [`Letters are lost in ${where}, as in ${quote(example)}. ${LOST_LETTERS}`];
}
