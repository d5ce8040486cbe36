import { checkExportable, SOLUTION_FORMATS, type SolutionFormat, solutionFile } from "../../formats/write/index.js";
import type { FileContent } from "../../formats/write/pieces.js";
import { InputError } from "../../shared/errors.js";
import { Instance } from "../../shared/instance.js";
import { thisMachine } from "../../shared/machine.js";
import type { Data, InputColumns } from "../../shared/schema/data.js";
import type { Progress, Result } from "../../shared/schema/result.js";
import { loadSettings } from "../../shared/settings.js";
import type { Task } from "../../shared/task.js";
import { parseTask } from "../../shared/validate/task.js";
import { localPool } from "../../solver/pool/local.js";
import { EXIT } from "../exit.js";
import { inputPaths, type Output, planOutputs, refuseIdlePolygons } from "../files.js";
import { announce, finishJob } from "../follow.js";
import { interruption } from "../interrupt.js";
import { reportResult } from "../report.js";
import { checkWithoutService, type Request, readRequest } from "../request.js";
import { withService } from "../service.js";
import { refuseIdleInputs } from "../strict.js";
import { say, withStatus } from "../terminal/output.js";
import { describeJob, describeProgress } from "../terminal/summary.js";
import type { SweepFlags } from "./sweep.js";

export type SolveFlags = SweepFlags & { verbose?: boolean; threads?: number };

/** These have the input's columns even if the request does not. */
const WITH_COLUMNS: SolutionFormat[] = ["xlsx", "gpkg"];

/** The file's columns are built at once if an output needs them, so that the file need not be held during the solve. */
async function readForOutputs(
  file: string | undefined,
  flags: SolveFlags,
  outputs: Output<SolutionFormat>[],
): Promise<{ request: Request; columns?: InputColumns }> {
  const { request, columns } = await readRequest(file, flags);
  const needsColumns = !flags.keepColumns && outputs.some(({ format }) => WITH_COLUMNS.includes(format));
  return { request, columns: needsColumns ? columns?.() : undefined };
}

function withColumns(data: Data, columns: InputColumns | undefined): Data {
  return columns ? { ...data, source: { ...data.source, columns } } : data;
}

function centersAreFree({ data, model }: Task): boolean {
  if ((model.goal ?? "cost") !== "cost" || model.minLoad) return false;
  return model.maxCenters === null && model.openingCost === 0 && !data.sites && !data.costs && !data.pairs;
}

function solveDirectly(task: Task, flags: SolveFlags, signal: AbortSignal): Promise<Result> {
  const { verbose, threads = thisMachine().cores } = flags;
  const unit = new Instance(task.data).unitName;
  let latest: Progress | null = null;
  const onProgress = (progress: Progress): void => {
    latest = progress;
  };
  return withStatus(
    () => describeProgress(latest, task.model.goal, unit),
    () => localPool().solve(task, { signal, onProgress, onLog: verbose ? say : undefined, threads }),
  );
}

export async function solve(file: string | undefined, flags: SolveFlags): Promise<number> {
  if (flags.url && flags.threads !== undefined) {
    throw new InputError('--threads is for a direct solve. For a service, give it to "siteq up" or "siteq worker".');
  }
  const outputs = planOutputs(flags.out, SOLUTION_FORMATS, inputPaths([file], flags));
  refuseIdlePolygons(flags.polygons, outputs);
  const { request, columns } = await readForOutputs(file, flags, outputs);
  if (request.sweep || request.jobs) throw new InputError('The file holds a batch. Run it with "siteq sweep".');
  const task = parseTask(request, loadSettings().limits);
  if (flags.strict) refuseIdleInputs(request);
  const dataFor = (format: SolutionFormat): Data =>
    WITH_COLUMNS.includes(format) ? withColumns(task.data, columns) : task.data;
  for (const { format } of outputs) checkExportable(format, dataFor(format), flags.polygons);
  if (centersAreFree(task)) say("Every point may be its own center at no cost. Give --max-centers or --opening-cost.");

  async function report(result: Result, signal: AbortSignal, id?: string): Promise<number> {
    const job = { id, solver: task.solver, label: request.label };
    const render = (format: SolutionFormat): Promise<FileContent> =>
      solutionFile(format, {
        result,
        data: dataFor(format),
        model: task.model,
        keepColumns: flags.keepColumns,
        polygons: flags.polygons,
        job,
      });
    const code = await reportResult(
      { result, model: task.model, render, instance: new Instance(task.data, task.model) },
      flags,
      outputs,
    );
    return signal.aborted ? EXIT.interrupted : result.stoppedBy === "cancel" ? EXIT.failed : code;
  }

  if (!flags.url) {
    checkWithoutService(request, flags);
    const signal = interruption();
    return report(await solveDirectly(task, flags, signal), signal);
  }
  return withService(flags, async (client, signal) => {
    const submitted = await client.submit(request);
    announce(submitted, flags);
    if (flags.detach) return EXIT.ok;
    const job = await finishJob(client, submitted, signal);
    if (flags.verbose) say((await client.getLog(job.id)).trimEnd());
    if (job.result) return report(job.result, signal, job.id);
    say(describeJob(job));
    return signal.aborted ? EXIT.interrupted : EXIT.failed;
  });
}
