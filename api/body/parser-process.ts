/** The entry file of the parser's process. */
import { InputError, messageOf } from "../../shared/errors.js";
import { ColumnError, type FileReport } from "../../shared/files/report.js";
import type { PackedJob } from "../../shared/validate/index.js";
import { type Body, type Parsed, parseBody } from "./parse.js";

export type Reply =
  /** A long list goes ahead in parts, since the API would stall while it took in all of it at once. */
  | { type: "jobs"; jobs: PackedJob[] }
  | { type: "parsed"; parsed: Parsed[keyof Parsed] }
  | ({ type: "refused"; file?: FileReport } & Pick<InputError, "message" | "errors" | "status">)
  | { type: "failed"; message: string };

const JOBS_A_PART = 500;

function send(reply: Reply): Promise<unknown> {
  return new Promise((resolve) => process.send?.(reply, resolve));
}

async function answer(body: Body): Promise<Reply> {
  try {
    const parsed = await parseBody(body);
    const jobs = ("jobs" in parsed && parsed.jobs?.splice(0)) || [];
    for (let first = 0; first < jobs.length; first += JOBS_A_PART) {
      await send({ type: "jobs", jobs: jobs.slice(first, first + JOBS_A_PART) });
    }
    return { type: "parsed", parsed };
  } catch (error) {
    if (!(error instanceof InputError)) return { type: "failed", message: (error as Error).stack ?? messageOf(error) };
    const { message, errors, status } = error;
    return { type: "refused", message, errors, status, file: error instanceof ColumnError ? error.file : undefined };
  }
}

process.on("message", async (body: Body) => send(await answer(body)));
