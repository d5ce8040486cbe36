/** Sends files to the service's reader, shows the columns that it used, and sends them again when those are changed. */
import type { SiteqClient } from "../../client/client.js";
import { SiteqError } from "../../client/transport.js";
import { messageOf } from "../../shared/errors.js";
import type { Dataset } from "../../shared/schema/dataset.js";
import type { FileReport } from "../../shared/schema/file.js";
import { button, type Child, card, fill, h, notice } from "../dom.js";
import { type Choices, type Choose, choicesFor, inControlTerms, readingControls } from "./choices.js";
import { columnControls, previewTable } from "./columns.js";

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
  private readonly reading: HTMLElement = h("div", { class: "stack" });
  private choices: Choices = {};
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
    this.choices = choicesFor(this.choices, part);
    if (file && part === "file") {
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
    const choose: Choose = (changes): void => {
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
    fill(this.reading, ...readingControls(this.choices, [...this.files.keys()], choose));
    show(undefined, h("p", { class: "muted" }, "Reading…"));
    try {
      await this.listener.onRead(null, false);
      const form = new FormData();
      for (const [part, file] of this.files) form.set(part, file);
      const dataset = await this.client.uploadDataset(form, this.choices);
      if (turn !== this.turn) return;
      const { notes = [], warnings = [] } = dataset.file ?? {};
      this.openFor(warnings);
      show(
        dataset.file,
        ...warnings.map((warning) => notice("warning", `Warning: ${inControlTerms(warning)}`)),
        ...notes.map((note) => h("p", { class: "muted" }, inControlTerms(note))),
      );
      await this.listener.onRead(dataset, isNewFile);
    } catch (error) {
      const report = error instanceof SiteqError ? (error.problem?.file as FileReport | undefined) : undefined;
      if (turn !== this.turn) return;
      this.openFor([messageOf(error)]);
      show(
        report,
        ...messageOf(error)
          .split("\n")
          .map((line) => notice("error", inControlTerms(line))),
      );
    }
  }

  /** Unfolds the further controls if a message names one of them. */
  private openFor(messages: string[]): void {
    const labels = [...this.reading.querySelectorAll("[data-focus]")].map((control) =>
      control.getAttribute("data-focus"),
    );
    const text = inControlTerms(messages.join(" "));
    if (labels.some((label) => text.includes(`“${label}”`))) this.reading.closest("details")?.setAttribute("open", "");
  }
}
