/** The files of a problem and the choices about them, and which choices outlast a change of file or sheet. */
import type { ColumnsReport, FileReport } from "../../shared/schema/file.js";
import { type Carried, forColumns, forOtherFormat } from "./carry-over.js";
import { type Choices, choiceText, type Files, PARTS, type Part, SHEET_CHOICES, withoutPart } from "./choices.js";
import { namedSheets } from "./sheets.js";

/** For each part, the columns that its choices count by, and those that name its rows unless others are chosen. */
export type Known = Partial<Record<Part, { columns: string[]; id?: string[] }>>;

/** Files, how they are read, and if they have been read, what the reader said. */
export interface Upload {
  files: Files;
  /** Further files of points, each of which is a problem of its own. */
  more?: File[];
  choices: Choices;
  known?: Known;
  report?: FileReport;
}

function extensionOf({ name }: File): string | undefined {
  return /\.\w+$/.exec(name.toLowerCase())?.[0];
}

function reportOn(part: Part, report: FileReport): ColumnsReport | undefined {
  return part === "file" ? report : part === "sites" ? report.sites : undefined;
}

export class Inputs {
  /** What the last change of a file or a sheet kept of the choices, and what it could not, in words. */
  kept: string[] = [];
  lost: string[] = [];
  /** The parts whose choices were made for another file or sheet, until the reader has listed the new columns. */
  private readonly replaced: Set<Part> = new Set();
  private mayHaveNamedSheets: boolean = false;

  constructor(
    readonly files: Files = new Map(),
    public choices: Choices = {},
    readonly known: Known = {},
    public more: File[] = [],
  ) {}

  get isBatch(): boolean {
    return this.more.length > 0 || this.choices.groupBy !== undefined;
  }

  /** A part that is given no file is removed. `more` goes with a new file of points. */
  setFiles(changes: Map<Part, File | undefined>, more: File[] = []): void {
    if (changes.has("file")) this.more = more;
    this.forgetChange();
    for (const [part, file] of changes) {
      const old = this.files.get(part);
      if (old && file) {
        this.replaced.add(part);
        if (extensionOf(old) !== extensionOf(file)) this.carry(forOtherFormat(this.choices, part));
      } else this.reset(part, file !== undefined);
      if (file) this.files.set(part, file);
      else this.files.delete(part);
      if (part !== "file") continue;
      this.mayHaveNamedSheets = !old || !file || extensionOf(old) !== extensionOf(file);
      if (this.mayHaveNamedSheets) this.leaveWorkbook();
      else for (const other of this.fromWorkbook()) this.replaced.add(other);
    }
  }

  setSheet(part: Part, sheet: string | undefined): void {
    this.forgetChange();
    const name = SHEET_CHOICES[part];
    if (this.files.has(part) || (sheet !== undefined && this.choices[name] !== undefined)) this.replaced.add(part);
    else this.reset(part, sheet !== undefined);
    this.choices = { ...this.choices, [name]: sheet };
  }

  choose(changes: Choices): void {
    this.forgetChange();
    this.choices = { ...this.choices, ...changes };
  }

  /** Fits the choices to what the reader found. Returns whether they changed, so that the files must be read again. */
  adapt(report: FileReport, isRead: boolean): boolean {
    const before = JSON.stringify(this.choices);
    if (this.mayHaveNamedSheets) {
      for (const [part, sheet] of namedSheets(this.files, this.choices, report)) {
        this.reset(part, true);
        this.choices = { ...this.choices, [SHEET_CHOICES[part]]: sheet };
      }
      this.mayHaveNamedSheets = false;
    }
    for (const part of PARTS) {
      const { columns = [], used } = reportOn(part, report) ?? {};
      // A refusal may come before a file's columns are known.
      if (columns.length === 0 && !isRead) continue;
      const old = this.known[part];
      if (this.replaced.delete(part)) this.carry(forColumns(this.choices, part, old?.columns ?? [], columns));
      const isDetected = isRead && this.choices[part === "sites" ? "sites.id" : "id"] === undefined;
      const id = isDetected ? used?.id : old?.id?.every((name) => columns.includes(name)) ? old.id : undefined;
      this.known[part] = { columns, id };
    }
    return JSON.stringify(this.choices) !== before;
  }

  private forgetChange(): void {
    [this.kept, this.lost] = [[], []];
  }

  private carry({ choices, kept, lost }: Carried): void {
    this.choices = choices;
    this.kept.push(...kept);
    this.lost.push(...lost);
  }

  private reset(part: Part, isPresent: boolean): void {
    this.choices = withoutPart(this.choices, part);
    this.replaced.delete(part);
    delete this.known[part];
    if (isPresent && part === "file") this.choices.keepColumns = true;
    // A table of costs takes the place of a metric, and so do roads.
    if (isPresent && (part === "costs" || part === "roads")) delete this.choices.metric;
  }

  /** The parts that are sheets in the file of points. */
  private fromWorkbook(): Part[] {
    return PARTS.filter((part) => !this.files.has(part) && this.choices[SHEET_CHOICES[part]] !== undefined);
  }

  private leaveWorkbook(): void {
    for (const part of this.fromWorkbook()) {
      this.lost.push(choiceText(SHEET_CHOICES[part], this.choices[SHEET_CHOICES[part]] ?? ""));
      this.reset(part, false);
    }
  }
}
