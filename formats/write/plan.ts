/** A job's answer with as much of its question as is at hand. Comparisons and reports are made from these. */
import { Instance } from "../../shared/instance.js";
import type { Data, Reading } from "../../shared/schema/data.js";
import type { ModelSettings } from "../../shared/schema/model.js";
import type { Center, Result, Summary, Terms } from "../../shared/schema/result.js";
import type { SolverSettings } from "../../shared/schema/solver.js";
import { summarize } from "../../shared/summary.js";
import { OUTLIER } from "../../shared/task.js";
import { readingOf, termsOf } from "../../shared/words/terms.js";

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

/** Works out the figures that a result of format 1 lacks, if the data is there. */
export function completePlan(plan: Plan): CompletedPlan {
  const instance = plan.data ? new Instance(plan.data, plan.model) : null;
  const { assignment = null, centers = null, summary = null } = plan.result ?? {};
  const known = { ...plan, instance, assignment, terms: termsOf(plan) };
  if (summary || !instance || !assignment || !centers) return { ...known, centers, summary };
  const sites = assignment.map((site) => site ?? OUTLIER);
  return { ...known, ...summarize(instance, { assignment: sites }, centers) };
}

/** The data's size and columns, and the settings, by keys such as `model.capacity`. Sites go by their names. */
export function planSettings(plan: CompletedPlan): Map<string, unknown> {
  const { instance, model, solver, centers, result, terms } = plan;
  const {
    distance = null,
    capacity = null,
    minLoad = null,
    openingCost = null,
    required = null,
  } = readingOf(plan).used ?? {};
  const named = (instance || result?.terms) && { unit: terms.unit, weight: terms.weight, demand: terms.demand };
  const siteName = (site: number): string =>
    String(instance?.siteId(site) ?? centers?.find((center) => center.site === site)?.id ?? `site ${site}`);
  const groups = {
    data: {
      ...(instance && {
        points: instance.pointCount,
        sites: instance.siteCount,
        metric: instance.metric ?? "as given",
      }),
      ...named,
      ...(instance && { distance, capacity, minLoad, openingCost, required }),
    },
    model: model && {
      goal: "cost",
      ...model,
      minLoad: model.minLoad || null,
      minCenters: model.minCenters || null,
      minCoverage: model.minCoverage ?? null,
      requiredSites: model.requiredSites?.length ? [...new Set(model.requiredSites)].map(siteName).sort() : null,
    },
    solver: solver && {
      ...solver,
      warmStart: solver.warmStart?.centers.map(siteName) ?? null,
      certificate: solver.certificate ?? null,
    },
  };
  return new Map(
    Object.entries(groups).flatMap(([group, values]) =>
      Object.entries(values ?? {}).map(([name, value]): [string, unknown] => [`${group}.${name}`, value]),
    ),
  );
}
