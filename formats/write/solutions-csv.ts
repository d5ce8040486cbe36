/** The solutions of a batch as one table, which is written a few jobs at a time. */
import { Instance } from "../../shared/instance.js";
import type { JobSolution } from "../../shared/schema/batch.js";
import type { Data } from "../../shared/schema/data.js";
import type { ModelSettings } from "../../shared/schema/model.js";
import { csvLine, csvLines } from "./csv.js";
import { keptColumns } from "./kept-columns.js";
import { rowsInPieces } from "./pieces.js";
import { pointRows, type TableCell } from "./rows.js";

const JOB_FIELDS = ["index", "label"];
/** `share` is always there, because any job of the batch may divide a point. */
const POINT_FIELDS = ["id", "center", "distance", "outlier", "point", "site", "share"];
/** The input's columns that a job has and the table has not, as a JSON object. */
const OTHERS = "otherColumns";
const TAKEN = [...JOB_FIELDS, ...POINT_FIELDS, OTHERS.toLowerCase()];

export interface Columns {
  paramKeys: string[];
  /** The names of the input's columns. It is absent if they are not kept. */
  kept?: string[];
}

export interface SolvedJob extends JobSolution {
  model: ModelSettings;
  /** The position of its data among those that come with it. */
  dataset: number;
}

type Cell = (point: number) => TableCell;

/** `first` is the data of the batch's first valid job. */
export function columnsFor(
  { paramKeys, keepColumns }: { paramKeys: string[]; keepColumns?: boolean },
  first: Data | undefined,
): Columns {
  if (!first || !(keepColumns ?? first.source?.columns)) return { paramKeys };
  return { paramKeys, kept: keptColumns(first, new Instance(first), TAKEN).map(({ name }) => name) };
}

export function headerOf({ paramKeys, kept }: Columns): string {
  return csvLine([...JOB_FIELDS, ...paramKeys, ...POINT_FIELDS, ...(kept ? [...kept, OTHERS] : [])]);
}

function keptCells(names: string[], data: Data, instance: Instance): Cell[] {
  const own = new Map(keptColumns(data, instance, TAKEN).map(({ name, text }) => [name, text]));
  const cells = names.map((name): Cell => own.get(name) ?? ((): null => null));
  for (const name of names) own.delete(name);
  const others = (point: number): TableCell =>
    own.size > 0 ? JSON.stringify(Object.fromEntries([...own].map(([name, text]) => [name, text(point)]))) : null;
  return [...cells, others];
}

/** A row for each point, or for each of its parts, in pieces of whole lines. */
export function* rowsOf({ paramKeys, kept }: Columns, jobs: SolvedJob[], datasets: Data[]): Generator<string> {
  for (const { index, label, params, result, model, dataset } of jobs) {
    if (!result?.assignment) continue;
    const { assignment, centers } = result;
    const data = datasets[dataset];
    const instance = new Instance(data, model);
    const cells = [
      ...(instance.allowsSplits ? [] : [(): number => 1]),
      ...(kept ? keptCells(kept, data, instance) : []),
    ];
    const rowsAt = pointRows({ data, instance, result, assignment, centers: centers ?? [], keepColumns: false }, cells);
    const swept = paramKeys.map((key) => params[key]);
    const lead = [
      index,
      label,
      ...swept.map((value) => (value && typeof value === "object" ? JSON.stringify(value) : value)),
    ];
    for (const rows of rowsInPieces(assignment.length, rowsAt)) {
      yield csvLines(rows.flat().map((row) => [...(lead as TableCell[]), ...row]));
    }
  }
}
