/** A problem that is being set up: its files, its question and its map. It outlives its page, so that Back finds it. */
import type { SiteqClient } from "../../client/client.js";
import { counted } from "../../formats/write/numbers.js";
import { Instance } from "../../shared/instance.js";
import type { BatchRequest } from "../../shared/schema/batch.js";
import type { Data, Reading } from "../../shared/schema/data.js";
import type { Dataset } from "../../shared/schema/dataset.js";
import type { Model } from "../../shared/schema/model.js";
import { liftingOthers } from "../../shared/stated.js";
import { startBaseline, wantsBaseline } from "../baseline.js";
import { action, button, card, fill, h, notice } from "../dom.js";
import { siteName } from "../format.js";
import { ClusterMap } from "../map/cluster-map.js";
import { noteLines } from "../messages.js";
import { dataOf } from "../service.js";
import { remember, remembered } from "../tab.js";
import type { Files, Part } from "./choices.js";
import { type Draft, saveDraft, savedDraft } from "./draft.js";
import { partsQuestion } from "./file-parts.js";
import type { Upload } from "./inputs.js";
import type { Problems } from "./problems.js";
import { type Loaded, SettingsForm } from "./settings-form.js";
import { withShapefilesZipped } from "./shapefiles.js";
import type { Stated } from "./stated.js";
import { storedFiles } from "./stored-files.js";
import { Uploader } from "./uploader.js";

/** Each holds whole files in memory. */
const MOST_KEPT = 4;
/** By a key in the state of their entry in the browser's history. */
const setups = new Map<string, Setup>();
/** By the id of the dataset that they made. */
const uploads = new Map<string, Upload & { stated?: Stated }>();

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

/** The setup that was open at this place in the browser's history, even before a reload. */
export async function earlierSetup(client: SiteqClient): Promise<Setup | undefined> {
  const key = remembered<string>("setup") ?? "";
  const draft = setups.has(key) ? undefined : savedDraft(key);
  if (!draft) return setups.get(key);
  const setup = new Setup(client, key);
  await setup.restore(draft).catch((error: unknown) => {
    setups.delete(key);
    throw error;
  });
  return setup;
}

interface Shown {
  instance: Instance;
  reading?: Reading;
}

/** Submits a job, with its baseline if it has one, or a sweep. Returns the address of its page. */
export async function start(
  client: SiteqClient,
  { sweep, ...given }: BatchRequest & Required<Pick<BatchRequest, "data">>,
  { instance, reading }: Partial<Shown> = {},
): Promise<string> {
  const request = { ...given, model: liftingOthers(given.model, reading) };
  if (sweep) return `#/batches/${(await client.submitBatch({ ...request, sweep })).id}`;
  const job = { ...(await client.submit(request)), reading };
  // If this fails, the job's page offers the baseline.
  if (instance && wantsBaseline(job, instance)) await startBaseline(client, job, instance).catch(() => {});
  return `#/jobs/${job.id}`;
}

export class Setup {
  readonly element: HTMLElement;
  private readonly life: AbortController = new AbortController();
  private readonly data: HTMLElement = h("div");
  /** Holds the question about dropped files, until it is answered. */
  private readonly asking: HTMLElement = h("div", { class: "stack" });
  private readonly map: ClusterMap;
  private readonly form: SettingsForm;
  private readonly uploader: Uploader;
  /** What the map and the form show: a stored dataset, or the first of many problems. */
  private dataset: (Shown & ({ id: string } | { id?: undefined; problems: Problems })) | null = null;
  /** Earlier work's data, while it is used as it was stored. */
  private stored: Data | undefined;
  private isRestoring: boolean = false;
  private turn: number = 0;

