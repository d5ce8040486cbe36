import { exportSolution, SOLUTION_FORMATS, type SolutionFormat } from "../../formats/write/index.js";
import { InputError } from "../../shared/errors.js";
import { Instance } from "../../shared/instance.js";
import { buildResult, INITIAL_STATE } from "../../shared/result.js";
import { resolveModel } from "../../shared/schema/model.js";
import type { Progress, Result } from "../../shared/schema/result.js";
import { loadSettings } from "../../shared/settings.js";
import { OUTLIER, type Task } from "../../shared/task.js";
import { parseTask } from "../../shared/validate/task.js";
import { solve as solveHere } from "../../solver/pool/solve.js";
import { EXIT } from "../exit.js";
import { planOutputs } from "../files.js";
import { announce, finishJob } from "../follow.js";
import { interruption } from "../interrupt.js";
import { reportResult } from "../report.js";
import { buildRequest, type Request, withoutService } from "../request.js";
import { withService } from "../service.js";
import { say, withStatus } from "../terminal/output.js";
import { describeJob, describeProgress } from "../terminal/summary.js";
import type { SweepFlags } from "./sweep.js";

export type SolveFlags = SweepFlags & { verbose?: boolean };

/** Throws before the solve if the data cannot be written in this format. It tries a solution with only outliers. */
function checkExportable(format: SolutionFormat, { data, solver }: Task): void {
  const model = resolveModel({ outlierPenalty: 1 });
  const assignment = new Int32Array(new Instance(data).pointCount).fill(OUTLIER);
  const result = buildResult(
    { data, model, solver },
    { assignment, state: INITIAL_STATE, seconds: 0, stoppedBy: "cancel" },
  );
  exportSolution(format, { result, data, model });
}

function centersAreFree({ data, model }: Task): boolean {
  return model.maxCenters === null && model.openingCost === 0 && !data.sites && !data.costs;
}

function solveDirectly(request: Request, flags: SolveFlags, signal: AbortSignal): Promise<Result> {
  let latest: Progress | null = null;
  const onProgress = (progress: Progress): void => {
    latest = progress;
  };
  return withStatus(
    () => describeProgress(latest),
    () => solveHere(request, { signal, onProgress, onLog: flags.verbose ? say : undefined }),
  );
}

export async function solve(file: string | undefined, flags: SolveFlags): Promise<number> {
  const outputs = planOutputs(flags.out, SOLUTION_FORMATS, [file, flags.sites, flags.costs]);
  const request = await buildRequest(file, flags);
  if (request.sweep || request.jobs) throw new InputError('The file holds a batch. Run it with "siteq sweep".');
  const task = parseTask(request, loadSettings().limits);
  for (const { format } of outputs) checkExportable(format, task);
  if (centersAreFree(task)) say("Every point may be its own center at no cost. Give --max-centers or --opening-cost.");

  async function report(result: Result, signal: AbortSignal): Promise<number> {
    const render = (format: SolutionFormat): string => exportSolution(format, { result, ...task });
    const code = await reportResult({ result, render, instance: new Instance(task.data) }, flags, outputs);
    return signal.aborted ? EXIT.interrupted : result.stoppedBy === "cancel" ? EXIT.failed : code;
  }

  if (!flags.url) {
    const signal = interruption();
    return report(await solveDirectly(withoutService(request, flags), flags, signal), signal);
  }
  return withService(flags, async (client, signal) => {
    const submitted = await client.submit(request);
    announce(submitted, flags);
    if (flags.detach) return EXIT.ok;
    const job = await finishJob(client, submitted, signal);
    if (flags.verbose) say((await client.getLog(job.id)).trimEnd());
    if (job.result) return report(job.result, signal);
    say(describeJob(job));
    return signal.aborted ? EXIT.interrupted : EXIT.failed;
  });
}
