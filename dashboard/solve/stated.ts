/** The settings and rules that the files state. The form takes on only what changes from one reading to the next. */
import type { Model } from "../../shared/schema/model.js";
import { settingsOf } from "../settings.js";
import { spreadAmounts } from "./named-amounts.js";
import type { Places } from "./places.js";
import { rulesOf, type SiteRules } from "./site-rules.js";

export interface Stated {
  /** Those that name no place, by keys such as `model.rate`. */
  settings: Record<string, unknown>;
  rules: SiteRules;
  /** For each kind of rule, a text that is the same wherever its sites and points stand in the data. */
  signatures: Record<keyof SiteRules, string>;
}

export interface Changes {
  /** A setting that is no longer stated is `undefined`. */
  settings: Map<string, unknown>;
  /** The old and the new rules of the kinds that differ. */
  gone: SiteRules;
  added: SiteRules;
}

export function statedIn(model: Model | undefined, { site, point }: Record<"site" | "point", Places>): Stated {
  const rules = rulesOf(model);
  const names = (sites: number[]): string[] => sites.map((own) => site.name(own)).sort();
  const textOf = (items: unknown[]): string => String(items.map((item) => JSON.stringify(item)).sort());
  const signatures = {
    excludedSites: textOf(names(rules.excludedSites)),
    groups: textOf(rules.groups.map((group) => ({ ...group, sites: names(group.sites) }))),
    fixedAssignments: textOf(rules.fixedAssignments.map(([from, to]) => [point.name(from), site.name(to)])),
  };
  const settings = [...spreadAmounts(settingsOf({ model }))].filter(([, value]) => !Array.isArray(value));
  return { settings: Object.fromEntries(settings), rules, signatures };
}

export function changesIn(before: Stated | undefined, after: Stated): Changes {
  const differs = (kind: keyof SiteRules): boolean => before?.signatures[kind] !== after.signatures[kind];
  const changed = (rules: Partial<SiteRules> = {}): SiteRules =>
    rulesOf(Object.fromEntries(Object.entries(rules).filter(([kind]) => differs(kind as keyof SiteRules))));
  const keys = Object.keys({ ...before?.settings, ...after.settings }).filter(
    (key) => before?.settings[key] !== after.settings[key],
  );
  const settings = new Map(keys.map((key) => [key, after.settings[key]]));
  return { settings, gone: changed(before?.rules), added: changed(after.rules) };
}
