/** What a job's new centers gain over its existing sites alone. */
import { baselineName, savingOf } from "../../formats/write/saving.js";
import type { Instance } from "../../shared/instance.js";
import { hasEnded, type Job } from "../../shared/schema/job.js";
import { existingSites, findBaseline, startBaseline } from "../baseline.js";
import { action, fill, h, link } from "../dom.js";
import type { PageContext } from "../service.js";

/** Fills `element` for a job that has a solution. Opening a page never submits work, so a missing baseline is offered. */
export async function showSaving(
  element: HTMLElement,
  { client, signal }: PageContext,
  job: Job,
  instance: Instance,
): Promise<void> {
  const { result } = job;
  if (!result?.centers) return;
  const alone = baselineName(result, existingSites(job, instance).sites.length);
  const follow = async (found: Job): Promise<void> => {
    const toBaseline = link(`#/jobs/${found.id}`, "Open the baseline", { class: "button" });
    fill(element, h("p", { class: "muted" }, `Solving with ${alone}…`), toBaseline);
    const baseline = hasEnded(found) ? found : await client.wait(found.id, { signal });
    const toBoth = link(`#/compare/${baseline.id}/${job.id}`, "Compare with the baseline", { class: "button" });
    const { figure, text } = savingOf({ ...job, result }, baseline.result);
    fill(element, figure && h("strong", {}, figure), h("p", {}, text), baseline.result?.centers ? toBoth : toBaseline);
  };
  const found = await findBaseline(client, job, instance);
  if (found) return follow(found);
  const errors = h("div", { class: "notices" });
  const offer = action("Work out the saving", errors, async () => follow(await startBaseline(client, job, instance)));
  fill(
    element,
    h(
      "p",
      {},
      `A second job, with ${alone}, shows what the ${result.summary?.today ? "changes" : "new centers"} gain.`,
    ),
    offer,
    errors,
  );
}
