import { maxLoad, type Problem, type SiteGroup } from "./problem.js";

const memberships = new WeakMap<SiteGroup[], Map<number, number[]>>();

/** By site: the indexes of its groups. */
function membershipOf(groups: SiteGroup[]): Map<number, number[]> {
  const known = memberships.get(groups);
  if (known) return known;
  const membership = new Map<number, number[]>();
  groups.forEach(({ sites }, group) => {
    for (const site of sites) membership.set(site, [...(membership.get(site) ?? []), group]);
  });
  if (groups.length > 0) memberships.set(groups, membership);
  return membership;
}

/** Follows the groups and the budget while a heuristic opens and closes sites. */
export class SiteTally {
  private readonly counts: number[];
  private readonly membership: Map<number, number[]>;
  private spent: number = 0;

  constructor(
    private readonly problem: Problem,
    centers: number[] = [],
  ) {
    this.counts = problem.groups.map(() => 0);
    this.membership = membershipOf(problem.groups);
    for (const site of centers) this.add(site);
  }

  /** A `sign` of -1 closes the site again. */
  add(site: number, sign: number = 1): void {
    for (const group of this.membership.get(site) ?? []) this.counts[group] += sign;
    this.spent += sign * (this.problem.budget?.prices[site] ?? 0);
  }

  /** Whether the site may open, in place of `replaced` if that is given. */
  allows(site: number, replaced: number = -1): boolean {
    const { counts, problem } = this;
    const { groups, budget } = problem;
    if (budget && this.spent + budget.prices[site] - (budget.prices[replaced] ?? 0) > maxLoad(budget.most))
      return false;
    if (groups.length === 0) return true;
    const [joined, left] = [this.membership.get(site) ?? [], this.membership.get(replaced) ?? []];
    return (
      joined.every((group) => counts[group] < groups[group].most || left.includes(group)) &&
      left.every((group) => counts[group] > groups[group].least || joined.includes(group))
    );
  }

  /** Opens sites until each group has its least number, as far as it can. `open` must call `add` if it opens the site. */
  fillGroups(rank: (sites: number[]) => number[], open: (site: number) => void): void {
    const { groups } = this.problem;
    // A site of a small group often counts for a larger one too.
    for (const group of [...groups.keys()].sort((a, b) => groups[a].sites.length - groups[b].sites.length)) {
      const lacks = (): boolean => this.counts[group] < groups[group].least;
      for (const site of lacks() ? rank(groups[group].sites) : []) if (lacks() && this.allows(site)) open(site);
    }
  }
}

/** The groups in their order, but those that cross one which is already among the nested. A certificate relies on that rule. */
export function nestedGroups({ groups }: Problem): { nested: SiteGroup[]; crossing: SiteGroup[] } {
  const membership = membershipOf(groups);
  const isNested = groups.map(() => false);
  groups.forEach(({ sites }, group) => {
    const shared = new Map<number, number>();
    for (const site of sites) {
      for (const other of membership.get(site) ?? [])
        if (isNested[other]) shared.set(other, (shared.get(other) ?? 0) + 1);
    }
    isNested[group] = [...shared].every(
      ([other, count]) => count === Math.min(sites.length, groups[other].sites.length),
    );
  });
  return { nested: groups.filter((_, at) => isNested[at]), crossing: groups.filter((_, at) => !isNested[at]) };
}
