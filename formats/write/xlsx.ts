/** Results as workbooks. Every cell has a type, so `007` stays text and no text is run as a formula. */
import type { Cell } from "write-excel-file/node";
import { InputError } from "../../shared/errors.js";
import type { Instance } from "../../shared/instance.js";
import { formatCount } from "../../shared/limits.js";
import type { ResultRow } from "../../shared/schema/batch.js";
import type { Reading } from "../../shared/schema/data.js";
import type { Result, Summary, Terms } from "../../shared/schema/result.js";
import type { Changes } from "../../shared/today.js";
import { COST_NAMES, kindsAmong } from "../../shared/words/money.js";
import { namesFrom } from "../../shared/words/names.js";
import { answerSentence } from "../../shared/words/sentence.js";
import { leftOutCount, readingOf, termsOf } from "../../shared/words/terms.js";
import { batchWarnings, sharedTerms } from "./batch-words.js";
import { coordinateColumns, keptColumns } from "./kept-columns.js";
import { changesOf } from "./network.js";
import { formatDistance } from "./numbers.js";
import { pointFields, pointRows, resultsHeader, resultsRow, type TableCell } from "./rows.js";
import { savingOf } from "./saving.js";
import { settingEntries, settingName, settingValue } from "./setting-names.js";
import { centerName, type Solution } from "./solution.js";
import { hasPieces, objectiveName } from "./wording.js";

export interface Sheet {
  header: readonly string[];
  rows: TableCell[][];
}

/** A workbook is built in memory. This many cells fit the default heap of the API's parser process. */
const MOST_CELLS = 5_000_000;
/** The limits of Excel. */
const MOST_COLUMNS = 16_384;
const MOST_ROWS = 1_048_575;
const LONGEST_TEXT = 32_767;

export function checkSheetSize(rows: number, columns: number): void {
  if (rows * columns <= MOST_CELLS && columns <= MOST_COLUMNS && rows <= MOST_ROWS) return;
  const size = `${formatCount(rows)} rows of ${formatCount(columns)} columns`;
  const limit = `${formatCount(MOST_CELLS)} cells, ${formatCount(MOST_ROWS)} rows and ${formatCount(MOST_COLUMNS)} columns`;
  throw new InputError(`The workbook would have ${size}, and the limit is ${limit}. Use csv.`);
}

export function solutionXlsx(solution: Solution, baseline?: Result): Promise<Uint8Array> {
  const changes = changesOf(solution.result, solution.instance);
  return workbook({
    Summary: summarySheet(solution, baseline),
    Centers: centersSheet(solution),
    Points: pointsSheet(solution),
    ...(changes && { Changes: changesSheet(changes, solution.instance) }),
  });
}

/** `reading` is that of the rows' data, if they have the same. `first` are sheets that stand before the rows. */
export function resultsXlsx(
  rows: ResultRow[],
  reading: Reading = {},
  first: Record<string, Sheet> = {},
): Promise<Uint8Array> {
  const paramKeys = Object.keys(rows[0]?.params ?? {});
  const notes = [...batchWarnings(rows).map((text) => ["Warning", text]), ...readingRows(sharedTerms(rows), reading)];
  return workbook({
    ...first,
    Jobs: { header: resultsHeader(paramKeys), rows: rows.map((row) => resultsRow(row, paramKeys)) },
    ...(notes.length > 0 && { Notes: { header: ["name", "value"], rows: notes } }),
  });
}

function readingRows(
  { weight, demand, unit, costUnit, costKinds }: Partial<Terms>,
  { used, notes = [] }: Reading,
): TableCell[][] {
  const named = Object.entries({ ...used, weight, demand, unit }).map(([key, name]) => [
    settingName(`data.${key}`),
    name,
  ]);
  return [...named, ["Unit of cost", costKinds ? "money" : costUnit], ...notes.map((note) => ["Reading", note])].filter(
    ([, value]) => value,
  );
}

function servedRows(summary: Summary, { unit }: Terms): TableCell[][] {
  return [
    ["Total weight", summary.totalWeight],
    ["Served weight", summary.servedWeight],
    ["Served share", summary.servedShare],
    ["Mean distance", summary.meanDistance],
    ["Greatest distance", summary.maxDistance],
    ...summary.within.map(({ distance, share }) => [`Share within ${formatDistance(distance, unit)}`, share]),
  ];
}

function costRows(result: Result): TableCell[][] {
  const { cost, costDetail } = result;
  const kinds = kindsAmong([result]);
  if (kinds.length > 0) return kinds.map((kind) => [`Cost of ${COST_NAMES[kind].toLowerCase()}`, costDetail?.[kind]]);
  return [
    ["Assignment cost", cost?.assignment],
    ["Opening cost", cost?.opening],
    ["Outlier cost", cost?.outliers],
  ];
}

function todayRows({ opened, closed, movedPoints, movedWeight }: NonNullable<Summary["today"]>): TableCell[][] {
  return [
    ["Sites that open", opened],
    ["Sites that close", closed],
    ["Points that move", movedPoints],
    ["Weight that moves", movedWeight],
  ];
}

function settingRows(instance: Instance): TableCell[][] {
  const names = namesFrom(instance);
  const { requiredSites } = instance.model;
  return Object.entries(instance.model).flatMap(([name, value]): TableCell[][] => {
    const key = `model.${name}`;
    if (value === null) return [];
    if (typeof value !== "object") return [[key, value]];
    return [[key, settingValue(settingEntries(key, value, names) ?? requiredSites?.map(names.site))]];
  });
}

