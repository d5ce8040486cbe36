/** A job's answer with as much of its question as is at hand. Comparisons and reports are made from these. */
import { Instance } from "../../shared/instance.js";
import type { Data, Reading } from "../../shared/schema/data.js";
import { type ModelSettings, NETWORK_NAMES, resolveModel } from "../../shared/schema/model.js";
import type { Center, Result, Summary, Terms } from "../../shared/schema/result.js";
import type { SolverSettings } from "../../shared/schema/solver.js";
import { summarize } from "../../shared/summary.js";
import { OUTLIER } from "../../shared/task.js";
import { namesFrom } from "../../shared/words/names.js";
import { readingOf, termsOf } from "../../shared/words/terms.js";
import { settingEntries } from "./setting-names.js";

/** `{ ...job, data }` is one, and so is `{ result }`. */
export interface Plan {
  result: Result | null;
  data?: Data | null;
  reading?: Reading;
  model?: ModelSettings;
  solver?: SolverSettings;
  id?: string;
  label?: string | null;
  datasetId?: string;
}

export interface CompletedPlan extends Plan {
  /** `null` without the data. */
  instance: Instance | null;
  assignment: (number | null)[] | null;
  centers: Center[] | null;
  summary: Summary | null;
  terms: Terms;
}

/** A result alone holds no model, but its terms say how its weights and distances were multiplied. */
export function instanceOf(data: Data, { model, result }: Plan): Instance {
  const { circuity, volumeScale } = result?.terms ?? {};
  return new Instance(data, model ?? resolveModel({ circuity, volumeScale }));
}

/** Works out the figures that a result of format 1 lacks, if the data is there. */
export function completePlan(plan: Plan): CompletedPlan {
  const instance = plan.data ? instanceOf(plan.data, plan) : null;
  const { assignment = null, centers = null, summary = null } = plan.result ?? {};
  const known = { ...plan, instance, assignment, terms: termsOf(plan) };
  if (summary || !instance || !assignment || !centers) return { ...known, centers, summary };
  const sites = assignment.map((site) => site ?? OUTLIER);
  return { ...known, ...summarize(instance, { assignment: sites }, centers) };
}

const COLUMNS = [
  "distance",
  "capacity",
  "minLoad",
  "openingCost",
  "required",
  "split",
  "currentSite",
  "unitCost",
  "closingCost",
] as const;

/** The data's size and columns, and the settings, by keys such as `model.capacity`. Sites go by their names. */
export function planSettings(plan: CompletedPlan): Map<string, unknown> {
  const { instance, model, solver, centers, result, terms } = plan;
  const { used = {} } = readingOf(plan);
  const { unit, weight, demand, costKinds } = terms;
  const named = (instance || result?.terms) && { unit, weight, demand, cost: costKinds ? "money" : null };
  const names = namesFrom(instance, terms, centers);
  const byName = (key: string, value: unknown): unknown => {
    const entries = settingEntries(key, value, names);
    return entries ? (entries.length > 0 ? entries.sort() : null) : (value ?? null);
  };
  const groups = {
    data: {
      ...(instance && {
        points: instance.pointCount,
        sites: instance.siteCount,
        metric: instance.measure,
      }),
      ...named,
      ...(instance && Object.fromEntries(COLUMNS.map((name) => [name, used[name] ?? null]))),
    },
    model: model && {
      goal: "cost",
      ...model,
      minLoad: model.minLoad || null,
      minCenters: model.minCenters || null,
      minCoverage: model.minCoverage ?? null,
      requiredSites: model.requiredSites?.length ? [...new Set(model.requiredSites)].map(names.site).sort() : null,
      ...Object.fromEntries(NETWORK_NAMES.map((name) => [name, byName(`model.${name}`, model[name])])),
    },
    solver: solver && {
      ...solver,
      warmStart: solver.warmStart?.centers.map(names.site) ?? null,
      certificate: solver.certificate ?? null,
    },
  };
  return new Map(
    Object.entries(groups).flatMap(([group, values]) =>
      Object.entries(values ?? {}).map(([name, value]): [string, unknown] => [`${group}.${name}`, value]),
    ),
  );
}
