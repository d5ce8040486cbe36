/** `siteq batch`: many problems in, and one table out. */
import { basename } from "node:path";
import type { SiteqClient } from "../../client/client.js";
import { jobOf, type Problem } from "../../formats/read/batch.js";
import { quote } from "../../formats/read/words.js";
import { type Answer, PointTable } from "../../formats/write/batch-points.js";
import { namedRemarks } from "../../formats/write/batch-words.js";
import { resultsXlsx } from "../../formats/write/index.js";
import { counted, formatNumber } from "../../formats/write/numbers.js";
import type { FileContent } from "../../formats/write/pieces.js";
import { InputError } from "../../shared/errors.js";
import { hasEnded, INVALID_REQUEST } from "../../shared/schema/job.js";
import { loadSettings } from "../../shared/settings.js";
import type { SweepFlags } from "../actions/sweep.js";
import { EXIT } from "../exit.js";
import { inputPaths, type Output, planOutputs, writeOutputs } from "../files.js";
import { announce, watchBatch } from "../follow.js";
import { explainUnsolved, printRows } from "../report.js";
import { checkWithoutService, submitFields } from "../request.js";
import { withService } from "../service.js";
import { printFile, printJson, say } from "../terminal/output.js";
import { describeCounts } from "../terminal/summary.js";
import { folderFor, removeFolder } from "./kept-work.js";
import { problemsOf } from "./problems.js";
import { answersOf, keyOf, type ListRequest, type Part, submitParts } from "./submit.js";

const TABLE_FORMATS = ["csv", "xlsx", "geojson"] as const;
const POINT_FORMATS = [...TABLE_FORMATS, "ndjson"] as const;
const FORMATS = [...POINT_FORMATS, "json", "html"] as const;
const ROWS_SHOWN = 20;
const ERRORS_SHOWN = 20;
const WARNINGS_SHOWN = 10;

type Format = (typeof FORMATS)[number];

interface Plan {
  flags: SweepFlags;
  problems: Problem[];
  table: PointTable;
  outputs: Output<Format>[];
}

function needsResults({ flags, outputs }: Plan): boolean {
  return flags.csv || outputs.some(({ format }) => POINT_FORMATS.some((own) => own === format));
}

function requestOf(files: string[], plan: Plan): ListRequest {
  const { flags, problems } = plan;
  const name = files.length === 1 ? basename(files[0]) : counted(files.length, "file");
  const label = `${name}${flags.groupBy === undefined ? "" : ` by ${flags.groupBy}`}`.slice(0, 200);
  const request = { label, ...submitFields(flags), jobs: problems.map(jobOf) };
  if (flags.url) return request;
  checkWithoutService(request.jobs.find(({ webhook }) => webhook) ?? {}, flags);
  if (!needsResults(plan)) say("No point's center will be kept. To have them, give --out answers.csv.");
  return { ...request, jobs: request.jobs.map((job) => ({ ...job, webhook: undefined })) };
}

function* resultLines(answers: Answer[]): Generator<string> {
  for (const { row, result = null } of answers) {
    const { index, jobId, label, params, metadata = null, status, error = null } = row;
    yield `${JSON.stringify({ index, jobId, label, params, status, metadata, error, result })}\n`;
  }
}

