/** What differs between two plans, A and B. It runs in a browser too. Each pair holds A's value and then B's. */

import type { Center, Outcome } from "../../shared/schema/result.js";
import { answerSentence } from "../../shared/words/sentence.js";
import { readingOf } from "../../shared/words/terms.js";
import { compareFigures, type FigureChange } from "./compare-figures.js";
import { comparisonNotes } from "./compare-notes.js";
import { type MatchedBy, type Matching, matchPoints, matchSites } from "./match.js";
import { type CompletedPlan, completePlan, type Plan, planSettings } from "./plan.js";
import { readableSetting, settingName } from "./setting-names.js";
import { centerName } from "./solution.js";

export type { FigureChange, Plan };

const MOST_TITLE_SETTINGS = 3;
const LONGEST_TITLE_VALUE = 40;

export interface SettingChange {
  /** Such as `model.capacity`. */
  key: string;
  name: string;
  values: [unknown, unknown];
  texts: [string, string];
}

export interface CenterChanges {
  /** B's centers that A lacks. */
  opened: Center[];
  /** A's centers that B lacks. */
  closed: Center[];
  kept: [Center, Center][];
}

export interface MovedPoint {
  /** Its id, or failing that its index in B. */
  name: string;
  points: [number, number];
  /** The names of its centers. `null` where it is an outlier. */
  centers: [string | null, string | null];
  sites: [number | null, number | null];
  /** `null` for an outlier, and without the data. */
  distances: [number | null, number | null];
  /** In B. `null` without the data. */
  weight: number | null;
}

/** The points that went from one center to another. `null` stands for the outliers. */
export interface Flow {
  centers: [string | null, string | null];
  count: number;
  weight: number | null;
}

export interface PointChanges {
  matchedBy: MatchedBy;
  /** How many points are in both plans. */
  matched: number;
  /** How many are only in A, and only in B. */
  unmatched: [number, number];
  /** Of the distances. */
  units: [string | null, string | null];
  /** Heaviest first. */
  moved: MovedPoint[];
  /** Heaviest first. */
  flows: Flow[];
}

export interface Comparison {
  /** Each plan's label or id. Where the two are the same, as in a sweep, the settings that differ follow. */
  titles: [string, string];
  /** Each plan's answer in words. Empty for a job with no result. */
  sentences: [string, string];
  /** How each plan's data was read: the columns used, and whatever was skipped. */
  readings: [string[], string[]];
  /** `null` for a job with no result. */
  outcomes: [Outcome | null, Outcome | null];
  settings: SettingChange[];
  figures: FigureChange[];
  /** `null` unless both plans have a solution. */
  centers: CenterChanges | null;
  /** `null` unless both have a solution, and some points are in both. */
  points: PointChanges | null;
  /** Sentences on what limits the comparison, and then the plans' own warnings. */
  notes: string[];
}

export function comparePlans(first: Plan, second: Plan): Comparison {
  const [a, b] = [completePlan(first), completePlan(second)];
  const places = a.centers && b.centers && matchPoints(a, b);
  const sites = matchSites(a, b, places);
  const centers = a.centers && b.centers && compareCenters(a.centers, b.centers, sites);
  const points = places && comparePoints(a, b, sites, places);
  const settings = compareSettings(a, b, sites);
  return {
    titles: titlesOf(a, b, settings),
    sentences: [sentenceOf(a), sentenceOf(b)],
    readings: [readingOf(a).notes ?? [], readingOf(b).notes ?? []],
    outcomes: [a.result?.outcome ?? null, b.result?.outcome ?? null],
    settings,
    figures: compareFigures(a, b),
    centers,
    points,
    notes: comparisonNotes(a, b, places && { sites, points: places, unmatched: points?.unmatched }),
  };
}

/** A result that was stored with no sentence gets one only if its settings are known. */
function sentenceOf(plan: CompletedPlan): string {
  return plan.model || plan.result?.sentence ? answerSentence(plan) : "";
}

