/** Joins a long table to the points and sites, and gives `data.pairs`. */
import { stripVTControlCharacters } from "node:util";
import { InputError } from "../../../shared/errors.js";
import { PairIndex } from "../../../shared/pair-index.js";
import type { Data, Pair } from "../../../shared/schema/data.js";
import type { PlaceKind } from "../places/types.js";
import { count, quote } from "../words.js";
import { acceptMatch, type CostContext, fit, hasAll, matchLabels, type Side, sideOf, sitesNamed } from "./labels.js";
import type { LongTable } from "./long.js";
import { type Sides, startsWithSites } from "./sides.js";
import { roleOf } from "./vocabulary.js";

/** The table's pairs are renumbered in place, so that a long table is held only once. */
export function withPairs(table: LongTable, context: CostContext): Data {
  const { labels, names, pairs, fields } = table;
  const [pointEnd, siteEnd] = originsAreSites(table, context) ? [1, 0] : [0, 1];
  const points = context.points ?? (sideOf(labels[pointEnd].map((id) => ({ id }))) as Side);
  const sites = context.sites ?? sitesNamed(labels[siteEnd], points);
  context.notes.splice(1, 0, `The points are in ${quote(names[pointEnd])}, and the sites in ${quote(names[siteEnd])}.`);
  const pointOf = placesOf(labels[pointEnd], names[pointEnd], points, "point", context);
  const siteOf = placesOf(labels[siteEnd], names[siteEnd], sites ?? points, "site", context);
  let kept = 0;
  for (const pair of pairs) {
    const point = pointOf[pair[pointEnd]];
    const site = siteOf[pair[siteEnd]];
    if (point < 0 || site < 0) continue;
    pair[0] = point;
    pair[1] = site;
    pairs[kept++] = pair;
  }
  pairs.length = kept;
  if (kept === 0) throw new InputError("No row gives a cost for a point and a site.");
  const distinct = withoutRepeats(pairs, points, sites ?? points);
  if (!context.sites) checkOwnPairs(distinct, points, sites ?? points, context);
  const places = fields.reduce((own, field) => field.fill(own, pointEnd, labels[pointEnd], context), points.places);
  return { points: places, ...(sites && { sites: sites.places }), pairs: distinct };
}

function originsAreSites({ labels, names, isOriginLeft }: LongTable, context: CostContext): boolean {
  const { choices, points, sites } = context;
  const [origins, destinations] = labels;
  if ((choices.costPoint ?? choices.costSite) !== undefined) return false;
  // In `depot,customer` the sites stand first, and the names have already put them in their place.
  const isTurnedByNames = !isOriginLeft && (roleOf(names[0]) === "point" || roleOf(names[1]) === "site");
  if (choices.costRows) return choices.costRows === "sites" && !isTurnedByNames;
  if (!points && !sites) {
    const sizes: Sides["sizes"] = [origins.length, destinations.length];
    return startsWithSites({ labels, sizes, names, noun: "origins" }, context);
  }
  if (hasAll(points, origins) && hasAll(sites, destinations)) return false;
  return fit(points, destinations) + fit(sites, origins) > fit(points, origins) + fit(sites, destinations);
}

/** For each label, the index of its place, or -1. */
function placesOf(labels: string[], column: string, side: Side, kind: PlaceKind, context: CostContext): number[] {
  const flag = kind === "point" ? "--id" : "--site-id";
  const match = matchLabels(side, labels);
  warnOfTwins(labels, column, context);
  if (match.count === 0) return byRowNumber(labels, column, side, kind, flag, context);
  acceptMatch(match, kind, context);
  const places = labels.map(() => -1);
  for (const [place, at] of match.labelOf.entries()) if (at >= 0) places[at] = place;
  const [strays, absent] = [labels.length - match.count, side.ids.length - match.count];
  const stray = `${count(strays, "label")} in ${quote(column)} that no ${kind} has, such as ${quote(labels[places.indexOf(-1)] ?? "")}`;
  const unlisted = `${count(absent, kind)} with no row, such as ${quote(side.ids[match.labelOf.indexOf(-1)] ?? "")}`;
  if (strays > 0 && absent > 0 && !context.choices.costRows) {
    context.warnings.push(
      `Left out ${stray}, and found ${unlisted}. Correct the spelling, choose the ids with ${flag}, or confirm them with --cost-rows.`,
    );
    return places;
  }
  if (strays > 0) context.notes.push(`Left out ${stray}.`);
  if (absent > 0) context.notes.push(`Found ${unlisted}. All pairs of such a ${kind} are forbidden.`);
  return places;
}

