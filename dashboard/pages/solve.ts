/** The page that turns a file into a job or a sweep. Given a job's id, it starts from that job's data and settings. */
import type { SiteqClient } from "../../client/client.js";
import { formatNumber } from "../../formats/write/numbers.js";
import { Instance } from "../../shared/instance.js";
import type { BatchRequest } from "../../shared/schema/batch.js";
import type { Dataset } from "../../shared/schema/dataset.js";
import { action, card, fill, h, link } from "../dom.js";
import { badge, timeText } from "../format.js";
import { ClusterMap } from "../map/cluster-map.js";
import type { PageContext } from "../service.js";
import { SAMPLE_JOB, SAMPLE_SWEEP, sampleData } from "../solve/sample.js";
import { SettingsForm } from "../solve/settings-form.js";
import { Uploader } from "../solve/uploader.js";

const RECENT = 5;

export async function solvePage({ root, client, signal, id }: PageContext): Promise<void> {
  // This first request also brings up the form for an API key, if the service needs one.
  const earlier = id ? await client.getJob(id) : undefined;
  const recent = earlier ? undefined : await recentWork(client);
  let dataset: Dataset | null = null;
  const map = new ClusterMap(signal);
  const settings = new SettingsForm(async (request) => {
    if (!dataset) throw new Error("There are no points yet. Mend the columns above, or choose another file.");
    await start(client, { ...request, data: dataset.id });
  });
  const showDataset = async (datasetId: string): Promise<void> => {
    const { data = {} } = await client.getDataset(datasetId, { include: "data" });
    if (dataset?.id === datasetId) map.setPlaces(new Instance(data));
  };
  const showForm = (data: HTMLElement): void => {
    const side = h("div", { class: "stack" }, settings.element, map.element);
    fill(root, h("h1", {}, "Set up the problem"), h("div", { class: "split setup" }, data, side));
    root.parentElement?.focus();
  };

  if (earlier) {
    dataset = await client.getDataset(earlier.datasetId);
    const size = `${formatNumber(dataset.pointCount)} points and ${formatNumber(dataset.siteCount)} sites, as in `;
    settings.load(earlier);
    showForm(card("Data", h("p", {}, size, link(`#/jobs/${id}`, earlier.label || id), ".")));
    return showDataset(dataset.id);
  }

  const uploader = new Uploader(client, signal, {
    onStart: (file): void => {
      settings.suggestLabel(file.name);
      if (!uploader.element.isConnected) showForm(uploader.element);
    },
    onRead: async (read, isNewFile): Promise<void> => {
      dataset = read;
      if (!read) return map.clear();
      if (isNewFile && Object.keys(read.request ?? {}).length > 0) settings.load(read.request ?? {});
      await showDataset(read.id);
    },
  });
  fill(root, welcome(client, uploader), recent);
}

function welcome(client: SiteqClient, uploader: Uploader): HTMLElement {
  const errors = h("div", { class: "notices" });
  const sample = (text: string, request: BatchRequest): HTMLElement =>
    action(text, errors, () => start(client, { ...request, data: sampleData() }));
  return h(
    "section",
    { class: "welcome" },
    h("h1", {}, "Where should the centers go?"),
    h(
      "p",
      { class: "lead" },
      "Give your points and your limits. Get the centers, the clusters and the outliers, with proof of how close to the best they are.",
    ),
    h(
      "div",
      { class: "dropzone" },
      h("strong", {}, "Drop a file of points here"),
      h("span", { class: "muted" }, "CSV, Excel, GeoJSON or JSON, with lat and lon or other coordinates"),
      uploader.chooser("file", "Choose a file", "primary"),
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

async function start(
  client: SiteqClient,
  { sweep, ...request }: BatchRequest & Required<Pick<BatchRequest, "data">>,
): Promise<void> {
  location.hash = sweep
    ? `#/batches/${(await client.submitBatch({ ...request, sweep })).id}`
    : `#/jobs/${(await client.submit(request)).id}`;
}

async function recentWork(client: SiteqClient): Promise<HTMLElement | undefined> {
  const [jobs, batches] = await Promise.all([client.listJobs(), client.listBatches({ limit: RECENT })]);
  const singles = jobs.items.filter(({ batchId }) => batchId === null).slice(0, RECENT);
  const lists = Object.entries({ jobs: singles, batches: batches.items })
    .filter(([, items]) => items.length > 0)
    .map(([kind, items]) => {
      const lines = items.map((item) =>
        h(
          "li",
          {},
          link(`#/${kind}/${item.id}`, item.label || item.id),
          h("span", { class: "muted" }, timeText(item.createdAt)),
          badge(item.status, "result" in item ? item.result?.outcome : null),
        ),
      );
      return card(`Recent ${kind}`, h("ul", { class: "recent" }, ...lines));
    });
  return lists.length > 0 ? h("div", { class: "halves" }, ...lists) : undefined;
}
