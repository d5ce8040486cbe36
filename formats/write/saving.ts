/**
 * What a job's new centers gain over its existing sites alone. That takes a second job, its baseline, which is found
 * again by its label. It runs in a browser too.
 */

import type { Job, JobRequest } from "../../shared/schema/job.js";
import { type Model, resolveModel } from "../../shared/schema/model.js";
import type { Result } from "../../shared/schema/result.js";
import { resolveSolver } from "../../shared/schema/solver.js";
import { liftingOthers } from "../../shared/stated.js";
import { COST_NAMES, kindsAmong } from "../../shared/words/money.js";
import { inWords } from "../../shared/words/names.js";
import { withinAskedGap } from "../../shared/words/proof.js";
import { causesIn, readableReason } from "../../shared/words/reasons.js";
import { type Answer, factorNotes, formatCost, termsOf, wholeOf } from "../../shared/words/terms.js";
import { counted, formatDistance, formatNumber, formatShare } from "./numbers.js";
import { inFormTerms } from "./setting-names.js";

export interface Saving {
  /** Such as "Saving 48%". `null` if the baseline has no solution. */
  figure: string | null;
  text: string;
}

/** The sites that a baseline has. */
export interface Existing {
  sites: number[];
  /** Whether they are today's, which the job itself may close. Otherwise they are its required sites. */
  areOfToday?: boolean;
}

const LABEL_LETTERS = 200;

export function baselineLabel({ id, label }: Pick<Job, "id" | "label">): string {
  return `${label ? `${[...label].slice(0, LABEL_LETTERS).join("")}, with` : "With"} existing sites only (for ${id})`;
}

/**
 * Where the job adds centers to reach a share, the baseline asks what share the existing sites reach. It settles which
 * sites are open, so it drops the rules about that, and those that send a point to a site which is not among them.
 */
export function baselineRequest(job: Job, { sites, areOfToday }: Existing): JobRequest {
  const model: Model = { ...job.model, maxCenters: sites.length, minCenters: null, groups: null, budget: null };
  const open = new Set(sites);
  model.fixedAssignments = model.fixedAssignments?.filter(([, site]) => open.has(site));
  if (areOfToday) model.requiredSites = sites;
  if (model.goal === "centers" || model.goal === "coverage") {
    Object.assign(model, { goal: "coverage", minCoverage: null, maxOutliers: null, outlierPenalty: null });
  }
  // A search that stops early would make the saving look larger, so the baseline has at least the default effort.
  const { timeLimit } = job.solver;
  const solver = timeLimit > resolveSolver().timeLimit ? { timeLimit } : {};
  return {
    data: job.datasetId,
    model: liftingOthers(model, job.reading),
    solver,
    priority: job.priority,
    label: baselineLabel(job),
  };
}

/** Whether a job with the baseline's label asks its question. One that failed or was cancelled can be tried again. */
export function isBaseline(found: Job, job: Job, existing: Existing): boolean {
  if (found.datasetId !== job.datasetId || found.status === "failed" || found.status === "cancelled") return false;
  const [own, wanted] = [found.model, baselineRequest(job, existing).model].map((model) => resolveModel(model));
  return JSON.stringify(own) === JSON.stringify(wanted);
}

/** What the baseline has, in words. `count` is that of the required sites. */
export function baselineName(result: Result, count: number): string {
  return result.summary?.today ? "today's sites alone" : `the ${counted(count, "existing site")} alone`;
}

/** Such as " That is 1,200 less for transport and 300 more for opening." Empty unless the cost is money of several kinds. */
function changesByKind(before: Result, after: Result): string {
  const kinds = kindsAmong([before, after]);
  const changes = kinds.flatMap((kind) => {
    const [from, to] = [before.costDetail?.[kind] ?? 0, after.costDetail?.[kind] ?? 0];
    if (formatNumber(from) === formatNumber(to)) return [];
    return `${formatNumber(Math.abs(to - from))} ${to < from ? "less" : "more"} for ${COST_NAMES[kind].toLowerCase()}`;
  });
  return kinds.length > 1 && changes.length > 0 ? ` That is ${inWords(changes)}.` : "";
}

/** A saving that is small, or nearly all, is not rounded to nothing or to all. */
function savingFigure(from: number, to: number): string {
  const percent = from > 0 ? (100 * Math.abs(from - to)) / from : 0;
  const size = percent >= 10 && percent <= 99 ? Math.round(percent) : Number(percent.toPrecision(percent > 99 ? 4 : 2));
  return to <= from ? `Saving ${formatNumber(size)}%` : from > 0 ? `${formatNumber(size)}% worse` : "No saving";
}

function gainOf(answer: Answer, after: Result, before: Result, alone: string): Saving {
  const { goal = "cost" } = answer.model ?? {};
  const terms = termsOf(answer);
  const [now, then] = [after.summary, before.summary];
  const [was, is] = [formatShare(then?.servedShare), formatShare(now?.servedShare)];
  const share = `The share${terms.weight ? ` of ${wholeOf(terms)}` : ""} served goes from ${was} with ${alone} to ${is}`;
  if (goal === "coverage" || goal === "centers") {
    const points = 100 * ((now?.servedShare ?? 0) - (then?.servedShare ?? 0));
    return {
      figure: `${Math.abs(points).toFixed(1)} percentage points ${points < 0 ? "less" : "more"}`,
      text: `${share}.`,
    };
  }
  const [from, to] = [before.objective ?? 0, after.objective ?? 0];
  const figure = savingFigure(from, to);
  const far = (value: number | null | undefined): string => formatDistance(value, terms.unit);
  if (goal === "radius") {
    return { figure, text: `The greatest distance goes from ${far(from)} with ${alone} to ${far(to)}.` };
  }
  // The mean is over those who are served, so it can rise when more are.
  const lead =
    was === is
      ? `The mean distance goes from ${far(then?.meanDistance)} with ${alone} to ${far(now?.meanDistance)}`
      : share;
  const counting = !terms.costKinds && (before.cost?.outliers || after.cost?.outliers) ? ", counting penalties" : "";
  return {
    figure,
    text: `${lead}, and the cost from ${formatNumber(from)} to ${formatCost(to, terms)}${counting}.${changesByKind(before, after)}`,
  };
}

/** `answer` has a solution, and `baseline` is the result of its baseline. */
export function savingOf(answer: Answer & { result: Result }, baseline: Result | null): Saving {
  const existing = answer.result.centers?.filter(({ required }) => required).length ?? 0;
  const alone = baselineName(answer.result, existing);
  if (baseline?.reason) {
    const causes = inFormTerms(readableReason(causesIn(baseline.reason), termsOf(answer).unit));
    return { figure: null, text: `There is no solution with ${alone}. ${causes}` };
  }
  if (!baseline?.centers) return { figure: null, text: `The job with ${alone} ended before it found a solution.` };
  const { figure, text } = gainOf(answer, answer.result, baseline, alone);
  const isProven = baseline.outcome === "optimal" && !withinAskedGap(baseline);
  const notes = baseline.terms ? factorNotes(baseline.terms, termsOf(answer), ["the baseline", "this plan"]) : [];
  if (!isProven) notes.push("The baseline is not proven, so the gain may be smaller.");
  return { figure, text: [text, ...notes].join(" ") };
}
