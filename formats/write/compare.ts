/** What differs between two plans, A and B. It runs in a browser too. Each pair holds A's value and then B's. */

import type { Center, Outcome } from "../../shared/schema/result.js";
import { answerSentence } from "../../shared/words/sentence.js";
import { readingOf } from "../../shared/words/terms.js";
import { compareFigures, type FigureChange } from "./compare-figures.js";
import { comparePoints, type Flow, type MovedPoint, type PointChanges } from "./compare-moves.js";
import { comparisonNotes } from "./compare-notes.js";
import { type Matching, matchPoints, matchSites } from "./match.js";
import { type CompletedPlan, completePlan, type Plan, planSettings } from "./plan.js";
import { readableSetting, settingName } from "./setting-names.js";

export type { FigureChange, Flow, MovedPoint, Plan, PointChanges };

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
    .filter(({ key, texts }) => key !== "data.cost" && texts.every((text) => text.length <= LONGEST_TITLE_VALUE))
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
      readableSetting(key, value, a.terms.unit, Boolean(a.terms.costKinds)),
      readableSetting(key, other, b.terms.unit, Boolean(b.terms.costKinds)),
    ];
    // A setting that is not given is the same as its default.
    if (texts[0] === texts[1] && (value === null || other === null)) return [];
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
