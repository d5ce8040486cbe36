import { existsSync } from "node:fs";
import { SiteqError } from "../../client/transport.js";
import { type Comparison, comparePlans, type Plan } from "../../formats/write/compare.js";
import { comparisonTables, describeChange } from "../../formats/write/compare-text.js";
import { formatNumber } from "../../formats/write/numbers.js";
import { instanceOf } from "../../formats/write/plan.js";
import { allocationOf, forEachPart } from "../../shared/allocation.js";
import { InputError } from "../../shared/errors.js";
import type { Data } from "../../shared/schema/data.js";
import { hasEnded } from "../../shared/schema/job.js";
import type { Result } from "../../shared/schema/result.js";
import { loadSettings } from "../../shared/settings.js";
import { OUTLIER } from "../../shared/task.js";
import { parseTask } from "../../shared/validate/task.js";
import { EXIT } from "../exit.js";
import { inputPaths, planOutputs, writeOutputs } from "../files.js";
import type { InputFlags, OutputFlags } from "../flags.js";
import { buildRequest } from "../request.js";
import { readResultFile } from "../result-file.js";
import { connect } from "../service.js";
import { formatName, formatTextTable } from "../terminal/format.js";
import { inline, print, printJson, say } from "../terminal/output.js";

export type CompareFlags = InputFlags & OutputFlags & { url?: string };

const ROWS_SHOWN = 12;

function isId(name: string): boolean {
  return /^(job|batch)_[\w-]+$/.test(name) && !existsSync(name);
}

function nullOn(status: number): (error: unknown) => null {
  return (error: unknown): null => {
    if (error instanceof SiteqError && error.status === status) return null;
    throw error;
  };
}

/** `datasets` holds the data that has been fetched, by its id. */
async function fetchPlan(id: string, url: string | undefined, datasets: Map<string, Data | undefined>): Promise<Plan> {
  const client = connect(url);
  const job = await client.getJob(id).catch(nullOn(404));
  if (!job) {
    throw new InputError(`No job has the id "${id}". It may be a batch's, have expired, or belong to another key.`);
  }
  if (!hasEnded(job)) say(`${id} is ${job.status}. It is compared by what it has found so far.`);
  const result = hasEnded(job) ? job.result : await client.getSolution(id).catch(nullOn(409));
  if (!datasets.has(job.datasetId)) {
    datasets.set(job.datasetId, (await client.getDataset(job.datasetId, { include: "data" }).catch(nullOn(404)))?.data);
  }
  return { ...job, result, data: datasets.get(job.datasetId) };
}

async function readPlan(path: string): Promise<Plan> {
  const { result, job } = await readResultFile(path);
  return { ...job, result, label: job?.label ?? path };
}

/** Refuses data that the result cannot be of, and warns if it prices the result differently. */
function checkFit(name: string, result: Result, data: Data): void {
  const { assignment, splits = [], centers, cost, summary, infeasiblePoints = [] } = result;
  const instance = instanceOf(data, { result });
  const { pointCount, siteCount } = instance;
  const isSite = (site: number | null): boolean => site === null || (site >= 0 && site < siteCount);
  const stranger = centers?.find(({ site, id }) => !isSite(site) || instance.siteId(site) !== id);
  const fault =
    (assignment && assignment.length !== pointCount
      ? `it has ${formatNumber(assignment.length)} points, and the file has ${formatNumber(pointCount)}`
      : stranger &&
        `its center ${formatName(stranger.id ?? stranger.site)} is not site ${stranger.site} of the file`) ||
    ((assignment?.some((site) => !isSite(site)) ||
      splits.some(
        ({ point, shares }) => point < 0 || point >= pointCount || shares.some(({ site }) => !isSite(site)),
      ) ||
      infeasiblePoints.some((point) => point >= pointCount)) &&
      "it names places that the file lacks");
  if (fault)
    throw new InputError(`${name} is not a result of this data: ${fault}. Give the files and flags that it had.`);
  const allocation = allocationOf(result);
  if (!allocation || !cost) return;
  let carried = 0;
  forEachPart(allocation, (point, site, share) => {
    if (site !== OUTLIER) carried += share * instance.weight(point) * (instance.distance(point, site) ?? 0);
  });
  // The cost may be money, so the summary says how much was carried how far. A result of format 1 has none.
  const claimed = summary ? summary.servedWeight * (summary.meanDistance ?? 0) : cost.assignment;
  if (Math.abs(carried - claimed) > 1e-6 * claimed) {
    say(
      `warning: ${name} was solved with other weights or distances. The points that moved are shown with the file's.`,
    );
  }
}

function describe(comparison: Comparison): string {
  const tables = comparisonTables(comparison, ROWS_SHOWN).map(formatTextTable);
  const { titles, sentences } = comparison;
  const [a, b] = titles.map((title, side) => `${inline(title)}${sentences[side] && `\n   ${sentences[side]}`}`);
  return [`A  ${a}\nB  ${b}`, describeChange(comparison), ...tables].join("\n\n");
}

export async function compare(names: string[], file: string | undefined, flags: CompareFlags): Promise<number> {
  const outputs = planOutputs(flags.out, ["html", "json"], inputPaths([...names, file], flags));
  const datasets = new Map<string, Data | undefined>();
  const plans: Plan[] = [];
  for (const name of names) plans.push(await (isId(name) ? fetchPlan(name, flags.url, datasets) : readPlan(name)));

  const lacking = plans.filter(({ data }) => !data);
  if (Object.keys(flags).some((flag) => !["url", "out", "json"].includes(flag)) || file !== undefined) {
    if (lacking.length === 0)
      throw new InputError("Both jobs have their data on the service, so give no file or columns.");
    const { data } = parseTask({ data: (await buildRequest(file, flags)).data }, loadSettings().limits);
    for (const plan of lacking) {
      if (plan.result) checkFit(names[plans.indexOf(plan)], plan.result, data);
      plan.data = data;
    }
  } else if (lacking.length > 0 && outputs.some(({ format }) => format === "html")) {
    say("warning: A map needs the places. Add the file that was solved: siteq compare A B FILE.");
  }

  const [a, b] = plans;
  const comparison = comparePlans(a, b);
  if (flags.json) printJson(comparison);
  else print(describe(comparison));
  for (const note of comparison.notes) say(`Note: ${note}`);
  await writeOutputs(outputs, async (format) =>
    format === "json"
      ? `${JSON.stringify(comparison)}\n`
      : (await import("../../formats/write/report/compare.js")).comparisonReport(a, b, comparison),
  );
  return EXIT.ok;
}
