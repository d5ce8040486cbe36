/** A job's settings as the pages show them, by keys such as `model.capacity`. */
import {
  goalName,
  readableSetting,
  settingEntries,
  settingName,
  settingValue,
} from "../formats/write/setting-names.js";
import { Instance } from "../shared/instance.js";
import type { Data } from "../shared/schema/data.js";
import type { Job } from "../shared/schema/job.js";
import { type Model, resolveModel } from "../shared/schema/model.js";
import { resolveSolver, type Solver } from "../shared/schema/solver.js";
import { pricedKinds } from "../shared/words/money.js";
import { type Names, nameList, namesFrom } from "../shared/words/names.js";
import { termsOf as termsOfAnswer, unitOf } from "../shared/words/terms.js";

export type Settings = Map<string, unknown>;

/** What is known of a job's data, to give its settings units and names. */
export interface Terms {
  unit?: string | null;
  isMoney?: boolean;
  siteName?(site: number): string | undefined;
  /** Unlike `siteName`, these fall back on a place's index. */
  names?: Names;
}

const MOST_NAMES = 12;

export function settingText(key: string, value: unknown, terms: Terms = {}): string {
  const { unit, isMoney, siteName } = terms;
  const entries = settingEntries(key, value, terms.names ?? namesFrom(), MOST_NAMES);
  if (entries) return nameList(entries, MOST_NAMES) || "none";
  const sites = key === "solver.warmStart" ? (value as Solver["warmStart"])?.centers : value;
  if (!["model.requiredSites", "solver.warmStart"].includes(key) || !Array.isArray(sites))
    return readableSetting(key, value, unit, isMoney);
  const names = sites.slice(0, MOST_NAMES).map((site) => siteName?.(site));
  if (names.includes(undefined))
    return `at ${sites.length > 1 ? "indexes" : "index"} ${settingValue(sites.slice(0, MOST_NAMES))}${sites.length > MOST_NAMES ? ", …" : ""}`;
  return settingValue(names) + (sites.length > MOST_NAMES ? ` and ${sites.length - MOST_NAMES} more` : "");
}

/** Names sites from a job's own centers, for where its data is not at hand. */
export function termsOf({ result, model }: Job): Terms {
  return {
    unit: unitOf(result),
    isMoney: Boolean(result?.terms?.costKinds ?? pricedKinds(null, model)),
    names: namesFrom(null, result?.terms, result?.centers),
    siteName: (site) => result?.centers?.find((center) => center.site === site)?.id?.toString(),
  };
}

export function termsOfData(data: Data, { model }: Job): Terms {
  const names = namesFrom(new Instance(data));
  const { unit, costKinds } = termsOfAnswer({ result: null, data, model });
  return { unit, isMoney: Boolean(costKinds), siteName: names.site, names };
}

/** The settings that have a value. */
export function settingsOf(groups: { model?: object; solver?: object }): Settings {
  const entries = (["model", "solver"] as const).flatMap((group) =>
    Object.entries(groups[group] ?? {}).map(([name, value]): [string, unknown] => [`${group}.${name}`, value]),
  );
  return new Map(entries.filter(([, value]) => value !== null && value !== undefined));
}

/**
 * The settings that someone chose. A job holds the defaults too, and some of those follow from other settings, so they
 * would be wrong once those change. A setting counts as chosen if the job would differ without it.
 */
export function chosenSettings(job: { model: Model; solver: Solver }): Settings {
  const without = <Group extends object>(group: Group, resolve: (group: Group) => object): Partial<Group> =>
    Object.fromEntries(
      Object.entries(group).filter(
        ([name, value]) =>
          JSON.stringify(Object(resolve({ ...group, [name]: undefined }))[name]) !== JSON.stringify(value),
      ),
    ) as Partial<Group>;
  const { method } = resolveSolver(job.solver);
  const solver = { ...without(job.solver, resolveSolver), method: method === "auto" ? null : method };
  return settingsOf({ model: without(job.model, resolveModel), solver });
}

/** Such as "Most covered · Max centers 5 · Max distance 300 km". */
export function settingsLine(job: Job): string {
  const others = [...chosenSettings(job)].filter(([key]) => key !== "model.goal");
  const terms = termsOf(job);
  const texts = others.map(([key, value]) => `${settingName(key)} ${settingText(key, value, terms)}`);
  return [goalName(job.model.goal, terms.isMoney), ...texts].join(" · ");
}