function summarySheet({ data, instance, result, centers }: Solution, baseline?: Result): Sheet {
  const answer = { data, result, model: instance.model };
  const terms = termsOf(answer);
  const saving = baseline && savingOf(answer, baseline);
  const existing = centers.filter(({ required }) => required).map(centerName);
  const rows: TableCell[][] = [
    ["Answer", answerSentence(answer)],
    ...result.warnings.map(({ message }) => ["Warning", message]),
    ...(saving ? [[saving.figure ?? "Saving", saving.text]] : []),
    ["Outcome", result.outcome],
    ["Stopped by", result.stoppedBy],
    ["Minimised", objectiveName(instance.model.goal)],
    ["Objective", result.objective],
    ["Lower bound", result.bound],
    ["Gap", result.gap],
    ...costRows(result),
    ["Points", instance.pointCount],
    ["Centers", centers.length],
    ...(existing.length > 0 ? [["Existing sites", settingValue(existing)]] : []),
    ["Outliers", leftOutCount(result)],
    ...(result.summary?.today ? todayRows(result.summary.today) : []),
    ["Distance", `${instance.measure}${terms.unit ? `, in ${terms.unit}` : ""}`],
    ...(result.summary ? servedRows(result.summary, terms) : []),
    ["Seconds", result.stats.seconds],
    ...settingRows(instance),
    ...readingRows(terms, readingOf(answer)),
  ];
  return { header: ["name", "value"], rows };
}

function centersSheet({ instance, centers, result }: Solution): Sheet {
  const axes = coordinateColumns(instance, (site) => instance.siteCoordinates(site));
  const { kinds } = instance;
  const prices = result.terms?.costKinds?.includes("handling") ? ["unitCost" as const] : [];
  const capacity = (site: number, kind?: string): number | null =>
    instance.capacity(site, kind) < Infinity ? instance.capacity(site, kind) : null;
  const rows = centers.map(({ id, site, size, load, loads, weight, meanDistance, maxDistance, pieces }) => {
    const own = [id ?? site, site, size, load, capacity(site), instance.openingCost(site)];
    const figures = [weight, meanDistance, maxDistance, instance.isRequired(site), instance.minLoad(site)];
    const further = kinds.flatMap((kind) => [loads?.[kind], capacity(site, kind), instance.minLoad(site, kind)]);
    return [
      ...own,
      ...axes.map(({ value }) => value(site)),
      ...figures,
      ...prices.map((name) => instance[name](site)),
      ...further,
      ...(pieces === undefined ? [] : [pieces]),
    ];
  });
  const own = ["id", "site", "size", "load", "capacity", "openingCost"];
  const figures = ["weight", "meanDistance", "maxDistance", "required", "minLoad"];
  const further = kinds.flatMap((kind) => ["loads", "capacities", "minLoads"].map((field) => `${field}.${kind}`));
  const pieces = hasPieces(centers) ? ["pieces"] : [];
  return { header: [...own, ...axes.map(({ name }) => name), ...figures, ...prices, ...further, ...pieces], rows };
}

function pointsSheet(solution: Solution): Sheet {
  const { data, instance, assignment, result } = solution;
  const fields = pointFields(instance);
  const kept = keptColumns(data, instance, fields);
  const count = (result.splits ?? []).reduce((sum, { shares }) => sum + shares.length - 1, assignment.length);
  checkSheetSize(count, fields.length + kept.length);
  const rowsAt = pointRows(
    solution,
    kept.map(({ value }) => value),
  );
  return {
    header: [...fields, ...kept.map(({ name }) => name)],
    rows: assignment.flatMap((_, point) => rowsAt(point)),
  };
}

function changesSheet({ opened, closed, moves }: Changes, instance: Instance): Sheet {
  const id = (site: number): TableCell => instance.siteId(site) ?? site;
  const rows = [
    ...opened.map((site) => ["opens", id(site)]),
    ...closed.map((site) => ["closes", id(site)]),
    ...moves.map(({ point, from, to, share, weight }) => [
      "moves",
      instance.pointId(point) ?? point,
      id(from),
      id(to),
      share,
      weight,
    ]),
  ];
  return { header: ["change", "id", "from", "to", "share", "weight"], rows };
}

async function workbook(sheets: Record<string, Sheet>): Promise<Uint8Array> {
  const { default: writeXlsxFile } = await import("write-excel-file/node");
  const content = Object.entries(sheets).map(([sheet, { header, rows }]) => ({
    sheet,
    stickyRowsCount: 1,
    columns: header.map((name, column) => ({
      width: widthOf([name, ...rows.slice(0, 100).map((row) => row[column])]),
    })),
    data: [
      header.map((name): Cell => ({ value: storedText(name), fontWeight: "bold" })),
      ...rows.splice(0).map((row) => row.map(cellOf)),
    ],
  }));
  return writeXlsxFile(content).toBuffer();
}

function widthOf(cells: TableCell[]): number {
  const lengths = cells.map((cell) => Math.min(typeof cell === "number" ? 12 : 50, String(cell ?? "").length));
  return Math.max(8, ...lengths) + 2;
}

/** Text that could pass for a number or a formula gets the format Text, so that it stays text when it is edited. */
function cellOf(cell: TableCell): Cell {
  if (typeof cell !== "string") return cell;
  const value = storedText(cell);
  return /^(?:[-=+@]|[\d.,/: -]+$)/.test(cell) ? { value, type: String, format: "@" } : value;
}

function storedText(text: string): string {
  // The library looks text up in a plain object, where it would find "constructor". It drops the NUL when it writes.
  if (text in Object.prototype) return `${text}\0`;
  // In a workbook, _x0041_ stands for "A" unless its underscore is escaped.
  return text.slice(0, LONGEST_TEXT).replace(/_(?=x[\dA-Fa-f]{4}_)/g, "_x005F_");
}
