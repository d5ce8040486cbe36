/**
 * Parsing a large body would stall every other request for seconds, and a body can be written to take more memory than there
 * is. So large tasks go, one at a time, to a process with a capped heap, which ends when it has been idle for a while.
 * A worker thread would not do: running out of memory inside JSON.parse can end the whole process.
 */
import { type ChildProcess, spawn } from "node:child_process";
import { once } from "node:events";
import type { Writable } from "node:stream";
import { deserialize, serialize } from "node:v8";
import { ColumnError } from "../../formats/read/report.js";
import { InputError } from "../../shared/errors.js";
import { byteLength, readFrames, writeFrame } from "../../shared/frames.js";
import type { Limits } from "../../shared/limits.js";
import { builtPath } from "../../shared/package.js";
import { tooMuchToParse } from "../../shared/validate/json.js";
import { stopping } from "../problem.js";
import type { LongList, Order, Reply } from "./process.js";
import { type OffloadTask, type Output, type Outputs, perform } from "./tasks.js";

const INLINE_BYTES = 256 * 1024;
/** A workbook is a zip file. It always goes to the child process, because a small one can unpack to a large one. */
const ZIP_MARK = "PK\x03\x04";
const IDLE_MS = 10_000;

interface Child {
  process: ChildProcess;
  input: Writable;
  replies: AsyncGenerator<Buffer, undefined>;
  /** Resolves when the process has ended, with the error for the request that it was serving. */
  death: Promise<Error>;
}

function startChild(limits: Limits): Child {
  const args = [`--max-old-space-size=${limits.parserMegabytes}`, builtPath("api", "offload", "process.js")];
  const child = spawn(process.execPath, args, { stdio: ["pipe", "pipe", "ignore"] });
  const explain = ([code, signal]: unknown[]): Error => {
    if (signal === "SIGTERM" || signal === "SIGINT") return stopping();
    return signal ? tooMuchToParse(limits) : new Error(`The parser's process exited with code ${code}`);
  };
  const death = once(child, "exit").then(explain, (error: Error) => error);
  // A broken pipe means that the process has died, and `death` reports that.
  return { process: child, input: child.stdin.on("error", () => {}), replies: readFrames(child.stdout), death };
}

async function exchange({ input, replies, death }: Child, order: Order, pieces: Buffer[]): Promise<Output> {
  writeFrame(input, [serialize(order)]);
  writeFrame(input, pieces);
  const lists: Partial<Record<LongList, unknown[]>> = {};
  while (true) {
    const { value: frame } = await replies.next();
    if (!frame) throw await death;
    const reply: Reply = deserialize(frame);
    if (reply.type === "part") {
      lists[reply.list] ??= [];
      lists[reply.list]?.push(...reply.entries);
    } else if (reply.type === "done") return Object.assign(reply.output, lists);
    else if (reply.type === "failed") throw new Error(reply.message);
    else if (reply.file) throw new ColumnError(reply.message, reply.file);
    else throw new InputError(reply.message, reply.errors, reply.status);
  }
}

export class Offloader {
  private child: Child | undefined;
  private idleTimer: NodeJS.Timeout | undefined;
  private queue: Promise<void> = Promise.resolve();
  private closed = false;

  constructor(private readonly limits: Limits) {}

  run<Given extends OffloadTask>(task: Given, pieces: Buffer[]): Promise<Outputs[Given["kind"]]> {
    // Writing a workbook or drawing a map takes long even for little data.
    const isSlow =
      task.kind === "batchReport" ||
      task.kind === "comparison" ||
      (task.kind === "solution" && ["xlsx", "svg", "html"].includes(task.format));
    const small = !isSlow && byteLength(pieces) <= INLINE_BYTES && Buffer.concat(pieces);
    const output = small && !small.includes(ZIP_MARK) ? perform(task, small, this.limits) : this.enqueue(task, pieces);
    return output as Promise<Outputs[Given["kind"]]>;
  }

  close(): void {
    this.closed = true;
    this.dismissChild();
  }

  private enqueue(task: OffloadTask, pieces: Buffer[]): Promise<Output> {
    const output = this.queue.then(() => {
      if (this.closed) throw stopping();
      clearTimeout(this.idleTimer);
      return exchange(this.liveChild(), { task, limits: this.limits }, pieces);
    });
    const rest = (): void => {
      this.idleTimer = setTimeout(() => this.dismissChild(), IDLE_MS).unref();
    };
    this.queue = output.then(rest, rest);
    return output;
  }

  private liveChild(): Child {
    const { exitCode, signalCode } = this.child?.process ?? {};
    if (!this.child || exitCode !== null || signalCode !== null) this.child = startChild(this.limits);
    return this.child;
  }

  private dismissChild(): void {
    this.child?.process.kill();
    this.child = undefined;
  }
}