  constructor(
    private readonly client: SiteqClient,
    private readonly key: string = String(Math.random()),
  ) {
    this.map = new ClusterMap(this.life.signal, (site) => this.pick(site));
    const onExisting = (sites: number[]): void => {
      this.map.setExisting(sites);
      this.map.tell();
    };
    this.form = new SettingsForm(
      (read) => this.submit(read),
      onExisting,
      () => this.save(),
    );
    this.uploader = new Uploader(client, {
      onRead: (dataset, newFile): Promise<void> => this.onRead(dataset, newFile),
      onProblems: (problems, newFile): void => this.onProblems(problems, newFile),
      onWarnings: (warnings): void => {
        this.form.showWarnings(warnings);
        this.save();
      },
    });
    fill(this.data, this.uploader.element);
    const side = h("div", { class: "stack" }, this.form.element, this.map.element);
    const both = h("div", { class: "split setup" }, h("div", { class: "stack" }, this.asking, this.data), side);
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

  /** One file is read as `part`, if that is given. Of several, or of one that is dropped beside others, it asks. */
  take(files: File[], part?: Part): void {
    withShapefilesZipped(files).then(
      (zipped) => this.takeWhole(zipped, part),
      () => this.takeWhole(files, part),
    );
  }

  private takeWhole(files: File[], part?: Part): void {
    const upload = this.stored ? storedFiles(this.stored) : this.uploader.current;
    const read = (chosen: Files, more?: File[]): void => {
      fill(this.asking);
      this.form.clearErrors();
      if (chosen.size === 0) return;
      if (this.stored) this.uploader.adopt(upload);
      this.showUploader();
      this.uploader.take(chosen, more);
    };
    if (files.length === 1 && (part || upload.files.size === 0)) read(new Map([[part ?? "file", files[0]]]));
    else {
      fill(this.asking, partsQuestion(files, upload.files, read));
      this.asking.querySelector("select")?.focus();
    }
  }

  /** Starts from earlier work. Its dataset is used as it is until a file or a column is changed. */
  async resume(datasetId: string, settings: Loaded): Promise<void> {
    await this.useDataset(datasetId);
    this.form.load(settings);
    this.save();
  }

  /** Files that were too large for the tab's storage are taken from the dataset that they made. */
  async restore({ upload, datasetId, form }: Draft): Promise<void> {
    this.isRestoring = true;
    if (upload) await this.uploader.resume(upload);
    else if (datasetId) await this.useDataset(datasetId);
    else this.data.prepend(notice("warning", "The files could not be kept through the reload. Add them again."));
    this.form.restore(form);
    // A stored dataset states no rules, so those of its files are now the user's.
    if (!upload) this.form.stated = undefined;
    this.isRestoring = false;
    this.save();
  }

  private async useDataset(id: string): Promise<void> {
    const data = await dataOf(this.client, id);
    const upload = uploads.get(id);
    if (data) this.show({ id }, data);
    if (data) this.form.stated = upload?.stated;
    if (upload) return this.uploader.resume(data ? upload : { ...upload, report: undefined });
    if (!data) return this.data.prepend(notice("warning", "The data has been deleted. Add its files again."));
    this.stored = data;
    const { notes = [], warnings = [] } = data.source?.reading ?? {};
    this.form.showWarnings(warnings);
    const { pointCount, siteCount } = new Instance(data);
    const errors = h("div", { class: "notices" });
    const change = action("Change columns or files", errors, async () => {
      const reading = this.uploader.resume(storedFiles(data));
      this.showUploader();
      await reading;
    });
    const size = `${counted(pointCount, "point")} and ${counted(siteCount, "site")}, as they were stored.`;
    fill(
      this.data,
      card("Data", h("p", {}, size), ...noteLines(notes), errors, h("div", { class: "actions" }, change)),
    );
  }

  private showUploader(): void {
    this.stored = undefined;
    fill(this.data, this.uploader.element);
  }

  private save(): void {
    if (this.isRestoring || this.life.signal.aborted) return;
    saveDraft(this.key, { datasetId: this.dataset?.id, form: this.form.state, upload: this.uploader.current });
  }

  /** A click on the map changes the form, which may be out of sight, so the map says what changed. */
  private pick(site: number): void {
    const { form, dataset } = this;
    if (!dataset) return;
    const name = siteName(dataset.instance, site);
    if (dataset.instance.isRequired(site)) {
      this.map.tell(`${name} is an existing site in the data itself.`);
      return;
    }
    const before = form.maxCenters;
    form.existing.toggle(site);
    this.map.tell(
      `${name} is ${form.existing.chosen.includes(site) ? "now" : "no longer"} an existing site.`,
      form.maxCenters !== before && ` Max centers goes from ${before} to ${form.maxCenters}.`,
      button("Undo", () => form.existing.toggle(site), { class: "quiet" }),
    );
  }

  private async onRead(dataset: Dataset | null, newFile?: File): Promise<void> {
    const turn = ++this.turn;
    this.dataset = null;
    if (!dataset) {
      this.map.clear();
      return this.save();
    }
    const { data = {} } = await this.client.getDataset(dataset.id, { include: "data" });
    if (turn !== this.turn) return;
    const { request = {} } = dataset;
    this.show(dataset, data, request.model);
    if (newFile) this.form.suggestLabel(newFile.name);
    // JSON may hold a whole request, which takes the place of the form's.
    if (newFile && dataset.file?.format === "json" && Object.keys(request).length > 0) this.form.load(request);
  }

  private onProblems(problems: Problems, newFile?: File): void {
    const count = this.uploader.current.more?.length;
    this.show({ problems }, problems.good[0].data, problems.stated);
    if (newFile) this.form.suggestLabel(count ? counted(count + 1, "file") : newFile.name);
  }

  private show(source: { id: string } | { problems: Problems }, data: Data, ofFiles?: Model): void {
    const instance = new Instance(data);
    this.dataset =
      "id" in source ? { id: source.id, instance, reading: data.source?.reading } : { ...source, instance };
    this.form.problemCount = "id" in source ? undefined : source.problems.good.length;
    this.map.setPlaces(instance);
    this.form.setData(instance, data, ofFiles);
  }

  private async submit(read: () => BatchRequest): Promise<void> {
    if (this.asking.hasChildNodes()) throw new Error("The dropped files have not been read. Choose Read, or Cancel.");
    await this.uploader.settled();
    const { dataset } = this;
    if (!dataset) throw new Error("There are no points yet. Mend the columns, or choose another file.");
    const upload = this.uploader.current;
    const address = await (dataset.id === undefined
      ? dataset.problems.submit(this.client, read())
      : start(this.client, { ...read(), data: dataset.id }, dataset));
    if (dataset.id && upload.files.size > 0) keep(uploads, dataset.id, { ...upload, stated: this.form.stated });
    // Back then leads to these settings, even after a reload.
    if (this.element.isConnected) this.mark(`${address}/edit`);
    location.hash = address;
  }
}
