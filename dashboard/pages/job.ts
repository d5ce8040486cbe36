/** One job, live: its numbers follow the event stream, and its picture follows the best solution. */
import { SiteqError } from "../../client/transport.js";
import { formatGap, formatNumber, formatSeconds } from "../../formats/write/numbers.js";
import { centerName } from "../../formats/write/solution.js";
import { PALETTE } from "../../formats/write/style.js";
import { Instance } from "../../shared/instance.js";
import { hasEnded, type Job } from "../../shared/schema/job.js";
import type { Center, Progress, Result } from "../../shared/schema/result.js";
import { ProgressChart } from "../charts/progress.js";
import { action, button, type Child, card, download, fill, h, link, refresh } from "../dom.js";
import { badge, tiles } from "../format.js";
import { ClusterMap } from "../map/cluster-map.js";
import { type PageContext, poll } from "../service.js";
import { SortableTable } from "../table.js";
import { costParts, jobNotices, logCard, settingsList } from "./job-details.js";
import { noWorkerNotice } from "./queue.js";

export async function jobPage(context: PageContext): Promise<void> {
  const view = new JobView(context, await context.client.getJob(context.id));
  await Promise.all([
    view.followEvents(),
    view.followSolution(),
    view.loadPlaces(),
    view.loadHistory(),
    view.watchForWorkers(),
  ]);
}

function ignore(status: number): (error: unknown) => undefined {
  return (error) => {
    if (!(error instanceof SiteqError && error.status === status)) throw error;
  };
}

class JobView {
  private solution: Result | null = null;
  private dimensions: number = 0;
  private readonly map: ClusterMap;
  private readonly chart: ProgressChart;
  private readonly centers: SortableTable<Center>;
  private readonly status: HTMLElement = h("span", { role: "status" });
  private readonly actions: HTMLElement = h("div", { class: "actions" });
  private readonly errors: HTMLElement = h("div", { class: "notices" });
  private readonly notices: HTMLElement = h("div", { class: "notices" });
  private readonly waiting: HTMLElement = h("div", { class: "notices" });
  private readonly numbers: HTMLElement = h("dl", { class: "tiles" });
  private readonly parts: HTMLElement = h("dl", { class: "pairs" });

  constructor(
    private readonly context: PageContext,
    private job: Job,
  ) {
    this.map = new ClusterMap(context.signal);
    this.chart = new ProgressChart(context.signal);
    this.centers = new SortableTable(
      "Centers",
      [
        { name: "Center", value: centerName, show: (center: Center): Child => this.centerButton(center) },
        { name: "Points", numeric: true, value: ({ size }: Center): number => size },
        { name: "Load", numeric: true, value: ({ load }: Center): number => load },
      ],
      "None yet.",
    );
    this.centers.show([]);
    const side = [card("Cost", this.chart.element, this.parts), card("Centers", this.centers.element)];
    fill(
      context.root,
      h("div", { class: "heading" }, h("h1", {}, job.label || job.id), this.status, this.actions),
      this.errors,
      this.numbers,
      this.waiting,
      this.notices,
      h("div", { class: "split" }, this.map.element, h("div", { class: "side" }, ...side)),
      h("div", { class: "halves" }, card("Settings", settingsList(job)), logCard(context)),
    );
    this.showJob(job);
  }

  async loadPlaces(): Promise<void> {
    const { data } =
      (await this.context.client.getDataset(this.job.datasetId, { include: "data" }).catch(ignore(404))) ?? {};
    if (!data) return this.map.clear("The job's dataset was deleted, so its points cannot be drawn.");
    const instance = new Instance(data, this.job.model);
    this.dimensions = instance.pointCoordinates(0)?.length ?? 0;
    this.map.setPlaces(instance);
    if (this.solution) this.showSolution(this.solution);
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
    refresh(this.status, badge(job.status, job.result?.outcome));
    refresh(this.notices, ...jobNotices(job));
    refresh(this.waiting);
    if (job.result) this.showSolution(job.result);
    this.showProgress(job.result ? { ...job.result, ...job.result.stats } : job.progress);
    this.showActions();
  }

  private showProgress(progress: Progress | null): void {
    if (progress) this.chart.add(progress);
    this.showNumbers();
  }

  private showNumbers(): void {
    const { result, progress } = this.job;
    const latest = result ?? progress;
    const numbers = {
      Cost: formatNumber(latest?.objective),
      "Lower bound": formatNumber(latest?.bound),
      Gap: formatGap(latest?.gap),
      Centers: formatNumber(this.solution?.centers?.length),
      Outliers: formatNumber(this.solution?.outliers?.length),
      Time: formatSeconds((result?.stats ?? progress)?.seconds),
    };
    refresh(this.numbers, ...tiles(numbers));
  }

  private showSolution(result: Result): void {
    this.solution = result;
    this.map.setSolution(result);
    this.centers.show(result.centers?.toSorted((a, b) => b.size - a.size) ?? []);
    fill(this.parts, ...costParts(result));
    this.showNumbers();
    this.showActions();
  }

  private showActions(): void {
    const { client, id } = this.context;
    const save = (text: string, format: "csv" | "geojson" | "svg" | "json"): Child =>
      action(text, this.errors, async () => download(`${id}.${format}`, await client.exportSolution(id, format)), {
        "aria-label": `Download ${text}`,
      });
    const formats = [
      save("CSV", "csv"),
      action("Excel", this.errors, () => this.saveWorkbook(), { "aria-label": "Download Excel" }),
      [2, 3].includes(this.dimensions) && save("GeoJSON", "geojson"),
      this.dimensions > 0 && save("SVG", "svg"),
      save("JSON", "json"),
    ];
    refresh(
      this.actions,
      this.job.batchId && link(`#/batches/${this.job.batchId}`, "Its batch", { class: "button" }),
      link(`#/jobs/${id}/edit`, "Change settings", { class: "button" }),
      this.solution?.assignment && h("div", { class: "group" }, h("span", {}, "Download"), ...formats),
      !hasEnded(this.job) && action("Cancel, keep the best", this.errors, () => client.cancel(id), { class: "danger" }),
    );
  }

  private async saveWorkbook(): Promise<void> {
    const { client, id } = this.context;
    const href = URL.createObjectURL(new Blob([await client.exportWorkbook(id)]));
    h("a", { href, download: `${id}.xlsx` }).click();
    setTimeout(() => URL.revokeObjectURL(href), 60_000);
  }

  private centerButton(center: Center): HTMLElement {
    const element = button(centerName(center), () => this.map.toggleFocus(center.site), {
      class: "center",
      "data-focus": center.site,
      title: "Show only this cluster",
    });
    element.style.setProperty("--colour", PALETTE[this.map.colourOf(center.site)]);
    return element;
  }
}
