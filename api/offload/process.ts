/** The entry file of the parser process. For each task it reads two frames: the order, and then its bytes. */
import { deserialize, serialize } from "node:v8";
import { ColumnError } from "../../formats/read/report.js";
import { InputError, messageOf } from "../../shared/errors.js";
import { readFrames, writeFrame } from "../../shared/frames.js";
import type { Limits } from "../../shared/limits.js";
import type { FileReport } from "../../shared/schema/file.js";
import type { PackedJob } from "../../shared/validate/index.js";
import { type OffloadTask, type Output, perform } from "./tasks.js";

export interface Order {
  task: OffloadTask;
  limits: Limits;
}

export type Reply =
  /** A long list of jobs is sent first and in parts, because deserialising it at once would stall the API. */
  | { type: "jobs"; jobs: PackedJob[] }
  | { type: "done"; output: Output }
  | ({ type: "refused"; file?: FileReport } & Pick<InputError, "message" | "errors" | "status">)
  | { type: "failed"; message: string };

const JOBS_A_PART = 500;

function send(reply: Reply): void {
  writeFrame(process.stdout, [serialize(reply)]);
}

async function answer({ task, limits }: Order, bytes: Buffer): Promise<Reply> {
  try {
    const output = await perform(task, bytes, limits);
    const jobs = ("jobs" in output && output.jobs?.splice(0)) || [];
    for (let first = 0; first < jobs.length; first += JOBS_A_PART) {
      send({ type: "jobs", jobs: jobs.slice(first, first + JOBS_A_PART) });
    }
    return { type: "done", output };
  } catch (error) {
    if (!(error instanceof InputError)) return { type: "failed", message: (error as Error).stack ?? messageOf(error) };
    const { message, errors, status } = error;
    return { type: "refused", message, errors, status, file: error instanceof ColumnError ? error.file : undefined };
  }
}

const frames = readFrames(process.stdin);
for await (const order of frames) {
  const { value: bytes } = await frames.next();
  if (bytes) send(await answer(deserialize(order), bytes));
}
