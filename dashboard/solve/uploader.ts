/** Sends files to the service's reader, shows the columns that it used, and sends them again when those are changed. */
import type { SiteqClient } from "../../client/client.js";
import { SiteqError } from "../../client/transport.js";
import { messageOf } from "../../shared/errors.js";
import type { Dataset } from "../../shared/schema/dataset.js";
import type { FileReport } from "../../shared/schema/file.js";
import { button, type Child, card, fill, h, notice } from "../dom.js";
import { type Choices, type Choose, choicesFor, inControlTerms, type Part, readingControls } from "./choices.js";
import { columnControls, previewTable } from "./columns.js";

/** Files, how they are read, and if they have been read, what the reader said. */
export interface Upload {
  files: Map<Part, File>;
  choices: Choices;
  report?: FileReport;
}

interface Listener {
  /** `null` while there is no usable dataset. `newFile` is the file of points or costs that was just chosen. */
  onRead(dataset: Dataset | null, newFile?: File): Promise<void>;
}

const NOUNS: Record<Part, string> = { file: "points", sites: "sites", costs: "a cost table" };

export function fileChooser(text: string, style: string, onChoose: (file: File) => void): HTMLElement {
  const input = h("input", { type: "file", hidden: true });
  input.addEventListener("change", () => {
    if (input.files?.[0]) onChoose(input.files[0]);
    input.value = "";
  });
  return h(
    "span",
    {},
    button(text, () => input.click(), { class: style }),
    input,
  );
}

export class Uploader {
  readonly element: HTMLElement;
  private readonly list: HTMLElement = h("div", { class: "files" });
  private readonly columns: HTMLElement = h("div", { class: "stack" });
  private readonly messages: HTMLElement = h("div", { class: "notices", "aria-live": "polite" });
  private readonly reading: HTMLElement = h("div", { class: "stack" });
  private files: Map<Part, File> = new Map();
  private choices: Choices = {};
  private report: FileReport | undefined;
  /** A file that has been chosen, until it has been read without error. */
  private newFile: File | undefined;
  private turn: number = 0;
  private working: Promise<void> = Promise.resolve();

  constructor(
    private readonly client: SiteqClient,
    private readonly listener: Listener,
  ) {
    const more = h("details", {}, h("summary", {}, "How the files are read"), this.reading);
    this.element = card("Data", this.list, this.columns, this.messages, more);
    this.showFiles();
  }

  get current(): Upload {
    return { files: new Map(this.files), choices: this.choices, report: this.report };
  }

  /** Resolves once the latest choices have been read. */
  async settled(): Promise<void> {
    const { working } = this;
    await working;
    if (working !== this.working) await this.settled();
  }

  /** Starts from an earlier upload. One with a report is shown as it was read. */
  async resume({ files, choices, report }: Upload): Promise<void> {
    this.files = new Map(files);
    this.choices = choices;
    if (!report) return this.upload();
    this.showFiles();
    this.showReport(report);
  }

  take(part: Part, file: File | undefined): void {
    this.working = this.replace(part, file);
  }

  private async replace(part: Part, file: File | undefined): Promise<void> {
    // A copy can be sent again after the file has changed on disk.
    const bytes = await file?.arrayBuffer().catch(() => undefined);
    if (file && !bytes) return fill(this.messages, notice("error", `${file.name} could not be read. Is it a folder?`));
    if (file && bytes) this.files.set(part, new File([bytes], file.name, { type: file.type }));
    else this.files.delete(part);
    this.choices = choicesFor(this.choices, part, this.files.has(part));
    if (part === "file" || (part === "costs" && !this.files.has("file"))) this.newFile = file;
    if (part === "file") fill(this.columns);
    await this.upload();
  }

  private readonly choose: Choose = (changes): void => {
    this.choices = { ...this.choices, ...changes };
    void this.upload();
  };

  private showFiles(): void {
    const parts = Object.keys(NOUNS) as Part[];
    const chooser = (part: Part, text: string): HTMLElement =>
      fileChooser(text, "quiet", (file) => this.take(part, file));
    const lines = parts.map((part) => {
      const name = this.files.get(part)?.name;
      const remove = button("Remove", () => this.take(part, undefined), {
        class: "quiet",
        "aria-label": `Remove ${name}`,
      });
      const kind = h("span", { class: "muted" }, part === "file" ? "points" : part);
      return name !== undefined && h("div", {}, h("strong", {}, name), kind, chooser(part, "Replace"), remove);
    });
    const missing = parts.filter((part) => !this.files.has(part)).map((part) => chooser(part, `Add ${NOUNS[part]}`));
    const asCosts = (): void => {
      const file = this.files.get("file");
      this.files.delete("file");
      this.choices = choicesFor(this.choices, "file", false);
      fill(this.columns);
      this.take("costs", file);
    };
    if (this.files.has("file") && this.files.size === 1)
      missing.push(button("This file is a cost table", asCosts, { class: "quiet" }));
    fill(this.list, ...lines, missing.length > 0 && h("div", {}, ...missing));
    fill(this.reading, ...readingControls(this.choices, [...this.files.keys()], this.choose));
  }

  private showColumns(report: FileReport): void {
    const group = (part: "file" | "sites", name: string): Child[] => {
      const own = part === "file" ? report : report.sites;
      if (!own?.columns.length) return [];
      const heading = part === "sites" && h("h3", {}, "Sites");
      return [heading, previewTable(own, name), columnControls(part, own, report.warnings, this.choices, this.choose)];
    };
    fill(this.columns, ...group("file", "First rows"), ...group("sites", "First rows of the sites"));
  }

  private showReport(report: FileReport): void {
    this.report = report;
    this.showColumns(report);
    this.openFor(report.warnings);
    fill(
      this.messages,
      ...report.warnings.map((warning) => notice("warning", `Warning: ${inControlTerms(warning)}`)),
      ...report.notes.map((note) => h("p", { class: "muted" }, inControlTerms(note))),
    );
  }

  private upload(): Promise<void> {
    this.working = this.send();
    return this.working;
  }

  private async send(): Promise<void> {
    const turn = ++this.turn;
    this.showFiles();
    fill(this.messages, h("p", { class: "muted" }, "Reading…"));
    try {
      await this.listener.onRead(null);
      const form = new FormData();
      for (const [part, file] of this.files) form.set(part, file);
      const dataset = await this.client.uploadDataset(form, this.choices);
      if (turn !== this.turn) return;
      await this.listener.onRead(dataset, this.newFile);
      if (turn !== this.turn) return;
      this.newFile = undefined;
      this.showReport(dataset.file);
    } catch (error) {
      if (turn !== this.turn) return;
      const report = error instanceof SiteqError ? (error.problem?.file as FileReport | undefined) : undefined;
      if (report) this.showColumns(report);
      const lines = messageOf(error).split("\n");
      this.openFor(lines);
      fill(this.messages, ...lines.map((line) => notice("error", inControlTerms(line))));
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
