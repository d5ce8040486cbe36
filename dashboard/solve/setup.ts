/** A problem that is being set up: its files, its question and its map. It outlives its page, so that Back finds it. */
import type { SiteqClient } from "../../client/client.js";
import { counted } from "../../formats/write/numbers.js";
import { Instance } from "../../shared/instance.js";
import type { BatchRequest } from "../../shared/schema/batch.js";
import type { Data } from "../../shared/schema/data.js";
import type { Dataset } from "../../shared/schema/dataset.js";
import { startBaseline, wantsBaseline } from "../baseline.js";
import { action, card, fill, h, notice } from "../dom.js";
import { ClusterMap } from "../map/cluster-map.js";
import { dataOf } from "../service.js";
import { remember, remembered } from "../tab.js";
import type { Part } from "./choices.js";
import { type Loaded, SettingsForm } from "./settings-form.js";
import { storedFiles } from "./stored-files.js";
import { type Upload, Uploader } from "./uploader.js";

/** Each holds whole files in memory. */
const MOST_KEPT = 4;
/** By a key in the state of their entry in the browser's history. */
const setups = new Map<string, Setup>();
/** By the id of the dataset that they made. */
const uploads = new Map<string, Upload>();

function keep<Value>(map: Map<string, Value>, key: string, value: Value): Value | undefined {
  map.delete(key);
  map.set(key, value);
  const [[oldest, dropped]] = map;
  return map.size > MOST_KEPT && map.delete(oldest) ? dropped : undefined;
}

export function forgetSetups(): void {
  for (const setup of setups.values()) setup.close();
  setups.clear();
  uploads.clear();
}

/** The setup that was open at this place in the browser's history. */
export function earlierSetup(): Setup | undefined {
  return setups.get(remembered("setup") ?? "");
}

/** Submits a job, with its baseline if it has one, or a sweep. Returns the address of its page. */
export async function start(
  client: SiteqClient,
  { sweep, ...request }: BatchRequest & Required<Pick<BatchRequest, "data">>,
  instance?: Instance,
): Promise<string> {
  if (sweep) return `#/batches/${(await client.submitBatch({ ...request, sweep })).id}`;
  const job = await client.submit(request);
  // If this fails, the job's page offers the baseline.
  if (instance && wantsBaseline(job, instance)) await startBaseline(client, job, instance).catch(() => {});
  return `#/jobs/${job.id}`;
}

export class Setup {
  readonly element: HTMLElement;
  private readonly key: string = String(Math.random());
  private readonly life: AbortController = new AbortController();
  private readonly data: HTMLElement = h("div");
  private readonly map: ClusterMap;
  private readonly form: SettingsForm;
  private readonly uploader: Uploader;
  private dataset: { id: string; instance: Instance } | null = null;
  private turn: number = 0;

  constructor(private readonly client: SiteqClient) {
    this.map = new ClusterMap(this.life.signal, (site) => this.form.existing.toggle(site));
    this.form = new SettingsForm(
      (read) => this.submit(read),
      (sites) => this.map.setExisting(sites),
    );
    this.uploader = new Uploader(client, {
      onRead: (dataset, newFile): Promise<void> => this.onRead(dataset, newFile),
    });
    fill(this.data, this.uploader.element);
    const side = h("div", { class: "stack" }, this.form.element, this.map.element);
    const both = h("div", { class: "split setup" }, this.data, side);
    this.element = h("div", { class: "stack" }, h("h1", {}, "What is the question?"), this.form.question, both);
    keep(setups, this.key, this)?.close();
  }

  /** Ties this entry of the browser's history to this setup. */
  mark(address?: string): void {
    remember("setup", this.key, address);
  }

  close(): void {
    this.life.abort();
  }

  take(part: Part, file: File): void {
    fill(this.data, this.uploader.element);
    this.uploader.take(part, file);
  }

  /** Starts from earlier work. Its dataset is used as it is until a file or a column is changed. */
  async resume(datasetId: string, settings: Loaded): Promise<void> {
    const data = await dataOf(this.client, datasetId);
    const upload = uploads.get(datasetId);
    if (data) this.show(datasetId, data);
    else if (upload) await this.uploader.resume({ ...upload, report: undefined });
    this.form.load(settings);
    if (!data && !upload) this.data.prepend(notice("warning", "The data has been deleted. Add its files again."));
    if (!data) return;
    if (upload) return this.uploader.resume(upload);
    const { pointCount, siteCount } = new Instance(data);
    const errors = h("div", { class: "notices" });
    const change = action("Change columns or files", errors, async () => {
      const reading = this.uploader.resume(storedFiles(data));
      fill(this.data, this.uploader.element);
      await reading;
    });
    const size = `${counted(pointCount, "point")} and ${counted(siteCount, "site")}, as they were stored.`;
    fill(this.data, card("Data", h("p", {}, size), errors, h("div", { class: "actions" }, change)));
  }

  private async onRead(dataset: Dataset | null, newFile?: File): Promise<void> {
    const turn = ++this.turn;
    this.dataset = null;
    if (!dataset) return this.map.clear();
    const { data = {} } = await this.client.getDataset(dataset.id, { include: "data" });
    if (turn !== this.turn) return;
    this.show(dataset.id, data);
    if (newFile) this.form.suggestLabel(newFile.name);
    if (newFile && Object.keys(dataset.request ?? {}).length > 0) this.form.load(dataset.request ?? {});
  }

  private show(id: string, data: Data): void {
    const instance = new Instance(data);
    this.dataset = { id, instance };
    this.map.setPlaces(instance);
    this.form.setData(instance, data);
  }

  private async submit(read: () => BatchRequest): Promise<void> {
    await this.uploader.settled();
    const { dataset } = this;
    if (!dataset) throw new Error("There are no points yet. Mend the columns, or choose another file.");
    const upload = this.uploader.current;
    const address = await start(this.client, { ...read(), data: dataset.id }, dataset.instance);
    if (upload.files.size > 0) keep(uploads, dataset.id, upload);
    // Back then leads to these settings, even after a reload.
    if (this.element.isConnected) this.mark(`${address}/edit`);
    location.hash = address;
  }
}
