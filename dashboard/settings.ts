/** A job's settings as the pages show them, by keys such as `model.capacity`. */
import { settingName as nameInFiles, settingValue } from "../formats/write/setting-names.js";
import type { Job } from "../shared/schema/job.js";
import { type Goal, type Model, modelSchema, resolveModel } from "../shared/schema/model.js";
import { resolveSolver, type Solver } from "../shared/schema/solver.js";

export type Settings = Map<string, unknown>;

/** What is known of a job's data, to give its settings units and names. */
export interface Terms {
  unit?: string | null;
  siteName?(site: number): string | undefined;
}

export const GOAL_NAMES: Record<Goal, string> = {
  cost: "Least distance",
  coverage: "Most covered",
  centers: "Fewest centers",
  radius: "Shortest worst trip",
};

/** These are shares in a request, and percentages on a page. */
export const PERCENTAGES: string[] = ["model.minCoverage", "solver.gap"];
export const DISTANCES: string[] = ["model.maxDistance", "model.outlierPenalty"];
const MOST_NAMES = 12;

export function settingName(key: string): string {
  return key === "model.requiredSites" ? "Existing sites" : nameInFiles(key);
}

/** Moves the decimal point, so that 0.07 gives 7 and not 7.000000000000001. */
export function shifted(value: number, places: number): number {
  const [digits, power] = value.toExponential().split("e");
  return Number(`${digits}e${Number(power) + places}`);
}

export function settingText(key: string, value: unknown, { unit, siteName }: Terms = {}): string {
  if (key === "model.goal") return GOAL_NAMES[(value ?? "cost") as Goal];
  if (typeof value === "number" && PERCENTAGES.includes(key)) return `${settingValue(shifted(value, 2))}%`;
  if (typeof value === "number" && unit && DISTANCES.includes(key)) return `${settingValue(value)} ${unit}`;
  if (typeof value === "boolean") return value ? "yes" : "no";
  const sites = key === "solver.warmStart" ? (value as Solver["warmStart"])?.centers : value;
  if (!["model.requiredSites", "solver.warmStart"].includes(key) || !Array.isArray(sites)) return settingValue(value);
  const names = sites.slice(0, MOST_NAMES).map((site) => siteName?.(site));
  if (names.includes(undefined))
    return `at ${sites.length > 1 ? "indexes" : "index"} ${settingValue(sites.slice(0, MOST_NAMES))}${sites.length > MOST_NAMES ? ", …" : ""}`;
  return settingValue(names) + (sites.length > MOST_NAMES ? ` and ${sites.length - MOST_NAMES} more` : "");
}

/** Names sites from a job's own centers, for where its data is not at hand. */
export function termsOf({ result }: Job): Terms {
  return {
    unit: result?.summary?.unit,
    siteName: (site) => result?.centers?.find((center) => center.site === site)?.id?.toString(),
  };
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
  const texts = others.map(([key, value]) => `${settingName(key)} ${settingText(key, value, termsOf(job))}`);
  return [GOAL_NAMES[job.model.goal ?? "cost"], ...texts].join(" · ");
}

/** The service's messages name fields as a request does. This gives them the form's names, and shares in percent. */
export function inFormTerms(message: string): string {
  // A quotation matches too, so that a user's own text is passed over.
  const fields = /"[^"]*"|\b((?:model|solver)\.\w+|[a-z]+[A-Z]\w+)(?:( to | is )(\d+(?:\.\d+)?(?:e-\d+)?))?/g;
  return message.replace(fields, (found, name: string = "", link: string = "", value: string = "") => {
    const key = Object.hasOwn(modelSchema.shape, name) ? `model.${name}` : name;
    if (settingName(key) === key) return found;
    return `“${settingName(key)}”${link}${value && PERCENTAGES.includes(key) ? settingText(key, Number(value)) : value}`;
  });
}
