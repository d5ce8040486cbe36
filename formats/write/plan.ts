/** A job's answer with as much of its question as is at hand. Comparisons and reports are made from these. */
import { Instance } from "../../shared/instance.js";
import type { Data } from "../../shared/schema/data.js";
import type { ModelSettings } from "../../shared/schema/model.js";
import type { Center, Result, Summary } from "../../shared/schema/result.js";
import type { SolverSettings } from "../../shared/schema/solver.js";
import { summarize } from "../../shared/summary.js";
import { OUTLIER } from "../../shared/task.js";

/** `{ ...job, data }` is one, and so is `{ result }`. */
export interface Plan {
  result: Result | null;
  data?: Data | null;
  model?: ModelSettings;
  solver?: SolverSettings;
  label?: string | null;
  datasetId?: string;
}

export interface CompletedPlan extends Plan {
  /** `null` without the data. */
  instance: Instance | null;
  assignment: (number | null)[] | null;
  centers: Center[] | null;
  summary: Summary | null;
}

/** Works out the figures that a result of siteq 0.1.0 lacks, if the data is there. */
export function completePlan(plan: Plan): CompletedPlan {
  const instance = plan.data ? new Instance(plan.data, plan.model) : null;
  const { assignment = null, centers = null, summary = null } = plan.result ?? {};
  if (summary || !instance || !assignment || !centers) return { ...plan, instance, assignment, centers, summary };
  const sites = assignment.map((site) => site ?? OUTLIER);
  return { ...plan, instance, assignment, ...summarize(instance, sites, centers) };
}

/** The size of the data and the settings, by keys such as `model.capacity`. Required sites go by their names. */
export function planSettings({ instance, model, solver, centers }: CompletedPlan): Map<string, unknown> {
  const siteName = (site: number): string =>
    String(instance?.siteId(site) ?? centers?.find((center) => center.site === site)?.id ?? `site ${site}`);
  const groups = {
    data: instance && {
      points: instance.pointCount,
      sites: instance.siteCount,
      metric: instance.metric ?? "as given",
      unit: instance.unit,
    },
    model: model && {
      goal: "cost",
      ...model,
      minLoad: model.minLoad || null,
      minCenters: model.minCenters || null,
      minCoverage: model.minCoverage ?? null,
      requiredSites: model.requiredSites?.length ? [...new Set(model.requiredSites)].map(siteName).sort() : null,
    },
    solver: solver && { ...solver, certificate: solver.certificate ?? null },
  };
  return new Map(
    Object.entries(groups).flatMap(([group, values]) =>
      Object.entries(values ?? {}).map(([name, value]): [string, unknown] => [`${group}.${name}`, value]),
    ),
  );
}
