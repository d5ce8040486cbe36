/** Places, and the settings that refer to places, by the user's ids. It runs in a browser too. */
import { Instance } from "../instance.js";
import type { Data } from "../schema/data.js";
import type { Group, ModelSettings } from "../schema/model.js";
import type { Center, Terms } from "../schema/result.js";
import { formatNumber } from "./numbers.js";

export interface Names {
  site(site: number): string;
  point(point: number): string;
}

const LONGEST_NAME = 60;
/** Every result of a sweep stores the names that its settings need, so their number is bounded. */
const MOST_STORED_NAMES = 40;

/** A header may be long, or span lines. */
export function shortName(name: string | undefined): string | null {
  const letters = [...(name ?? "").replace(/[\s\p{Cc}]+/gu, " ").trim()];
  return letters.length > LONGEST_NAME ? `${letters.slice(0, LONGEST_NAME).join("")}…` : letters.join("") || null;
}

/** From the data, or failing that from what a result keeps. A place whose id is not known goes by its index. */
export function namesFrom(instance?: Instance | null, terms?: Partial<Terms>, centers?: Center[] | null): Names {
  const ids = new Map(instance ? [] : centers?.map(({ site, id }) => [site, id]));
  return {
    site: (site: number): string =>
      String(instance?.siteId(site) ?? ids.get(site) ?? terms?.siteNames?.[site] ?? `site ${site}`),
    point: (point: number): string =>
      String(instance?.pointId(point) ?? terms?.pointNames?.[point] ?? `point ${point}`),
  };
}

/** What a result keeps so that its settings can be shown without the data. */
export function namesToKeep(data: Data, model: Partial<ModelSettings>): Pick<Terms, "siteNames" | "pointNames"> {
  const { excludedSites = [], fixedAssignments = [], groups = [] } = model;
  const sites = excludedSites.concat(
    fixedAssignments.map(([, site]) => site),
    groups.flatMap((group) => group.sites),
  );
  if (sites.length === 0) return {};
  const names = namesFrom(new Instance(data));
  const kept = (places: number[], nameOf: (place: number) => string): Record<string, string> =>
    Object.fromEntries(
      [...new Set(places)].slice(0, MOST_STORED_NAMES).map((place) => [place, shortName(nameOf(place)) ?? ""]),
    );
  const points = fixedAssignments.map(([point]) => point);
  return { siteNames: kept(sites, names.site), ...(points.length > 0 && { pointNames: kept(points, names.point) }) };
}

/** Such as "a, b and c". */
export function inWords(items: string[]): string {
  return items.length < 2 ? items.join("") : `${items.slice(0, -1).join(", ")} and ${items.at(-1)}`;
}

/** The first `most` names, and how many more there are. */
export function nameList(names: string[], most: number = Infinity): string {
  const shown = names.slice(0, most);
  const more = names.length > most ? ` and ${formatNumber(names.length - most)} more` : "";
  return shown.join(shown.some((name) => name.includes(",")) ? "; " : ", ") + more;
}

/** How many sites of a group may open, such as "at most 1". */
export function groupLimit({ min, max }: Group): string {
  if (max === undefined) return min ? `at least ${formatNumber(min)}` : "any";
  if (max === 0) return "none";
  if (!min) return `at most ${formatNumber(max)}`;
  return `${min === max ? "exactly" : `${formatNumber(min)} to`} ${formatNumber(max)}`;
}

/** By its name, or failing that by its first sites. */
export function groupName({ name, sites }: Group, names: Names): string {
  const own = shortName(name);
  if (own) return `the group ${JSON.stringify(own)}`;
  const members = [...new Set(sites)].map((site) => shortName(names.site(site)) ?? "");
  return `the group (${nameList(members, 3)})`;
}
