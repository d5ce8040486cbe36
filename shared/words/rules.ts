/** The rules of network design that a request asks for, as part of its answer's sentence. It runs in a browser too. */
import { Instance } from "../instance.js";
import { resolveModel } from "../schema/model.js";
import { groupLimit, groupName, inWords, namesFrom, shortName } from "./names.js";
import { counted, formatNumber } from "./numbers.js";
import type { Answer } from "./terms.js";

/** More things of one kind than this are counted, and not named. */
const MOST_NAMED = 2;

/** The further demands that the model or some site limits. */
function limitedKinds({ data, model }: Answer): string[] {
  const kinds = new Set(Object.keys({ ...model?.capacities, ...model?.minLoads }));
  for (const site of data?.sites ?? []) {
    if (Array.isArray(site) || !(site.capacities || site.minLoads)) continue;
    for (const kind in { ...site.capacities, ...site.minLoads }) kinds.add(kind);
  }
  return [...kinds];
}

/** What follows "the rules", such as "keep Reno closed and fix Denver to Boise". Empty if there are none. */
export function rulesOf(answer: Answer): string {
  const { data, result, model = resolveModel() } = answer;
  const { groups = [], fixedAssignments: fixed = [], budget, volumeScale = 1, circuity = 1 } = model;
  const instance = data && new Instance(data, model);
  const names = namesFrom(instance, result?.terms, result?.centers);
  const each = <Item>(items: Item[], say: (item: Item) => string, many: string): string =>
    items.length > MOST_NAMED ? many : inWords(items.map(say));
  const site = (index: number): string => `${shortName(names.site(index))}`;
  const [kinds, excluded] = [limitedKinds(answer), [...new Set(model.excludedSites)]];
  const divided = result?.splits?.length;
  const rules = [
    model.contiguous && "keep each district in one piece",
    kinds.length > 0 &&
      `limit ${each(kinds, (kind) => `${shortName(kind)}`, counted(kinds.length, "further demand"))} at each center`,
    (instance?.allowsSplits ?? model.splitDemand) &&
      `let points be divided${divided === undefined ? "" : ` (${divided || "none"} ${divided > 1 ? "are" : "is"})`}`,
    groups.length > 0 &&
      `open ${each(groups, (group) => `${groupLimit(group)} of ${groupName(group, names)}`, `sites within the limits of ${counted(groups.length, "group")}`)}`,
    excluded.length > 0 && `keep ${each(excluded, site, counted(excluded.length, "site"))} closed`,
    fixed.length > 0 &&
      `fix ${each(fixed, ([point, to]) => `${shortName(names.point(point))} to ${site(to)}`, `${counted(fixed.length, "point")} to their sites`)}`,
    budget !== undefined && `allow ${formatNumber(budget)} for opening`,
    volumeScale !== 1 && `multiply volumes by ${formatNumber(volumeScale)}`,
    circuity !== 1 && `multiply distances by ${formatNumber(circuity)}`,
  ].filter((rule) => typeof rule === "string");
  // A rule may hold an "and" of its own.
  return rules.length > 1 ? `${rules.slice(0, -1).join(", ")}, and ${rules.at(-1)}` : rules.join("");
}
