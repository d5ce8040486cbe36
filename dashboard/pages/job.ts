/** One job, live: its numbers follow the event stream, and its picture follows the best solution. */
import { fileName } from "../../formats/write/file-name.js";
import { completePlan } from "../../formats/write/plan.js";
import { objectiveName } from "../../formats/write/wording.js";
import { Instance } from "../../shared/instance.js";
import type { Data, Reading } from "../../shared/schema/data.js";
import { hasEnded, type Job } from "../../shared/schema/job.js";
import type { Progress, Result } from "../../shared/schema/result.js";
import { answerSentence } from "../../shared/words/sentence.js";
import { costHelp, idleCenters } from "../../shared/words/terms.js";
import { wantsBaseline } from "../baseline.js";
import { ProgressChart } from "../charts/progress.js";
import { action, type Child, card, download, fill, h, link, refresh } from "../dom.js";
import { badge, timeText } from "../format.js";
import { ClusterMap } from "../map/cluster-map.js";
import { metadataCard, readingCard } from "../messages.js";
import { dataOf, ignore, type PageContext, poll } from "../service.js";
import { settingsOf, termsOf, termsOfData } from "../settings.js";
import { Breakdown, leadingFigures } from "./job-answer.js";
import { jobNotices, logCard, searchFigures, settingsList } from "./job-details.js";
import { networkCards } from "./job-network.js";
import { showSaving } from "./job-saving.js";
import { heldNotice, noWorkerNotice } from "./queue.js";

export async function jobPage(context: PageContext): Promise<void> {
  const view = new JobView(context, await context.client.getJob(context.id));
  await Promise.all([
    Promise.all([view.followEvents(), view.loadPlaces()]).then(() => view.loadSaving()),
    view.followSolution(),
    view.loadHistory(),
    view.watchForWorkers(),
  ]);
}

class JobView {
  private solution: Result | null = null;
  private data: Data | undefined;
  private instance: Instance | undefined;
  /** The event stream's jobs may lack it. */
  private readonly reading: Reading | undefined;
  private readonly map: ClusterMap;
  private readonly chart: ProgressChart;
  private readonly breakdown: Breakdown;
  private readonly status: HTMLElement = h("span", { role: "status" });
  private readonly actions: HTMLElement = h("div", { class: "actions" });
  private readonly errors: HTMLElement = h("div", { class: "notices" });
  private readonly notices: HTMLElement = h("div", { class: "notices" });
  private readonly waiting: HTMLElement = h("div", { class: "notices" });
  private readonly headline: HTMLElement = h("p", { class: "headline" });
  private readonly numbers: HTMLElement = h("dl", { class: "tiles" });
  private readonly saving: HTMLElement = h("section", { class: "saving", "aria-label": "Saving" });
  private readonly network: HTMLElement = h("div", { class: "halves", hidden: true });
  private readonly search: HTMLElement = h("dl", { class: "pairs" });
  private readonly costHelp: HTMLElement = h("p", { class: "muted", hidden: true });
  private readonly settings: HTMLElement = h("div");

  constructor(
    private readonly context: PageContext,
    private job: Job,
  ) {
    this.reading = job.reading;
    this.map = new ClusterMap(context.signal);
    this.chart = new ProgressChart(context.signal, objectiveName(job.model.goal));
    this.breakdown = new Breakdown(this.map);
    const details = [
      card("Search", this.chart.element, this.search, this.costHelp),
      card("Settings", this.settings),
      readingCard(job.reading?.notes),
      metadataCard(job.metadata),
    ];
    fill(
      context.root,
      h("div", { class: "heading" }, h("h1", {}, job.label || job.id), this.status, this.actions),
      this.errors,
      this.headline,
      this.waiting,
      this.notices,
      this.numbers,
      this.saving,
      h("div", { class: "split answer" }, this.map.element, this.breakdown.element),
      this.network,
      h("div", { class: "halves" }, ...details),
      logCard(context),
    );
    this.showJob(job);
  }

  async loadPlaces(): Promise<void> {
    this.data = await dataOf(this.context.client, this.job.datasetId);
    if (this.job.datasetId === "") return this.map.clear("The job is invalid, so it has no points to draw.");
    if (!this.data) return this.map.clear("The job's dataset was deleted, so its points cannot be drawn.");
    this.instance = new Instance(this.data, this.job.model);
    this.map.setPlaces(this.instance);
    this.showSettings();
    if (this.solution) this.showSolution(this.job.result ?? this.solution);
  }

  async loadSaving(): Promise<void> {
    const { job, instance } = this;
    if (instance && wantsBaseline(job, instance)) await showSaving(this.saving, this.context, job, instance);
  }

  async loadHistory(): Promise<void> {
    const { id, status } = this.job;
    if (status !== "queued") this.chart.addHistory((await this.context.client.getHistory(id)).samples);
  }

