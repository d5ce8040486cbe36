/** The end of a command: the answer on standard output and in files, and the exit code that goes with it. */
import type { SiteqClient } from "../client/client.js";
import { resultsXlsx, type SolutionFormat } from "../formats/write/index.js";
import { formatNumber } from "../formats/write/numbers.js";
import type { Instance } from "../shared/instance.js";
import type { Batch, ResultRow } from "../shared/schema/batch.js";
import type { Result } from "../shared/schema/result.js";
import { EXIT } from "./exit.js";
import { type Output, writeOutputs } from "./files.js";
import type { OutputFlags } from "./flags.js";
import { allRows } from "./follow.js";
import { print, printFile, printJson, say } from "./terminal/output.js";
import { describeBatch, describeResult, resultsTable } from "./terminal/summary.js";

export const ROW_FORMATS = ["csv", "json", "xlsx"] as const;
const ROWS_SHOWN = 500;

export interface Solved {
  result: Result;
  instance?: Instance;
  render(format: SolutionFormat): Promise<string | Uint8Array>;
}

export async function reportResult(
  { result, instance, render }: Solved,
  flags: OutputFlags,
  outputs: Output<SolutionFormat>[],
): Promise<number> {
  const solved = result.assignment !== null;
  if (flags.json) printJson(result);
  else if (!flags.csv) print(describeResult(result, instance));
  else if (solved) printFile(String(await render("csv")));
  else say(describeResult(result));
  for (const { message } of result.warnings) say(`Warning: ${message}`);

  const possible = outputs.filter(({ format }) => solved || format === "json");
  for (const output of outputs)
    if (!possible.includes(output)) say(`${output.path} was not written: there is no solution.`);
  await writeOutputs(possible, (format) => (format === "json" ? `${JSON.stringify(result)}\n` : render(format)));
  return solved ? EXIT.ok : result.outcome === "infeasible" ? EXIT.infeasible : EXIT.noSolution;
}

async function explainFailure(client: SiteqClient, rows: ResultRow[]): Promise<void> {
  const failed = rows.find(({ status }) => status === "failed");
  if (failed) say(`Job ${failed.index} failed: ${(await client.getJob(failed.jobId)).error?.message}`);
}

export async function reportBatch(
  client: SiteqClient,
  batch: Batch,
  flags: OutputFlags,
  outputs: Output<(typeof ROW_FORMATS)[number]>[],
): Promise<number> {
  const rows = await allRows(client, batch.id);
  if (flags.json) printJson(rows);
  else if (flags.csv) printFile(await client.exportBatchResults(batch.id));
  else {
    // The table is shortened only if a file gets all rows, because a private stack is deleted when the command ends.
    const shown = outputs.length > 0 ? rows.slice(0, ROWS_SHOWN) : rows;
    print(resultsTable(shown));
    if (shown.length < rows.length) print(`… and ${formatNumber(rows.length - shown.length)} more rows`);
  }
  say(describeBatch(batch));
  await writeOutputs(outputs, (format) => {
    if (format === "xlsx") return resultsXlsx(rows);
    return format === "csv" ? client.exportBatchResults(batch.id) : `${JSON.stringify(rows)}\n`;
  });
  await explainFailure(client, rows);
  return batch.counts.failed > 0 || batch.status === "cancelled" ? EXIT.failed : EXIT.ok;
}
