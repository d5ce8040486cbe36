/** Sends files to the service's reader, shows the columns that it used, and sends them again when those are changed. */
import type { SiteqClient } from "../../client/client.js";
import { SiteqError } from "../../client/transport.js";
import { messageOf } from "../../shared/errors.js";
import type { Dataset } from "../../shared/schema/dataset.js";
import type { FileReport } from "../../shared/schema/file.js";
import { type Child, card, fill, h, notice } from "../dom.js";
import { noteLines } from "../messages.js";
import {
  type Choose,
  inControlTerms,
  type Part,
  partsInUse,
  readingControls,
  SHEET_CHOICES,
  travelControl,
} from "./choices.js";
import { columnControls, previewTable } from "./columns.js";
import { copyOf } from "./draft.js";
import { fileLines } from "./file-list.js";
import { Inputs, type Upload } from "./inputs.js";
import { Problems } from "./problems.js";
import { sheetControl, sheetLists } from "./sheets.js";

interface Listener {
  /** `null` while there is no usable dataset. `newFile` is the file of points or costs that was just chosen. */
  onRead(dataset: Dataset | null, newFile?: File): Promise<void>;
  /** In place of `onRead`, when the files hold many problems. */
  onProblems(problems: Problems, newFile?: File): void;
  /** What to know before solving: the reader's guesses, and the choices that a new file could not take. */
  onWarnings(warnings: string[]): void;
}