  async followEvents(): Promise<void> {
    if (hasEnded(this.job)) return;
    const { client, id, signal } = this.context;
    for await (const event of client.events(id, { signal })) {
      if (event.type !== "progress") this.showJob(event.data);
      else {
        this.job.progress = event.data;
        this.showProgress(event.data);
      }
    }
  }

  followSolution(): Promise<void> {
    const { client, id, signal } = this.context;
    return poll(signal, 0.25, async () => {
      const objective = this.job.progress?.objective ?? null;
      if (!hasEnded(this.job) && objective !== null && objective < (this.solution?.objective ?? Infinity)) {
        // A progress event can arrive just before its solution is readable, which gives a 409.
        const best = await client.getSolution(id).catch(ignore(409));
        if (best && !hasEnded(this.job)) this.showSolution(best);
      }
      return hasEnded(this.job);
    });
  }

  watchForWorkers(): Promise<void> {
    return poll(this.context.signal, 2, async () => {
      const queue = this.job.status === "queued" && (await this.context.client.getQueue());
      refresh(this.waiting, queue && this.job.status === "queued" && noWorkerNotice(queue));
      return hasEnded(this.job);
    });
  }

  private showJob(job: Job): void {
    this.job = job;
    refresh(this.status, badge(job.status, job.result));
    refresh(this.notices, heldNotice(job), ...jobNotices(job, this.reading));
    refresh(this.waiting);
    if (job.result) this.showSolution(job.result);
    this.showProgress(job.result ? { ...job.result, ...job.result.stats } : job.progress);
    this.showSettings();
    this.showActions();
  }

  private showProgress(progress: Progress | null): void {
    if (progress) this.chart.add(progress);
    this.showNumbers();
  }

  private showNumbers(): void {
    const { job, solution } = this;
    const hasNone = hasEnded(job) && !solution?.centers;
    this.numbers.hidden = hasNone;
    this.breakdown.element.hidden = hasNone;
    refresh(this.numbers, ...leadingFigures(solution, job));
    refresh(this.search, ...searchFigures(job, solution));
  }

  private showSettings(): void {
    const { job, data } = this;
    const terms = data ? termsOfData(data, job) : termsOf(job);
    refresh(this.settings, settingsList(settingsOf(job), terms, { Created: timeText(job.createdAt), Id: job.id }));
  }

  private showSolution(result: Result): void {
    const answer = { result, data: this.data, reading: this.reading, model: this.job.model };
    const { summary, centers, terms } = completePlan(answer);
    this.solution = { ...result, summary, centers, terms };
    this.map.setSolution(this.solution);
    this.breakdown.show(this.solution, this.instance, idleCenters({ ...answer, result: this.solution }));
    const cards = networkCards(this.solution, this.instance);
    this.network.hidden = cards.length === 0;
    refresh(this.network, ...cards);
    refresh(this.headline, answerSentence({ ...answer, result: this.solution }));
    this.costHelp.hidden = !centers || (this.job.model.goal ?? "cost") !== "cost";
    refresh(this.costHelp, costHelp(terms, result));
    this.showNumbers();
    this.showActions();
  }

  private showActions(): void {
    const { client, id } = this.context;
    const { label, batchId, status, datasetId } = this.job;
    const isValid = datasetId !== "";
    const retry = async (): Promise<void> => {
      await client.retry(id);
      location.reload();
    };
    const dimensions = this.instance?.pointCoordinates(0)?.length ?? 0;
    const save = (text: string, format: "html" | "xlsx" | "csv" | "geojson" | "gpkg" | "svg" | "json"): Child => {
      const content = (): Promise<BlobPart> =>
        format === "xlsx"
          ? client.exportWorkbook(id)
          : format === "gpkg"
            ? client.exportGeoPackage(id)
            : client.exportSolution(
                id,
                format,
                format === "geojson" && this.instance?.polygons ? { polygons: true } : {},
              );
      return action(text, this.errors, async () => download(fileName(label, id, format), await content()), {
        "aria-label": `Download ${text}`,
      });
    };
    const solutionFiles = [
      save("Excel", "xlsx"),
      save("CSV", "csv"),
      [2, 3].includes(dimensions) && save("GeoJSON", "geojson"),
      dimensions === 2 && save("GeoPackage", "gpkg"),
      dimensions > 0 && save("SVG", "svg"),
      save("JSON", "json"),
    ];
    // The report of a job with no solution says why it has none.
    const formats = [save("Report", "html"), ...(this.solution?.assignment ? solutionFiles : [])];
    refresh(
      this.actions,
      batchId && link(`#/batches/${batchId}`, "Its batch", { class: "button" }),
      isValid && status === "failed" && action("Retry", this.errors, retry),
      isValid && link(`#/jobs/${id}/edit`, "Change settings", { class: "button" }),
      isValid && hasEnded(this.job) && link(`#/jobs/compare/${id}`, "Compare", { class: "button" }),
      this.solution && h("div", { class: "group" }, h("span", {}, "Download"), ...formats),
      !hasEnded(this.job) && action("Cancel, keep the best", this.errors, () => client.cancel(id), { class: "danger" }),
    );
  }
}