async function report(client: SiteqClient, parts: Part[], plan: Plan, said: Set<number>): Promise<Answer[]> {
  const { flags, problems, table, outputs } = plan;
  const answers = await answersOf(client, parts, needsResults(plan));
  const rows = answers.map(({ row }) => row);
  const keepsColumns = flags.keepColumns ?? false;
  if (flags.json) printJson(rows);
  else if (flags.csv) for (const piece of table.csv(answers, keepsColumns)) printFile(piece);
  else printRows(rows, outputs.length > 0 ? ROWS_SHOWN : Infinity);
  const { file } = problems[0];
  const writers: Record<Format, () => FileContent | Promise<FileContent>> = {
    csv: () => table.csv(answers, keepsColumns),
    geojson: () => table.geoJson(answers, keepsColumns),
    xlsx: () =>
      resultsXlsx(
        rows,
        problems.every((own) => own.file === file) ? { notes: file?.notes } : {},
        table.sheets(answers),
      ),
    ndjson: () => resultLines(answers),
    json: () => `${JSON.stringify(rows)}\n`,
    html: () => client.exportBatchReport(parts[parts.length - 1].batch.id),
  };
  await writeOutputs(outputs, (format) => writers[format]());
  if (parts.length > 1 && outputs.some(({ format }) => format === "html"))
    say("The report has only the jobs since the last cancel.");
  // The reader's guesses were told before the solve.
  const warnings = rows.flatMap(({ label, outcome, warnings = [] }): [string, string[]][] =>
    outcome ? [[label ?? "", warnings.filter(({ code }) => code !== "input_guess").map(({ message }) => message)]] : [],
  );
  for (const warning of namedRemarks(warnings, WARNINGS_SHOWN, "warning")) say(`Warning: ${warning}`);
  explainUnsolved(
    rows.filter(({ index }) => !said.has(index)),
    true,
  );
  say(describeCounts(rows));
  return answers;
}

/** The errors that are known before the solve are told at once. Returns the indexes of those problems. */
function tellErrors(problems: Problem[]): Set<number> {
  const bad = [...problems.entries()].filter(([, { error }]) => error !== undefined);
  for (const [, { name, error = "" }] of bad.slice(0, ERRORS_SHOWN)) say(`error: ${quote(name)}: ${error}`);
  if (bad.length > ERRORS_SHOWN)
    say(`${formatNumber(bad.length - ERRORS_SHOWN)} more are bad. The column "reason" of --out has every error.`);
  return new Set(bad.map(([at]) => at));
}

export async function batch(files: string[], flags: SweepFlags): Promise<number> {
  const outputs = planOutputs(flags.out, FORMATS, inputPaths(files, flags));
  if (!flags.url) checkWithoutService({}, flags);
  // The table takes the other columns from the files. Sent with the jobs, they would make this another batch.
  const problems = await problemsOf(files, { ...flags, keepColumns: undefined }, loadSettings().limits);
  const table = new PointTable(
    problems.map((own) => (own.error === undefined ? own : { ...own, data: {}, request: {} })),
  );
  for (const { format } of outputs) table.check(format);
  const plan = { flags, problems, table, outputs };
  if (flags.keepColumns && !flags.csv && !outputs.some(({ format }) => TABLE_FORMATS.some((own) => own === format))) {
    throw new InputError("--keep-columns is for the table of points. Give it with --csv, or with --out answers.csv.");
  }
  const request = requestOf(files, plan);
  const said = tellErrors(problems);
  const key = keyOf(request);
  const folder = flags.url ? undefined : await folderFor(key);

  async function run(client: SiteqClient, signal: AbortSignal): Promise<number> {
    const parts = await submitParts(client, request, key);
    const { batch: submitted } = parts[parts.length - 1];
    const done = parts.reduce((sum, { batch: { counts } }) => sum + counts.completed, 0);
    if (done > 0)
      say(`Picking up an earlier run, which solved ${formatNumber(done)} of ${counted(problems.length, "problem")}.`);
    if (flags.url && done > 0 && hasEnded(submitted)) say("To solve them all again, give another --label.");
    if (flags.url) announce(submitted, flags);
    if (flags.detach) return EXIT.ok;
    const last = await watchBatch(client, submitted, signal);
    const answers = await report(client, parts, plan, said);
    if (!hasEnded(last)) {
      const state = folder
        ? `What is solved is kept in ${folder}`
        : `The work goes on, and "siteq cancel ${last.id}" stops it`;
      say(`${state}. Run the same command again for the rest.`);
      return EXIT.interrupted;
    }
    if (flags.url && answers.some(({ row }) => row.error && row.error.code !== INVALID_REQUEST)) {
      say(`To run the failed jobs again: siteq retry ${last.id}`);
    }
    return answers.every(({ row }) => row.status === "completed") ? EXIT.ok : EXIT.failed;
  }

  const code = await withService(flags, run, folder);
  if (folder && code !== EXIT.interrupted) await removeFolder(folder);
  return code;
}
