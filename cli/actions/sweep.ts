import { InputError } from "../../shared/errors.js";
import { EXIT } from "../exit.js";
import { inputPaths, planOutputs } from "../files.js";
import type { InputFlags, OutputFlags, ServiceFlags, SubmitFlags } from "../flags.js";
import { announce, finishBatch } from "../follow.js";
import { ROW_FORMATS, reportBatch } from "../report.js";
import { buildRequest, withoutService } from "../request.js";
import { withService } from "../service.js";
import { refuseIdleInputs } from "../strict.js";

export type SweepFlags = InputFlags & ServiceFlags & SubmitFlags & OutputFlags;

export async function sweep(file: string | undefined, flags: SweepFlags & { reuse?: true }): Promise<number> {
  const outputs = planOutputs(flags.out, ROW_FORMATS, inputPaths([file], flags));
  const given = await buildRequest(file, flags);
  if (!given.sweep && !given.jobs) {
    throw new InputError(
      "Nothing is swept. Give a flag a range or a list, such as --max-centers 2..8 or --capacity 50,100.",
    );
  }
  if (flags.strict) refuseIdleInputs(given);
  const request = flags.url ? given : withoutService(given, flags);
  return withService(flags, async (client, signal) => {
    const submitted = await client.submitBatch(flags.reuse ? { ...request, reuse: true } : request);
    if (flags.url) announce(submitted, flags);
    if (flags.detach) return EXIT.ok;
    const code = await reportBatch(client, await finishBatch(client, submitted, signal), flags, outputs);
    return signal.aborted ? EXIT.interrupted : code;
  });
}
