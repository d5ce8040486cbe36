/** Results as workbooks. Every cell has a type, so `007` stays text and no text is run as a formula. */
import type { Cell } from "write-excel-file/node";
import { InputError } from "../../shared/errors.js";
import { formatCount } from "../../shared/limits.js";
import type { ResultRow } from "../../shared/schema/batch.js";
import type { Summary } from "../../shared/schema/result.js";
import { coordinateColumns, keptColumns } from "./kept-columns.js";
import { formatDistance } from "./numbers.js";
import { POINT_FIELDS, pointRow, resultsHeader, resultsRow, type TableCell } from "./rows.js";
import type { Solution } from "./solution.js";
import { objectiveName } from "./wording.js";

interface Sheet {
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

export function solutionXlsx(solution: Solution): Promise<Uint8Array> {
  return workbook({ Summary: summarySheet(solution), Centers: centersSheet(solution), Points: pointsSheet(solution) });
}

export function resultsXlsx(rows: ResultRow[]): Promise<Uint8Array> {
  const paramKeys = Object.keys(rows[0]?.params ?? {});
  return workbook({ Jobs: { header: resultsHeader(paramKeys), rows: rows.map((row) => resultsRow(row, paramKeys)) } });
}

function servedRows(summary: Summary): TableCell[][] {
  return [
    ["Total weight", summary.totalWeight],
    ["Served weight", summary.servedWeight],
    ["Served share", summary.servedShare],
    ["Mean distance", summary.meanDistance],
    ["Greatest distance", summary.maxDistance],
    ...summary.within.map(({ distance, share }) => [`Share within ${formatDistance(distance, summary.unit)}`, share]),
  ];
}

function summarySheet({ instance, result, centers }: Solution): Sheet {
  const settings = Object.entries(instance.model).filter(([, value]) => value !== null);
  const rows: TableCell[][] = [
    ["Outcome", result.outcome],
    ["Stopped by", result.stoppedBy],
    ["Minimised", objectiveName(instance.model.goal)],
    ["Objective", result.objective],
    ["Lower bound", result.bound],
    ["Gap", result.gap],
    ["Assignment cost", result.cost?.assignment],
    ["Opening cost", result.cost?.opening],
    ["Outlier cost", result.cost?.outliers],
    ["Points", instance.pointCount],
    ["Centers", centers.length],
    ["Outliers", result.outliers?.length],
    ["Distance", `${instance.metric ?? "as given"}${instance.unit ? `, in ${instance.unit}` : ""}`],
    ...(result.summary ? servedRows(result.summary) : []),
    ["Seconds", result.stats.seconds],
    ...settings.map(([name, value]) => [`model.${name}`, Array.isArray(value) ? value.join(", ") : value]),
    ...result.warnings.map(({ message }) => ["Warning", message]),
  ];
  return { header: ["name", "value"], rows };
}

function centersSheet({ instance, centers }: Solution): Sheet {
  const axes = coordinateColumns(instance, (site) => instance.siteCoordinates(site));
  const rows = centers.map(({ id, site, size, load, weight, meanDistance, maxDistance }) => {
    const capacity = instance.capacity(site);
    const own = [id ?? site, site, size, load, Number.isFinite(capacity) ? capacity : null, instance.openingCost(site)];
    const figures = [weight, meanDistance, maxDistance, instance.isRequired(site), instance.minLoad(site)];
    return [...own, ...axes.map(({ value }) => value(site)), ...figures];
  });
  const own = ["id", "site", "size", "load", "capacity", "openingCost"];
  const figures = ["weight", "meanDistance", "maxDistance", "required", "minLoad"];
  return { header: [...own, ...axes.map(({ name }) => name), ...figures], rows };
}

function pointsSheet({ data, instance, assignment }: Solution): Sheet {
  const kept = keptColumns(data, instance, POINT_FIELDS);
  checkSheetSize(assignment.length, POINT_FIELDS.length + kept.length);
  return {
    header: [...POINT_FIELDS, ...kept.map(({ name }) => name)],
    rows: assignment.map((site, point) =>
      pointRow(instance, point, site).concat(kept.map(({ value }) => value(point))),
    ),
  };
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
