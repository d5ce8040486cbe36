/** Many different problems as the jobs of one batch. */
import type { PartialJob } from "../shared/schema/batch.js";
import type { Data, PointObject, SiteObject } from "../shared/schema/data.js";
import type { UploadedDataset } from "./stated.js";

/** A job of a list. Whatever it lacks comes from the shared request. */
export interface Problem extends Omit<PartialJob, "data"> {
  data?: PartialJob["data"] | UploadedDataset;
  /** The rows that its points were made from. They are not sent. */
  rows?: readonly unknown[];
}

/** The key of a record or a map is its problem's label, unless that has one. */
export type Problems<Each extends Problem> =
  readonly Each[] | ReadonlyMap<string, Each> | Readonly<Record<string, Each>>;

export interface GroupOptions<Row, SiteRow> {
  /** Makes a row's point. By default that is the row without the column that groups it. */
  point?(row: Row): PointObject | number[];
  /** Rows of candidate sites, which have the same column. Those of a value that no point has are refused. */
  sites?: Iterable<SiteRow>;
  site?(row: SiteRow): SiteObject | number[];
  /** Further fields of each problem's data, such as `unit`. */
  data?: Omit<Data, "points" | "sites">;
}

export interface RowGroup<Row> extends Problem {
  data: Data;
  /** Row i is point i of the result. */
  rows: Row[];
}

export function listProblems<Each extends Problem>(problems: Problems<Each>): { problem: Each; label?: string }[] {
  if (Array.isArray(problems)) return problems.map((problem) => ({ problem }));
  const entries: [string, Each][] = problems instanceof Map ? [...problems] : Object.entries(problems);
  return entries.map(([label, problem]) => ({ problem, label: String(label) }));
}

function groupBy<Row>(rows: Iterable<Row>, column: string, noun: string): Map<string, Row[]> {
  const groups = new Map<string, Row[]>();
  for (const [at, row] of [...rows].entries()) {
    const value: unknown = Object(row)[column] ?? "";
    if (value === "") throw new TypeError(`Row ${at} of the ${noun} has no ${JSON.stringify(column)}`);
    const key = value instanceof Date ? value.toISOString() : String(value);
    const group = groups.get(key);
    if (group) group.push(row);
    else groups.set(key, [row]);
  }
  return groups;
}

/** One problem for each value of a column, labelled by that value, in the order in which the values first appear. */
export function groupRows<Row extends object, SiteRow extends object>(
  rows: Iterable<Row>,
  column: keyof Row & string,
  options: GroupOptions<Row, SiteRow> = {},
): Map<string, RowGroup<Row>> {
  const rest = (row: object): object => Object.fromEntries(Object.entries(row).filter(([name]) => name !== column));
  const { point = rest, site = rest } = options;
  const groups = groupBy(rows, column, "points");
  const sites = options.sites && groupBy(options.sites, column, "sites");
  const stray = [...(sites?.keys() ?? [])].find((key) => !groups.has(key));
  if (stray !== undefined) throw new TypeError(`A site has the ${column} ${JSON.stringify(stray)}, which no point has`);
  return new Map(
    [...groups].map(([key, own]) => {
      const candidates = sites && { sites: (sites.get(key) ?? []).map((row) => site(row)) };
      return [key, { data: { ...options.data, points: own.map((row) => point(row)), ...candidates }, rows: own }];
    }),
  );
}
