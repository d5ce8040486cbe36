/** What a job's new centers gain over its existing sites alone. */
import { counted, formatDistance, formatNumber, formatShare } from "../../formats/write/numbers.js";
import { inFormTerms } from "../../formats/write/setting-names.js";
import type { Instance } from "../../shared/instance.js";
import { hasEnded, type Job } from "../../shared/schema/job.js";
import type { Result } from "../../shared/schema/result.js";
import { existingCount, findBaseline, startBaseline } from "../baseline.js";
import { action, type Child, fill, h, link } from "../dom.js";
import type { PageContext } from "../service.js";

/** The large figure, and the sentence that explains it. */
function gainOf(job: Job, after: Result, before: Result, alone: string): [string, string] {
  const { goal = "cost" } = job.model;
  const [now, then] = [after.summary, before.summary];
  if (goal === "coverage" || goal === "centers") {
    const points = 100 * ((now?.servedShare ?? 0) - (then?.servedShare ?? 0));
    return [
      `${Math.abs(points).toFixed(1)} percentage points ${points < 0 ? "less" : "more"}`,
      `The share served goes from ${formatShare(then?.servedShare)} with ${alone} to ${formatShare(now?.servedShare)}.`,
    ];
  }
  const [from, to] = [before.objective ?? 0, after.objective ?? 0];
  const percent = from > 0 ? (100 * Math.abs(from - to)) / from : 0;
  // A saving that is small, or nearly all, is not rounded to nothing or to all.
  const size = `${percent >= 10 && percent <= 99 ? Math.round(percent) : formatNumber(Number(percent.toPrecision(percent > 99 ? 4 : 2)))}%`;
  const figure = to <= from ? `Saving ${size}` : from > 0 ? `${size} worse` : "No saving";
  const far = (value: number | null | undefined): string => formatDistance(value, now?.unit);
  if (goal === "radius") return [figure, `The greatest distance goes from ${far(from)} with ${alone} to ${far(to)}.`];
  return [
    figure,
    `The mean distance goes from ${far(then?.meanDistance)} with ${alone} to ${far(now?.meanDistance)}, ` +
      `and the cost from ${formatNumber(from)} to ${formatNumber(to)}.`,
  ];
}

function savingOf(job: Job, after: Result, baseline: Job, alone: string): Child[] {
  const before = baseline.result;
  if (before?.reason) return [h("p", {}, `There is no solution with ${alone}. ${inFormTerms(before.reason)}`)];
  if (!before?.centers) return [h("p", {}, `The job with ${alone} ended before it found a solution.`)];
  const [figure, sentence] = gainOf(job, after, before, alone);
  const doubt = before.outcome !== "optimal" && " The baseline is not proven, so the gain may be smaller.";
  return [h("strong", {}, figure), h("p", {}, sentence, doubt)];
}

/** Fills `element` for a job that has a solution. Opening a page never submits work, so a missing baseline is offered. */
export async function showSaving(
  element: HTMLElement,
  { client, signal }: PageContext,
  job: Job,
  instance: Instance,
): Promise<void> {
  const { result } = job;
  if (!result?.centers) return;
  const alone = `the ${counted(existingCount(job, instance), "existing site")} alone`;
  const follow = async (found: Job): Promise<void> => {
    const toBaseline = link(`#/jobs/${found.id}`, "Open the baseline", { class: "button" });
    fill(element, h("p", { class: "muted" }, `Solving with ${alone}…`), toBaseline);
    const baseline = hasEnded(found) ? found : await client.wait(found.id, { signal });
    const toBoth = link(`#/compare/${baseline.id}/${job.id}`, "Compare with the baseline", { class: "button" });
    fill(element, ...savingOf(job, result, baseline, alone), baseline.result?.centers ? toBoth : toBaseline);
  };
  const found = await findBaseline(client, job);
  if (found) return follow(found);
  const errors = h("div", { class: "notices" });
  const offer = action("Work out the saving", errors, async () => follow(await startBaseline(client, job, instance)));
  fill(element, h("p", {}, `A second job, with ${alone}, shows what the new centers gain.`), offer, errors);
}
