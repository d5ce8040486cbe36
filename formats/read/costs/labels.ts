/** Matches the labels in a file of costs to the ids of points or sites. */
import { InputError } from "../../../shared/errors.js";
import type { Limits } from "../../../shared/limits.js";
import type { Reading } from "../../../shared/schema/data.js";
import type { FileChoices } from "../../../shared/schema/file.js";
import type { Cell } from "../grid.js";
import type { KeyColumn } from "../places/ids.js";
import type { Place, PlaceKind } from "../places/types.js";
import type { Remarks } from "../report.js";
import { quote } from "../words.js";

export type PlaceList = (number[] | Place)[];

/** The points or the sites, as another file gave them. */
export interface Side {
  places: PlaceList;
  /** `""` for a place with no id. */
  ids: string[];
  keys: KeyColumn[];
}

export type FieldChoices = Partial<Record<"demand" | "weight" | "capacity" | "openingCost", string>>;

export interface CostContext extends Remarks {
  choices: FileChoices;
  /** The columns that the user chose for the values of points and sites. */
  fields: FieldChoices;
  points?: Side;
  sites?: Side;
  limits: Limits;
  /** Set once a warning has asked which side holds the points. */
  isQuestioned?: boolean;
  /** What the file says of its columns and its unit. Each step adds what it finds. */
  reading: Reading;
}

export interface Match {
  /** For each place, the position of its label, or -1. */
  labelOf: number[];
  count: number;
  /** The column that was matched, if it is not the id. */
  key?: string;
}

/** Ever looser spellings. A spreadsheet drops the zeros of 0101, and R writes 101 as X101 and a space as a dot. */
const SPELLINGS: ((label: string) => string)[] = [
  (label): string => label,
  (label): string => label.toLowerCase(),
  (label): string =>
    /^X?\d+(?:\.\d*)?$/.test(label)
      ? label.replace(/^X?0*(?=\d)/, "").replace(/\.(\d*?)0*$/, (_, digits) => (digits ? `.${digits}` : ""))
      : label.toLowerCase().replace(/[\s._-]+/g, " "),
];

/** Whether a choice turns its field off. */
export function isOff(choice: string, labels: string[]): boolean {
  return choice === "" || (choice === "none" && !labels.includes(choice));
}

export function labelOf(cell: Cell | undefined): string {
  return String(cell ?? "")
    .slice(0, 1000)
    .normalize();
}

export function sideOf(places: PlaceList | undefined, keys?: () => KeyColumn[]): Side | undefined {
  const ids = places?.map((place) => {
    const id = Array.isArray(place) ? undefined : place?.id;
    return typeof id === "string" || typeof id === "number" ? labelOf(id) : "";
  });
  return places && ids && { places, ids, keys: keys?.() ?? [] };
}

function matchIds(ids: string[], labels: string[]): Match {
  const found = ids.map(() => -1);
  const claimed = new Set<number>();
  for (const [step, spell] of SPELLINGS.entries()) {
    if (claimed.size === labels.length || !found.includes(-1)) break;
    const positions = new Map<string, number>();
    for (const [at, label] of labels.entries()) {
      const spelled = spell(label);
      if (!claimed.has(at)) positions.set(spelled, positions.has(spelled) ? -1 : at);
    }
    const owners = new Map<number, number>();
    for (const [place, id] of ids.entries()) {
      const at = id === "" || found[place] >= 0 ? -1 : (positions.get(spell(id)) ?? -1);
      if (at < 0) continue;
      const owner = owners.get(at);
      // A loose spelling that two ids share matches neither.
      if (owner !== undefined && step > 0) found[owner] = -1;
      else found[place] = at;
      owners.set(at, place);
      claimed.add(at);
    }
  }
  return { labelOf: found, count: found.filter((at) => at >= 0).length };
}

/** Matches by the id or, if that leaves both places and labels over, by another column that leaves none. */
export function matchLabels(side: Side | undefined, labels: string[] | undefined): Match {
  const byId = matchIds(side?.ids ?? [], labels ?? []);
  const most = Math.min(side?.ids.length ?? 0, labels?.length ?? 0);
  if (!side || !labels || byId.count >= most) return byId;
  for (const { name, values } of side.keys) {
    const match = matchIds(values, labels);
    if (match.count === most) return { ...match, key: name };
  }
  return byId;
}

/** How well labels fit a side, from 0 for none in common to 1 for the same set. */
export function fit(side: Side | undefined, labels: string[] | undefined): number {
  return side && labels?.length ? matchLabels(side, labels).count / Math.max(side.ids.length, labels.length) : 0;
}

/** Whether every place of a side has a label. That holds too for a side that no file gives. */
export function hasAll(side: Side | undefined, labels: string[] | undefined): boolean {
  return !side || matchLabels(side, labels).count === side.ids.length;
}

/** Refuses a match that gives one label to two places, and notes a match by a column other than the id. */
export function acceptMatch({ labelOf, count, key }: Match, kind: PlaceKind, { notes }: Remarks): void {
  if (new Set(labelOf.filter((at) => at >= 0)).size < count) {
    throw new InputError(`Two ${kind}s share an id, so labels cannot tell them apart.`);
  }
  if (key !== undefined) notes.push(`The costs name each ${kind} by its ${quote(key)}.`);
}

/** The sites that labels name where there is no file of sites. There are none if they are simply the points. */
export function sitesNamed(labels: string[], points: Side | undefined): Side | undefined {
  const match = matchLabels(points, labels);
  if (!points || match.count < labels.length) return sideOf(labels.map((id) => ({ id })));
  if (labels.length === points.ids.length) return undefined;
  const places: Place[] = labels.map((id) => ({ id }));
  for (const [point, at] of match.labelOf.entries()) {
    if (at < 0) continue;
    const own = points.places[point];
    const { id = labels[at], coords, lat, lon } = Array.isArray(own) ? ({ coords: own } as Place) : own;
    places[at] = { id, ...(coords && { coords }), ...(lat !== undefined && { lat, lon }) };
  }
  return { places, ids: labels, keys: [] };
}