/** A label without what typing and pasting add: markup, a second line, accents, marks at its ends, spaces and zeros. */
function plainLabel(label: string): string {
  const text = stripVTControlCharacters(label).replace(/<\/?\w+>|&nbsp;|[\t\r\n].*/gs, "");
  return text
    .normalize("NFKD")
    .toLowerCase()
    .replace(/[\u0300-\u036f\p{Cf}\s]|^[*_`"']+/gu, "")
    .replace(/[*_`"',;]{1,3}$/, "")
    .replace(/\.0*$|^0+(?=\d)/g, "");
}

/** A place that is spelled in two ways would become two places, each with only some of its pairs. */
function warnOfTwins(labels: string[], column: string, { points, sites, choices, warnings }: CostContext): void {
  if (choices.costRows) return;
  const ids = new Set([...(points?.ids ?? []), ...(sites?.ids ?? [])]);
  const seen = new Map<string, string>();
  for (const label of labels) {
    const key = plainLabel(label);
    const twin = seen.get(key);
    if (twin !== undefined && !(ids.has(twin) && ids.has(label))) {
      const read = `${quote(twin)} and ${quote(label)} in ${quote(column)} were read as two places.`;
      warnings.push(`${read} Spell them alike, or confirm them with --cost-rows.`);
      return;
    }
    seen.set(key, label);
  }
}

/** GIS tools and scripts often name a place by its position in the list, from 1 or from 0. */
function byRowNumber(
  labels: string[],
  column: string,
  side: Side,
  kind: PlaceKind,
  flag: string,
  context: CostContext,
): number[] {
  const first = labels.includes("0") ? 0 : 1;
  const places = labels.map((label) => (/^\d+$/.test(label) ? Number(label) - first : Infinity));
  const unmatched = `No value in ${quote(column)}, such as ${quote(labels[0] ?? "")}, is a ${kind}'s id`;
  if (places.some((place) => place < 0 || place >= side.ids.length)) {
    throw new InputError(
      `${unmatched}, such as ${quote(side.ids[0])}. Choose the ids with ${flag}, or the column with --cost-${kind}.`,
    );
  }
  const said = `${unmatched}, so they were read as positions from ${first}.`;
  if (context.choices.costRows) context.notes.push(said);
  else context.warnings.push(`${said} Choose the ids with ${flag}, or confirm the order with --cost-rows.`);
  return places;
}

/** A pair may be listed twice only with the same cost. */
function withoutRepeats(pairs: Pair[], points: Side, sites: Side): Pair[] {
  const repeats = new Set<number>();
  for (const [earlier, later] of new PairIndex(pairs, points.ids.length, sites.ids.length).repeats()) {
    const [point, site, cost] = pairs[later];
    if (cost !== pairs[earlier][2]) {
      const pair = `${quote(points.ids[point] || point + 1)} and ${quote(sites.ids[site] || site + 1)}`;
      throw new InputError(
        `The pair ${pair} has two costs, ${pairs[earlier][2]} and ${cost}. Keep one row for each pair.`,
      );
    }
    repeats.add(later);
  }
  return repeats.size === 0 ? pairs : pairs.filter((_, at) => !repeats.has(at));
}

/** A table of distances within one set of places often leaves out each place's own pair, or the way back. */
function checkOwnPairs(pairs: Pair[], points: Side, sites: Side, { warnings, choices }: CostContext): void {
  const pointOf = new Map(points.ids.map((id, point) => [id, point]));
  const twins = sites === points ? [...sites.ids.keys()] : sites.ids.map((id) => pointOf.get(id) ?? -1);
  const shared = twins.filter((point) => point >= 0).length;
  const all = points.ids.length + sites.ids.length - shared;
  if (shared === 0 || pairs.some(([point, site]) => twins[site] === point) || choices.costRows) return;
  if (all > 2 && shared >= all - 2 && pairs.length === (all * (all - 1)) / 2 && sites !== points) {
    throw new InputError(
      "Each pair is listed in one direction only. Give both directions, or confirm that the origins are the points with --cost-rows.",
    );
  }
  if (shared < sites.ids.length) return;
  const covers = choices.costValues === "covers";
  for (const [site, point] of twins.entries()) pairs.push([point, site, covers ? 1 : 0]);
  warnings.push(
    `Every site is a point, but no row joins a place to itself, so ${covers ? "each covers itself" : "that was given the cost 0"}. ` +
      "To forbid it, set --cost-rows to points.",
  );
}
