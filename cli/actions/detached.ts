/** The commands for work that is already on a service. Each takes the id of a job or of a batch. */
import type { SiteqClient } from "../../client/client.js";
import { SiteqError } from "../../client/transport.js";
import { SOLUTION_FORMATS, type SolutionFormat } from "../../formats/write/index.js";
import { needsData } from "../../formats/write/network.js";
import { counted } from "../../formats/write/numbers.js";
import { InputError } from "../../shared/errors.js";
import { Instance } from "../../shared/instance.js";
import type { Batch } from "../../shared/schema/batch.js";
import { hasEnded, type Job } from "../../shared/schema/job.js";
import { EXIT } from "../exit.js";
import { type Output, planOutputs, refuseIdlePolygons } from "../files.js";
import type { OutputFlags } from "../flags.js";
import { objectiveUnit, watchBatch, watchJob } from "../follow.js";
import { interruption } from "../interrupt.js";
import { ROW_FORMATS, reportBatch, reportResult } from "../report.js";
import { connect } from "../service.js";
import { formatName, formatTable } from "../terminal/format.js";
import { print, printJson, say } from "../terminal/output.js";
import { describeBatch, describeJob } from "../terminal/summary.js";

export type DetachedFlags = OutputFlags & { url?: string; keepColumns?: boolean; points?: boolean };

const RECENT = 10;

function isBatch(work: Job | Batch): work is Batch {
  return "counts" in work;
}

function orNull(error: unknown): null {
  if (error instanceof SiteqError && error.status === 404) return null;
  throw error;
}

async function find(client: SiteqClient, id: string): Promise<Job | Batch> {
  const work = /\w/.test(id) && ((await client.getJob(id).catch(orNull)) ?? (await client.getBatch(id).catch(orNull)));
  if (work) return work;
  throw new InputError(
    `No job or batch has the id "${formatName(id)}". It may have expired, or belong to another key.`,
  );
}

async function show(client: SiteqClient, work: Job | Batch, { json }: DetachedFlags): Promise<void> {
  if (json) printJson(work);
  else print(isBatch(work) ? describeBatch(work) : describeJob(work, await objectiveUnit(client, work)));
}

async function overview(client: SiteqClient, { json }: DetachedFlags): Promise<void> {
  const [queue, batches, jobs] = await Promise.all([
    client.getQueue(),
    client.listBatches({ limit: RECENT }),
    client.listJobs({ limit: RECENT }),
  ]);
  if (json) return printJson({ queue, batches: batches.items, jobs: jobs.items });
  print(`${counted(queue.queued, "job")} queued, ${queue.running} running, ${counted(queue.workers, "worker")}`);
  const recent = [...batches.items, ...jobs.items.filter(({ batchId }) => batchId === null)]
    .sort((a, b) => b.createdAt.localeCompare(a.createdAt))
    .map((work) => [
      work.id,
      work.status,
      `${isBatch(work) ? work.total : 1}`,
      work.createdAt,
      formatName(work.label ?? ""),
    ]);
  if (recent.length > 0) print(`\n${formatTable(["id", "status", "jobs", "created", "label"], recent)}`);
}

async function reportJob(
  client: SiteqClient,
  job: Job,
  flags: DetachedFlags,
  outputs: Output<SolutionFormat>[],
): Promise<number> {
  const hasIncumbent = typeof job.progress?.objective === "number";
  const result = job.result ?? (hasIncumbent && !hasEnded(job) ? await client.getSolution(job.id) : null);
  if (!result) {
    say(describeJob(job, await objectiveUnit(client, job)));
    return hasEnded(job) ? EXIT.failed : EXIT.noSolution;
  }
  if (!hasEnded(job)) say("The job is still running. This is what it would give if it were stopped now.");
  const needsNames = (result.outliers?.length || needsData(result)) && !flags.json && !flags.csv;
  const { keepColumns } = flags;
  const dataset =
    needsNames || keepColumns ? await client.getDataset(job.datasetId, { include: "data" }).catch(orNull) : null;
  if (keepColumns && dataset && !dataset.data?.source?.columns) {
    say(
      "warning: The job was submitted without --keep-columns, so only its coordinates, demands and weights are kept.",
    );
  }
  const render = (format: SolutionFormat): Promise<string | Uint8Array> =>
    format === "xlsx"
      ? client.exportWorkbook(job.id)
      : format === "gpkg"
        ? client.exportGeoPackage(job.id)
        : client.exportSolution(job.id, format, {
            keepColumns,
            polygons: format === "geojson" ? flags.polygons : undefined,
          });
  const code = await reportResult(
    { result, model: job.model, render, instance: dataset?.data && new Instance(dataset.data, job.model) },
    flags,
    outputs,
  );
  return job.status === "cancelled" ? EXIT.failed : code;
}

function jobOutputs({ out, polygons }: DetachedFlags): Output<SolutionFormat>[] {
  const outputs = planOutputs(out, SOLUTION_FORMATS);
  refuseIdlePolygons(polygons, outputs);
  return outputs;
}

function batchOutputs({
  out,
  csv,
  points,
  keepColumns,
  polygons,
}: DetachedFlags): Output<(typeof ROW_FORMATS)[number]>[] {
  const outputs = planOutputs(out, ROW_FORMATS);
  refuseIdlePolygons(polygons, outputs);
  if (points && !csv && !outputs.some(({ format }) => format === "csv")) {
    throw new InputError("--points is for a table. Give --csv, or --out with a .csv file.");
  }
  if (keepColumns && !points) say("warning: For a batch, --keep-columns has an effect only with --points.");
  return outputs;
}

export async function status(id: string | undefined, flags: DetachedFlags): Promise<number> {
  const client = connect(flags.url);
  if (id === undefined) await overview(client, flags);
  else await show(client, await find(client, id), flags);
  return EXIT.ok;
}

export async function watch(id: string, flags: DetachedFlags): Promise<number> {
  const client = connect(flags.url);
  const work = await find(client, id);
  const signal = interruption(["SIGINT"]);
  if (isBatch(work)) {
    const outputs = batchOutputs(flags);
    const batch = await watchBatch(client, work, signal);
    if (hasEnded(batch)) return reportBatch(client, batch, flags, outputs);
  } else {
    const outputs = jobOutputs(flags);
    const job = await watchJob(client, work, signal);
    if (hasEnded(job)) return reportJob(client, job, flags, outputs);
  }
  say(`It goes on. To stop it: siteq cancel ${work.id}`);
  return EXIT.interrupted;
}

export async function cancel(id: string, flags: DetachedFlags): Promise<number> {
  const client = connect(flags.url);
  const work = await find(client, id);
  await show(client, await (isBatch(work) ? client.cancelBatch(id) : client.cancel(id)), flags);
  return EXIT.ok;
}

export async function retry(id: string, flags: DetachedFlags): Promise<number> {
  const client = connect(flags.url);
  const work = await find(client, id);
  if (isBatch(work) && work.counts.failed === (work.invalid ?? 0)) {
    const invalid = work.invalid
      ? ` Its ${counted(work.invalid, "invalid job")} must be corrected and submitted again.`
      : "";
    say(`The batch has no failed job that can run again.${invalid}`);
  }
  await show(client, await (isBatch(work) ? client.retryBatch(id) : client.retry(id)), flags);
  return EXIT.ok;
}

export async function results(id: string, flags: DetachedFlags): Promise<number> {
  const client = connect(flags.url);
  const work = await find(client, id);
  return isBatch(work)
    ? reportBatch(client, work, flags, batchOutputs(flags))
    : reportJob(client, work, flags, jobOutputs(flags));
}