export class Uploader {
  readonly element: HTMLElement;
  private readonly list: HTMLElement = h("div", { class: "files" });
  private readonly sheets: HTMLElement = h("div", { class: "fields narrow-fields" });
  private readonly notices: HTMLElement = h("div", { class: "notices", "aria-live": "polite" });
  private readonly columns: HTMLElement = h("div", { class: "stack" });
  private readonly notes: HTMLElement = h("div", { class: "notices", "aria-live": "polite" });
  private readonly reading: HTMLElement = h("div", { class: "stack" });
  private inputs: Inputs = new Inputs();
  /** The latest, which may be a refusal's. */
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
    this.element = card("Data", this.list, this.sheets, this.notices, this.columns, this.notes, more);
    this.showFiles();
  }

  get current(): Upload {
    const { files, more, choices, known } = this.inputs;
    return { files: new Map(files), more, choices, known: { ...known }, report: this.report };
  }

  /** Resolves once the latest choices have been read. */
  async settled(): Promise<void> {
    const { working } = this;
    await working;
    if (working !== this.working) await this.settled();
  }

  /** Takes on an earlier upload without reading it. */
  adopt({ files, more, choices, known }: Upload): void {
    this.inputs = new Inputs(new Map(files), choices, { ...known }, more);
  }

  /** Starts from an earlier upload. One with a report is shown as it was read. */
  async resume(upload: Upload): Promise<void> {
    this.adopt(upload);
    return upload.report ? this.showRead(upload.report) : this.upload();
  }

  /** A part that is given no file is removed. */
  take(changes: Map<Part, File | undefined>, more: File[] = []): void {
    this.working = this.replace(changes, more);
  }

  private async replace(changes: Map<Part, File | undefined>, more: File[]): Promise<void> {
    const copies: typeof changes = new Map();
    const others: File[] = [];
    for (const [part, file] of [...changes, ...more.map((own) => [undefined, own] as const)]) {
      const copy = file && (await copyOf(file));
      if (file && !copy) return fill(this.notices, notice("error", `${file.name} could not be read. Is it a folder?`));
      if (part) copies.set(part, copy);
      else if (copy) others.push(copy);
    }
    this.inputs.setFiles(copies, others);
    const main = this.inputs.files.has("file") ? "file" : "costs";
    if (changes.has("file") || changes.has(main)) {
      this.newFile = changes.get(main);
      this.report = undefined;
      fill(this.columns);
    }
    await this.upload();
  }

  private readonly choose: Choose = (changes): void => {
    this.inputs.choose(changes);
    void this.upload();
  };

  private showFiles(): void {
    const { files, more, choices } = this.inputs;
    const asCosts = (): void =>
      this.take(
        new Map([
          ["file", undefined],
          ["costs", files.get("file")],
        ]),
      );
    fill(
      this.list,
      ...fileLines(files, more, (part, file, others) => this.take(new Map([[part, file]]), others), asCosts),
    );
    const lists = sheetLists(files, choices, this.report);
    // A workbook with settings has its sites read with no choice.
    const isDetected = (part: Part): boolean =>
      files.has(part) || (part === "sites" && !!this.report?.sites && choices[SHEET_CHOICES.sites] === undefined);
    const controls = lists.map(([part, sheets]) =>
      sheetControl(part, sheets, isDetected(part), choices, (sheet) => {
        this.inputs.setSheet(part, sheet);
        void this.upload();
      }),
    );
    fill(this.sheets, ...controls, files.has("roads") && travelControl(choices, this.choose));
    const listed = [
      "travel",
      ...lists.map(([part]) => SHEET_CHOICES[part]),
      ...(this.report?.columns.length ? ["groupBy"] : []),
    ];
    fill(this.reading, ...readingControls(choices, partsInUse(files, choices), listed, this.choose));
  }

  private showReport(report: FileReport): void {
    const { choices, known } = this.inputs;
    const group = (part: "file" | "sites", name: string): Child[] => {
      const own = part === "file" ? report : report.sites;
      if (!own?.columns.length) return [];
      const controls = columnControls(part, report, known[part]?.id ?? [], report.warnings, choices, this.choose);
      return [part === "sites" && h("h3", {}, "Sites"), previewTable(own, name), controls];
    };
    this.report = report;
    this.showFiles();
    fill(this.columns, ...group("file", "First rows"), ...group("sites", "First rows of the sites"));
  }

  private showRead(report: FileReport): void {
    this.showReport(report);
    this.showMessages([], report);
  }

  private showMessages(errors: string[], { notes, warnings }: Pick<FileReport, "notes" | "warnings">): void {
    const { kept, lost } = this.inputs;
    this.openFor([...errors, ...warnings]);
    fill(
      this.notices,
      ...errors.map((line) => notice("error", inControlTerms(line))),
      kept.length > 0 && notice("info", `These choices were kept. ${kept.join("; ")}.`),
    );
    // One note asks the caller to pass on `request.model`, which the form does.
    fill(this.notes, ...noteLines(notes.filter((note) => !note.includes("request.model"))));
    const dropped =
      lost.length > 0 ? [`These choices do not fit the new data, and were dropped. ${lost.join("; ")}.`] : [];
    this.listener.onWarnings([...dropped, ...warnings]);
  }

  private upload(): Promise<void> {
    this.working = this.send();
    return this.working;
  }

  private async send(): Promise<void> {
    const turn = ++this.turn;
    const { inputs } = this;
    this.showFiles();
    fill(this.notes, h("p", { class: "muted" }, "Reading…"));
    try {
      await this.listener.onRead(null);
      const form = new FormData();
      for (const [part, file] of inputs.files) form.set(part, file);
      for (const file of inputs.more) form.append("file", file);
      const read = await (inputs.isBatch
        ? Problems.read(form, inputs.choices)
        : this.client.uploadDataset(form, inputs.choices));
      if (turn !== this.turn) return;
      if (inputs.adapt(read.file, true)) return this.send();
      if (read instanceof Problems) this.listener.onProblems(read, this.newFile);
      else await this.listener.onRead(read, this.newFile);
      if (turn !== this.turn) return;
      this.newFile = undefined;
      this.showRead(read.file);
      if (read instanceof Problems) this.notices.append(...read.notices());
    } catch (error) {
      if (turn !== this.turn) return;
      const report = error instanceof SiteqError ? (error.problem?.file as FileReport | undefined) : undefined;
      if (report && inputs.adapt(report, false)) return this.send();
      if (report) this.showReport(report);
      this.showMessages(messageOf(error).split("\n"), { notes: [], warnings: [] });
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
