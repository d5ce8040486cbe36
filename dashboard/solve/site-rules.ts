/** The rules that name sites and points, as a request has them. A file may state some, and the user adds others. */
import type { Group, Model } from "../../shared/schema/model.js";

export interface SiteRules {
  excludedSites: number[];
  groups: Group[];
  fixedAssignments: [point: number, site: number][];
}

export function rulesOf(model: Model = {}): SiteRules {
  const { excludedSites, groups, fixedAssignments } = model;
  return { excludedSites: excludedSites ?? [], groups: groups ?? [], fixedAssignments: fixedAssignments ?? [] };
}

/** A group is known by its name, or failing that by its sites. */
function groupKey({ name, sites }: Group): string {
  return JSON.stringify(name || sites.toSorted());
}

/** What is left of `rules` without those about the sites, groups and points of `others`. */
export function without(rules: SiteRules, others: SiteRules): SiteRules {
  const rest = <Rule>(own: Rule[], gone: Rule[], keyOf: (rule: Rule) => unknown): Rule[] => {
    const keys = new Set(gone.map(keyOf));
    return own.filter((rule) => !keys.has(keyOf(rule)));
  };
  return {
    excludedSites: rest(rules.excludedSites, others.excludedSites, (site) => site),
    groups: rest(rules.groups, others.groups, groupKey),
    fixedAssignments: rest(rules.fixedAssignments, others.fixedAssignments, ([point]) => point),
  };
}

/** Where both have a rule about one group or point, that of `later` holds. */
export function joined(earlier: SiteRules, later: SiteRules): SiteRules {
  const { excludedSites, groups, fixedAssignments } = without(earlier, later);
  return {
    excludedSites: [...excludedSites, ...later.excludedSites],
    groups: [...groups, ...later.groups],
    fixedAssignments: [...fixedAssignments, ...later.fixedAssignments],
  };
}
