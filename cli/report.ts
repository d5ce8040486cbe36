/** The end of a command: the answer on standard output and in files, and the exit code that goes with it. */
import type { SiteqClient } from "../client/client.js";
import { quote } from "../formats/read/words.js";
import { batchWarnings } from "../formats/write/batch-words.js";
import { needsSolution, resultsXlsx, type SolutionFormat } from "../formats/write/index.js";
import { counted, formatNumber } from "../formats/write/numbers.js";
import { type FileContent, piecesOf } from "../formats/write/pieces.js";
import { fewerCentersNote, piecesNote } from "../formats/write/wording.js";
import type { Instance } from "../shared/instance.js";
import type { Batch, ResultRow } from "../shared/schema/batch.js";
import type { Reading } from "../shared/schema/data.js";
import type { ModelSettings } from "../shared/schema/model.js";
import type { Result } from "../shared/schema/result.js";
import { inFlagTerms, readableReason } from "../shared/words/reasons.js";
import { unitOf } from "../shared/words/terms.js";
import { EXIT } from "./exit.js";
import { type Output, writeOutputs } from "./files.js";
import type { OutputFlags } from "./flags.js";
import { allRows } from "./follow.js";
import { print, printFile, printJson, say } from "./terminal/output.js";
import { describeResult } from "./terminal/result.js";
import { resultsTable } from "./terminal/rows.js";
import { describeBatch } from "./terminal/summary.js";

export const ROW_FORMATS = ["csv", "json", "xlsx", "html"] as const;
const ROWS_SHOWN = 500;
const FAILURES_SHOWN = 20;

export interface Solved {
  result: Result;
  model: ModelSettings;
  instance?: Instance;
  render(format: SolutionFormat): Promise<FileContent>;
}

export async function reportResult(
  { result, model, instance, render }: Solved,
  flags: OutputFlags,
  outputs: Output<SolutionFormat>[],
): Promise<number> {
  const solved = result.assignment !== null;
  if (flags.json) printJson(result);
  else if (!flags.csv) print(describeResult({ result, model }, instance));
  else if (solved) for (const piece of piecesOf(await render("csv"))) printFile(String(piece));
  else say(describeResult({ result, model }));
  for (const { message } of result.warnings) say(`Warning: ${inFlagTerms(message)}`);
  for (const note of [fewerCentersNote(result, model, instance?.siteCount), piecesNote(result, instance)])
    if (note) say(`Note: ${inFlagTerms(note)}`);

  const possible = outputs.filter(({ format }) => solved || !needsSolution(format));
  for (const output of outputs)
    if (!possible.includes(output)) say(`${output.path} was not written: there is no solution.`);
  await writeOutputs(possible, (format) => (format === "json" ? `${JSON.stringify(result)}\n` : render(format)));
  return solved ? EXIT.ok : result.outcome === "infeasible" ? EXIT.infeasible : EXIT.noSolution;
}

/** A job goes by its label if that is its own, and not its batch's. */
export function explainUnsolved(rows: ResultRow[], isLabelled: boolean): void {
  const nameOf = ({ index, label }: ResultRow): string =>
    isLabelled && label !== null ? quote(label) : `Job ${index}`;
  const [first, ...others] = rows.filter(({ reason }) => reason);
  if (first?.reason) {
    say(`${nameOf(first)} is infeasible: ${readableReason(first.reason, unitOf(first), { forFlags: true })}`);
  }
  if (others.length > 0) say(`The CSV and JSON rows give the reason for ${counted(others.length, "other job")}.`);
  const failed = rows.filter(({ error }) => error);
  const shown = failed.slice(0, isLabelled ? FAILURES_SHOWN : 1);
  for (const row of shown) say(`${nameOf(row)} failed: ${row.error?.message}`);
  if (failed.length > shown.length)
    say(`The CSV and JSON rows give the error of ${counted(failed.length - shown.length, "other job")}.`);
}

export function printRows(rows: ResultRow[], most: number): void {
  print(resultsTable(rows.slice(0, most)));
  if (most < rows.length) print(`… and ${formatNumber(rows.length - most)} more rows`);
}

/** How the batch's data was read, if all its jobs are known to have the same. */
async function readingOfBatch(client: SiteqClient, rows: ResultRow[]): Promise<Reading | undefined> {
  const isOneDataset = Object.keys(rows[0].params).length > 0 && !("data" in rows[0].params);
  return isOneDataset ? (await client.getJob(rows[0].jobId)).reading : undefined;
}

export async function reportBatch(
  client: SiteqClient,
  batch: Batch,
  flags: OutputFlags & { points?: boolean; keepColumns?: boolean },
  outputs: Output<(typeof ROW_FORMATS)[number]>[],
): Promise<number> {
  const rows = await allRows(client, batch.id);
  async function* csv(): AsyncGenerator<string> {
    if (flags.points) yield* client.batchSolutionsCsv(batch.id, { keepColumns: flags.keepColumns });
    else yield await client.exportBatchResults(batch.id);
  }
  if (flags.json) printJson(rows);
  else if (flags.csv) for await (const piece of csv()) printFile(piece);
  else {
    // The table is shortened only if a file gets all rows, because a private stack is deleted when the command ends.
    printRows(rows, outputs.some(({ format }) => format !== "html") ? ROWS_SHOWN : Infinity);
  }
  say(describeBatch(batch));
  await writeOutputs(outputs, async (format) => {
    if (format === "xlsx") return resultsXlsx(rows, await readingOfBatch(client, rows));
    if (format === "html") return client.exportBatchReport(batch.id);
    return format === "csv" ? csv() : `${JSON.stringify(rows)}\n`;
  });
  for (const warning of batchWarnings(rows)) say(`Warning: ${inFlagTerms(warning)}`);
  explainUnsolved(
    rows,
    rows.some(({ label }) => label !== batch.label),
  );
  return batch.counts.failed > 0 || batch.status === "cancelled" ? EXIT.failed : EXIT.ok;
}