function titlesOf(a: Plan, b: Plan, settings: SettingChange[]): [string, string] {
  const brief = settings
    .filter(({ texts }) => texts.every((text) => text.length <= LONGEST_TITLE_VALUE))
    .slice(0, MOST_TITLE_SETTINGS);
  const title = ({ label, id }: Plan, side: number): string => {
    const own = label || id || `the ${side === 0 ? "first" : "second"} plan`;
    if (!label || a.label !== b.label) return own;
    const mark = brief.map(({ name, texts }) => `${name} ${texts[side]}`).join(", ") || id;
    return mark ? `${own} (${mark})` : own;
  };
  return [title(a, 0), title(b, 1)];
}

/** A setting that one plan does not know is not a difference. */
function compareSettings(a: CompletedPlan, b: CompletedPlan, sites: Matching): SettingChange[] {
  const others = planSettings(b);
  // The same sites may have other names in another file.
  const [own, theirs] = [a, b].map(({ model }) => new Set<number | undefined>(model?.requiredSites));
  if (own.size === theirs.size && a.model?.requiredSites?.every((site) => theirs.has(sites.partner(site)))) {
    others.delete("model.requiredSites");
  }
  return [...planSettings(a)].flatMap(([key, value]): SettingChange[] => {
    const other = others.get(key);
    if (!others.has(key) || JSON.stringify(value) === JSON.stringify(other)) return [];
    const texts: [string, string] = [
      readableSetting(key, value, a.terms.unit),
      readableSetting(key, other, b.terms.unit),
    ];
    return [{ key, name: settingName(key), values: [value, other], texts }];
  });
}

function compareCenters(a: Center[], b: Center[], { partner }: Matching): CenterChanges {
  const opened = new Map<number | undefined, Center>(b.map((center) => [center.site, center]));
  const closed: Center[] = [];
  const kept: [Center, Center][] = [];
  for (const center of a) {
    const other = opened.get(partner(center.site));
    if (other) kept.push([center, other]);
    else closed.push(center);
    opened.delete(other?.site);
  }
  return { opened: [...opened.values()], closed, kept };
}

function comparePoints(
  a: CompletedPlan,
  b: CompletedPlan,
  sites: Matching,
  { by, partner }: Matching,
): PointChanges | null {
  const [before, after] = [a.assignment, b.assignment];
  if (!by || !before || !after) return null;
  const [namesInA, namesInB] = [a, b].map(
    ({ centers }) => new Map<number | null, string>(centers?.map((center) => [center.site, centerName(center)])),
  );
  const distance = ({ instance }: CompletedPlan, point: number, site: number | null): number | null =>
    site === null ? null : (instance?.distance(point, site) ?? null);
  const moved: MovedPoint[] = [];
  let matched = 0;
  before.forEach((from, point) => {
    const other = partner(point);
    if (other === undefined) return;
    matched++;
    const to = after[other];
    if (to === (from === null ? null : sites.partner(from))) return;
    moved.push({
      name: String(b.instance?.pointId(other) ?? a.instance?.pointId(point) ?? other),
      points: [point, other],
      centers: [namesInA.get(from) ?? null, namesInB.get(to) ?? null],
      sites: [from, to],
      distances: [distance(a, point, from), distance(b, other, to)],
      weight: b.instance?.weight(other) ?? null,
    });
  });
  moved.sort((one, two) => (two.weight ?? 0) - (one.weight ?? 0));
  const unmatched: [number, number] = [before.length - matched, after.length - matched];
  return {
    matchedBy: by,
    matched,
    unmatched,
    units: [a.terms.unit, b.terms.unit],
    moved,
    flows: flowsOf(moved),
  };
}

function flowsOf(moved: MovedPoint[]): Flow[] {
  const flows = new Map<string, Flow>();
  for (const { sites, centers, weight } of moved) {
    const flow = flows.get(String(sites)) ?? { centers, count: 0, weight: null };
    flow.count++;
    if (weight !== null) flow.weight = (flow.weight ?? 0) + weight;
    flows.set(String(sites), flow);
  }
  return [...flows.values()].sort((one, two) => (two.weight ?? two.count) - (one.weight ?? one.count));
}
