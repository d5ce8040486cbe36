/** Shows the page that the address names. Routes come after the `#`, so links work wherever the API is mounted. */
import "./no-eval.js";
import { SiteqClient } from "../client/client.js";
import { SiteqError } from "../client/transport.js";
import { messageOf } from "../shared/errors.js";
import { button, fill, h, link, notice } from "./dom.js";
import { batchPage } from "./pages/batch.js";
import { comparePage } from "./pages/compare.js";
import { jobPage } from "./pages/job.js";
import { keyForm } from "./pages/key.js";
import { batchesPage, jobsPage } from "./pages/lists.js";
import { queuePage } from "./pages/queue.js";
import { solvePage } from "./pages/solve.js";
import { connection, type PageContext } from "./service.js";
import { forgetSetups } from "./solve/setup.js";
import { apiKey, guardAgainstReturn, setApiKey } from "./tab.js";

const PAGES: [address: RegExp, title: string, tab: string, show: (context: PageContext) => Promise<void>][] = [
  [/^#\/(?:jobs|batches)\/([\w-]+)\/edit$/, "Solve", "#/", solvePage],
  [/^#\/jobs\/([\w-]+)$/, "Job", "#/jobs", jobPage],
  [/^#\/jobs(?:\/compare\/([\w-]+))?$/, "Jobs", "#/jobs", jobsPage],
  [/^#\/batches\/([\w-]+)$/, "Batch", "#/batches", batchPage],
  [/^#\/batches$/, "Batches", "#/batches", batchesPage],
  [/^#\/queue$/, "Queue", "#/queue", queuePage],
  [/^#\/compare\/([\w-]+\/[\w-]+)$/, "Compare", "#/jobs", comparePage],
  [/^(?:#\/?(?:new)?)?$/, "Solve", "#/", solvePage],
];

const main = document.querySelector("main") as HTMLElement;
const forgetKey = document.getElementById("forget-key") as HTMLElement;
let visit: AbortController | undefined;

async function route(): Promise<void> {
  const root = h("div", { class: "page" });
  fill(main, root);
  if (visit) main.focus({ preventScroll: true });
  visit?.abort();
  const own = new AbortController();
  visit = own;
  forgetKey.hidden = apiKey() === undefined;
  scrollTo(0, 0);
  try {
    const page = PAGES.find(([address]) => address.test(location.hash));
    if (!page) throw new Error("There is no such page.");
    const [address, title, tab, show] = page;
    document.title = `${title} · siteq`;
    for (const item of document.querySelectorAll("nav a"))
      item.ariaCurrent = item.getAttribute("href") === tab ? "page" : null;
    await show({
      root,
      client: new SiteqClient(connection()),
      signal: own.signal,
      id: address.exec(location.hash)?.[1] ?? "",
    });
  } catch (error) {
    if (own.signal.aborted) return;
    own.abort();
    showFailure(root, error);
  }
}

function showFailure(root: HTMLElement, error: unknown): void {
  if (error instanceof SiteqError && error.status === 401) {
    forgetSetups();
    fill(root, keyForm(route));
    root.querySelector("input")?.focus();
  } else {
    const ways = h(
      "div",
      { class: "actions" },
      button("Try again", route),
      link("#/", "Start over", { class: "button" }),
    );
    fill(root, notice("error", messageOf(error)), ways);
  }
}

forgetKey.addEventListener("click", () => {
  setApiKey(null);
  forgetSetups();
  void route();
});
guardAgainstReturn();
addEventListener("hashchange", route);
void route();
