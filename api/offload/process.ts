/** The entry file of the parser process. For each task it reads two frames: the order, and then its bytes. */
import { deserialize, serialize } from "node:v8";
import { ColumnError } from "../../formats/read/report.js";
import { InputError, messageOf } from "../../shared/errors.js";
import { readFrames, writeFrame } from "../../shared/frames.js";
import type { Limits } from "../../shared/limits.js";
import type { FileReport } from "../../shared/schema/file.js";
import { type OffloadTask, type Output, perform } from "./tasks.js";

export interface Order {
  task: OffloadTask;
  limits: Limits;
}

export type LongList = "jobs" | "pieces";

export type Reply =
  /** An output's long list is sent first and in parts, because deserialising it at once would stall the API. */
  | { type: "part"; list: LongList; entries: unknown[] }
  | { type: "done"; output: Output }
  | ({ type: "refused"; file?: FileReport } & Pick<InputError, "message" | "errors" | "status">)
  | { type: "failed"; message: string };

const ENTRIES_A_PART: Record<LongList, number> = { jobs: 500, pieces: 1 };

function send(reply: Reply): void {
  writeFrame(process.stdout, [serialize(reply)]);
}

/** Empties `entries`. */
function sendInParts(list: LongList, entries: unknown[]): void {
  while (entries.length > 0) send({ type: "part", list, entries: entries.splice(0, ENTRIES_A_PART[list]) });
}

async function answer({ task, limits }: Order, bytes: Buffer): Promise<Reply> {
  try {
    const output = await perform(task, bytes, limits);
    if ("jobs" in output && output.jobs) sendInParts("jobs", output.jobs);
    if ("pieces" in output) sendInParts("pieces", output.pieces);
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
