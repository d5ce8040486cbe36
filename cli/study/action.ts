import type { SiteqClient } from "../../client/client.js";
import { InputError } from "../../shared/errors.js";
import { Instance } from "../../shared/instance.js";
import type { Job } from "../../shared/schema/job.js";
import { resolveModel } from "../../shared/schema/model.js";
import { EXIT } from "../exit.js";
import { inputPaths, planOutputs, writeOutputs } from "../files.js";
import type { InputFlags, OutputFlags, ServiceFlags } from "../flags.js";
import { allRows, announce, finishBatch } from "../follow.js";
import { buildRequest, type Request, withoutService } from "../request.js";
import { withService } from "../service.js";
import { refuseIdleInputs } from "../strict.js";
import { print, printFile, say } from "../terminal/output.js";
import { studyChart } from "./chart.js";
import { describeRun, type StudyRun, VARIANTS } from "./runs.js";
import { notesOn, studyCsv, studyMarkdown, studyTable } from "./table.js";

export type StudyFlags = InputFlags & ServiceFlags & OutputFlags & { markdown?: boolean };

const FORMATS = ["csv", "md", "json", "svg"] as const;

const SAME_TREE =
  "With equal demands, whole capacities and no cuts, only y is ever fractional, so the three orders search the same " +
  "tree. To tell them apart, sweep --branch-priority with --cuts linking.";

/**
 * Whether all branching orders search the same tree. With equal demands and a capacity that is a whole multiple of
 * them, x and z form a network flow problem once y is fixed, and its basic solutions are integral.
 */
function ordersCoincide({ data, model }: Request): boolean {
  const instance = new Instance(data, resolveModel(model));
  const { goal = "cost", minCenters, minCoverage } = instance.model;
  if (goal !== "cost" || minCenters || minCoverage) return false;
  const demand = instance.demand(0);
  const every = (count: number, holds: (index: number) => boolean): boolean => [...Array(count).keys()].every(holds);
  const capacity = instance.capacity(0);
  return (
    every(instance.pointCount, (point) => instance.demand(point) === demand) &&
    every(instance.siteCount, (site) => instance.capacity(site) === capacity && instance.minLoad(site) === 0) &&
    Number.isInteger(capacity / demand)
  );
}

async function collect(client: SiteqClient, batchId: string): Promise<{ jobs: Job[]; runs: StudyRun[] }> {
  const ids = (await allRows(client, batchId)).map((row) => row.jobId);
  const jobs = await Promise.all(ids.map((id) => client.getJob(id)));
  const histories = await Promise.all(ids.map((id) => client.getHistory(id)));
  return {
    jobs,
    runs: jobs.map((job, index) => describeRun(VARIANTS[index].label, job.status, job.result, histories[index])),
  };
}

/** Prints what went wrong, if anything did, and returns the exit code. */
function exitCodeFor(jobs: Job[]): number {
  for (const { label, error } of jobs) if (error) say(`The run ${label} failed: ${error.message}`);
  const reason = jobs.find((job) => job.result?.reason)?.result?.reason;
  if (reason) say(`Infeasible: ${reason}`);
  if (jobs.some((job) => job.status !== "completed")) return EXIT.failed;
  if (reason) return EXIT.infeasible;
  return jobs.some((job) => job.result?.assignment) ? EXIT.ok : EXIT.noSolution;
}

export async function study(file: string | undefined, flags: StudyFlags): Promise<number> {
  const outputs = planOutputs(flags.out, FORMATS, inputPaths([file], flags));
  const given = await buildRequest(file, flags);
  if (given.sweep || given.jobs) throw new InputError("A study is of one problem, and the file holds a batch.");
  if (given.solver?.method || given.solver?.cuts || given.solver?.branchPriority) {
    say("The study sets method, cuts and branchPriority itself, in place of the file's.");
  }
  if (flags.strict) refuseIdleInputs(given);
  const request = flags.url ? given : withoutService(given, {});

  return withService(flags, async (client, signal) => {
    const batch = await client.submitBatch({ ...request, jobs: VARIANTS });
    if (flags.url) announce(batch, {});
    await finishBatch(client, batch, signal);
    const { jobs, runs } = await collect(client, batch.id);
    const notes = [...notesOn(runs), ...(ordersCoincide(request) ? [SAME_TREE] : [])];
    const files: Record<(typeof FORMATS)[number], string> = {
      csv: studyCsv(runs),
      md: studyMarkdown(runs, notes),
      json: `${JSON.stringify(runs)}\n`,
      svg: studyChart(runs),
    };
    if (flags.json || flags.csv || flags.markdown) printFile(files[flags.json ? "json" : flags.csv ? "csv" : "md"]);
    else print(studyTable(runs, notes));
    await writeOutputs(outputs, (format) => files[format]);
    const code = exitCodeFor(jobs);
    return signal.aborted ? EXIT.interrupted : code;
  });
}
