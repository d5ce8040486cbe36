/** The pages that turn files into a job or a sweep. Given the id of earlier work, the form starts from that. */
import type { SiteqClient } from "../../client/client.js";
import type { BatchRequest } from "../../shared/schema/batch.js";
import { sweepJob } from "../../shared/sweep.js";
import { action, card, fill, h } from "../dom.js";
import { timeText } from "../format.js";
import type { PageContext } from "../service.js";
import { chosenSettings } from "../settings.js";
import type { Part } from "../solve/choices.js";
import { fileChooser } from "../solve/file-list.js";
import { spreadAmounts } from "../solve/named-amounts.js";
import { SAMPLE_JOB, SAMPLE_SWEEP, sampleData } from "../solve/sample.js";
import { earlierSetup, Setup, start } from "../solve/setup.js";
import { workBadge, workLink } from "./list-columns.js";

const RECENT = 5;

export async function solvePage({ root, client, signal, id }: PageContext): Promise<void> {
  let setup = await earlierSetup(client);
  signal.throwIfAborted();
  const take = (files: File[], part?: Part): void => {
    if (!setup) {
      setup = new Setup(client);
      history.pushState(null, "", "#/new");
      setup.mark();
      fill(root, setup.element);
      root.parentElement?.focus({ preventScroll: true });
    }
    setup.take(files, part);
  };
  // The first request also brings up the form for an API key, if the service needs one.
  if (!setup && id) {
    setup = await setupFrom(client, id);
    signal.throwIfAborted();
    setup.mark();
  }
  if (setup) fill(root, setup.element);
  else fill(root, welcome(client, take), await recentWork(client));

  const drag = (event: DragEvent): void => {
    if (!event.dataTransfer?.types.includes("Files")) return;
    event.preventDefault();
    document.body.classList.toggle("dragging", event.type === "dragover");
    if (event.type === "drop" && event.dataTransfer.files.length > 0) take([...event.dataTransfer.files]);
  };
  for (const type of ["dragover", "dragleave", "drop"] as const) addEventListener(type, drag, { signal });
}

async function setupFrom(client: SiteqClient, id: string): Promise<Setup> {
  const rows: Map<string, unknown>[] = [];
  let jobId = id;
  if (id.startsWith("batch_")) {
    for await (const row of client.batchResults(id)) {
      if (row.index === 0) jobId = row.jobId;
      rows.push(spreadAmounts(Object.entries(row.params)));
    }
  }
  const keys = new Set(rows.flatMap((row) => [...row.keys()]));
  const valuesOf = (key: string): (number | null)[] => [
    ...new Set(rows.map((row) => (row.get(key) ?? null) as number)),
  ];
  const job = await client.getJob(jobId);
  const setup = new Setup(client);
  await setup.resume(job.datasetId, {
    ...sweepJob({}, Object.fromEntries(chosenSettings(job))),
    label: job.label,
    reuse: id.startsWith("batch_") && (await client.getBatch(id)).reuse,
    swept: new Map([...keys].map((key) => [key, valuesOf(key)])),
  });
  return setup;
}

function welcome(client: SiteqClient, take: (files: File[], part?: Part) => void): HTMLElement {
  const errors = h("div", { class: "notices" });
  const sample = (text: string, request: BatchRequest): HTMLElement =>
    action(text, errors, async () => {
      location.hash = await start(client, { ...request, data: sampleData() });
    });
  return h(
    "section",
    { class: "welcome" },
    h("h1", {}, "Where should the centers go?"),
    h(
      "p",
      { class: "lead" },
      "Give your points and ask your question. Get the centers, whom each serves and from how far, with proof of how close to the best they are.",
    ),
    h(
      "div",
      { class: "dropzone" },
      h("strong", {}, "Drop a file of points here"),
      h("span", { class: "muted" }, "CSV, Excel, JSON or a GIS layer, with lat and lon or other coordinates"),
      fileChooser("Choose a file", "primary", take, true),
    ),
    h(
      "div",
      { class: "actions" },
      h("span", { class: "muted" }, "Only distances or travel times?"),
      fileChooser("Choose a cost table", "", (files) => take(files, "costs")),
    ),
    h(
      "div",
      { class: "actions" },
      h("span", { class: "muted" }, "No file at hand?"),
      sample("Solve a sample", SAMPLE_JOB),
      sample("Sweep a sample", SAMPLE_SWEEP),
    ),
    errors,
  );
}

async function recentWork(client: SiteqClient): Promise<HTMLElement | undefined> {
  const [jobs, batches] = await Promise.all([
    client.listJobs({ lone: true, limit: RECENT }),
    client.listBatches({ limit: RECENT }),
  ]);
  const lists = Object.entries({ jobs: jobs.items, batches: batches.items })
    .filter(([, items]) => items.length > 0)
    .map(([kind, items]) => {
      const lines = items.map((item) =>
        h("li", {}, workLink(item), h("span", { class: "muted" }, timeText(item.createdAt)), workBadge(item)),
      );
      return card(`Recent ${kind}`, h("ul", { class: "recent" }, ...lines));
    });
  return lists.length > 0 ? h("div", { class: "halves" }, ...lists) : undefined;
}
