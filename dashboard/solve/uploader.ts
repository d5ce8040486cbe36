/** Sends files to the service's reader, shows the columns that it used, and sends them again when those are changed. */
import type { SiteqClient } from "../../client/client.js";
import { SiteqError } from "../../client/transport.js";
import { messageOf } from "../../shared/errors.js";
import type { Dataset } from "../../shared/schema/dataset.js";
import type { FileChoices, FileReport } from "../../shared/schema/file.js";
import { button, type Child, card, fill, h, notice } from "../dom.js";
import { columnControls, previewTable, readingControls } from "./columns.js";

type Part = "file" | "sites" | "costs";

interface Listener {
  onStart(file: File): void;
  /** `null` while there is no usable dataset. */
  onRead(dataset: Dataset | null, isNewFile: boolean): Promise<void>;
}

export class Uploader {
  readonly element: HTMLElement;
  private readonly files: Map<Part, File> = new Map();
  private readonly list: HTMLElement = h("div", { class: "files" });
  private readonly columns: HTMLElement = h("div", { class: "stack" });
  private readonly messages: HTMLElement = h("div", { class: "notices", "aria-live": "polite" });
  private readonly reading: HTMLElement = h("div", { class: "fields" });
  private choices: FileChoices = {};
  private turn: number = 0;

  constructor(
    private readonly client: SiteqClient,
    signal: AbortSignal,
    private readonly listener: Listener,
  ) {
    const more = h("details", {}, h("summary", {}, "How the file is read"), this.reading);
    this.element = card("Data", this.list, this.columns, this.messages, more);
    const drag = (event: DragEvent): void => {
      if (!event.dataTransfer?.types.includes("Files")) return;
      event.preventDefault();
      document.body.classList.toggle("dragging", event.type === "dragover");
      if (event.type === "drop") this.take("file", event.dataTransfer.files[0]);
    };
    for (const type of ["dragover", "dragleave", "drop"] as const) addEventListener(type, drag, { signal });
  }

  chooser(part: Part, text: string, style: string): HTMLElement {
    const input = h("input", { type: "file", hidden: true });
    input.addEventListener("change", () => this.take(part, input.files?.[0]));
    return h(
      "span",
      {},
      button(text, () => input.click(), { class: style, "data-focus": part }),
      input,
    );
  }

  private take(part: Part, file: File | undefined): void {
    if (file) this.files.set(part, file);
    else if (part === "file") return;
    else this.files.delete(part);
    if (file && part === "file") {
      this.choices = {};
      fill(this.columns);
      this.listener.onStart(file);
    }
    const extra = (own: Part, name: string): Child => {
      const chosen = this.files.get(own);
      if (!chosen) return this.chooser(own, `Add ${name}`, "quiet");
      return button(`Remove ${chosen.name}`, () => this.take(own, undefined), { class: "quiet", "data-focus": own });
    };
    const title = h("strong", {}, this.files.get("file")?.name);
    fill(
      this.list,
      title,
      this.chooser("file", "Replace", "quiet"),
      extra("sites", "sites"),
      extra("costs", "a cost matrix"),
    );
    void this.upload(part === "file");
  }

  private async upload(isNewFile: boolean): Promise<void> {
    const turn = ++this.turn;
    const choose = (changes: FileChoices): void => {
      this.choices = { ...this.choices, ...changes };
      void this.upload(false);
    };
    const show = (report: FileReport | undefined, ...messages: Child[]): void => {
      if (report)
        fill(
          this.columns,
          ...(report.columns.length > 0 ? [previewTable(report), columnControls(report, this.choices, choose)] : []),
        );
      fill(this.messages, ...messages);
    };
    fill(this.reading, ...readingControls(this.choices, choose));
    show(undefined, h("p", { class: "muted" }, "Reading…"));
    try {
      await this.listener.onRead(null, false);
      const form = new FormData();
      for (const [part, file] of this.files) form.set(part, file);
      const dataset = await this.client.uploadDataset(form, this.choices);
      if (turn !== this.turn) return;
      show(dataset.file, ...(dataset.file?.notes ?? []).map((note) => h("p", { class: "muted" }, withoutFlags(note))));
      await this.listener.onRead(dataset, isNewFile);
    } catch (error) {
      const report = error instanceof SiteqError ? (error.problem?.file as FileReport | undefined) : undefined;
      if (turn === this.turn) show(report, notice("error", withoutFlags(messageOf(error))));
    }
  }
}

const CONTROLS: Record<string, string> = {
  coords: "Coordinates",
  lat: "Latitude",
  lon: "Longitude",
  id: "Name",
  demand: "Demand",
  weight: "Weight",
  sheet: "Sheet",
  encoding: "Encoding",
  decimal: "Decimal mark",
};

/** The reader's messages name the command line's flags. Here the same choices are controls. */
function withoutFlags(message: string): string {
  return message.replace(/(?<= )--([a-z]+)\b(?!-)/g, (flag, name: string) =>
    Object.hasOwn(CONTROLS, name) ? `“${CONTROLS[name]}”` : flag,
  );
}
