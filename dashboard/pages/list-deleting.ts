/** Deletes the chosen rows of a list, after a question that names them. */
import type { SiteqClient } from "../../client/client.js";
import { counted, formatNumber } from "../../formats/write/numbers.js";
import { messageOf } from "../../shared/errors.js";
import { type Child, h, notice } from "../dom.js";
import { timeText } from "../format.js";
import { ignore } from "../service.js";
import { isBatch, type Work } from "../work-pages.js";
import { detailsOf, nameOf } from "./list-columns.js";

/** A choice outlasts searching and paging, so the question marks the work that `isShown` does not find. */
export function deleteQuestion(chosen: Work[], isShown: (work: Work) => boolean): HTMLElement {
  const batches = chosen.filter(isBatch).length;
  const jobs = chosen.length - batches;
  const what = [
    jobs > 0 && counted(jobs, "job"),
    batches > 0 && (batches === 1 ? "1 batch with its jobs" : `${formatNumber(batches)} batches with their jobs`),
  ];
  const lines = chosen.map((work) =>
    h(
      "li",
      {},
      h("strong", {}, nameOf(work)),
      !isShown(work) && " (not in the list below)",
      h("span", { class: "muted" }, ` ${detailsOf(work)} · ${timeText(work.createdAt)}`),
    ),
  );
  const question = h("p", {}, `Delete ${what.filter(Boolean).join(" and ")} for good?`);
  return h("div", { role: "alert" }, question, h("ul", {}, ...lines));
}

/** Returns a notice for each refusal. */
export async function deleteAll(
  client: SiteqClient,
  chosen: Work[],
  onDeleted: (id: string) => void,
): Promise<Child[]> {
  const refusals: Child[] = [];
  for (const work of chosen) {
    try {
      await (isBatch(work) ? client.deleteBatch(work.id) : client.deleteJob(work.id)).catch(ignore(404));
      onDeleted(work.id);
    } catch (error) {
      refusals.push(notice("error", `${nameOf(work)} was not deleted. ${messageOf(error)}`));
    }
  }
  return refusals;
}
