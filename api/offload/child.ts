/** The API's side of one child process, whose entry file is process.ts. */
import { type ChildProcessByStdio, spawn } from "node:child_process";
import { once } from "node:events";
import type { Readable, Writable } from "node:stream";
import { deserialize } from "node:v8";
import { ColumnError } from "../../formats/read/report.js";
import { InputError } from "../../shared/errors.js";
import { readFrames, writeFrame } from "../../shared/frames.js";
import type { Limits } from "../../shared/limits.js";
import { builtPath } from "../../shared/package.js";
import { tooMuchToParse } from "../../shared/validate/json.js";
import { stopping } from "../problem.js";
import type { LongList, Reply } from "./process.js";
import type { Output } from "./tasks.js";

/** A serialised `Order`, and the bytes of its task. */
export interface Frames {
  order: Buffer;
  pieces: Buffer[];
}

export class Child {
  private readonly process: ChildProcessByStdio<Writable, Readable, null>;
  private readonly replies: AsyncGenerator<Buffer, undefined>;
  /** Resolves when the process has ended, with the error for the request that it was serving. */
  private readonly death: Promise<Error>;

  constructor(limits: Limits) {
    const args = [`--max-old-space-size=${limits.parserMegabytes}`, builtPath("api", "offload", "process.js")];
    this.process = spawn(process.execPath, args, { stdio: ["pipe", "pipe", "ignore"] });
    const explain = ([code, signal]: unknown[]): Error => {
      if (signal === "SIGTERM" || signal === "SIGINT") return stopping();
      return signal ? tooMuchToParse(limits) : new Error(`The parser's process exited with code ${code}`);
    };
    this.death = once(this.process, "exit").then(explain, (error: Error) => error);
    // A broken pipe means that the process has died, and `death` reports that.
    this.process.stdin.on("error", () => {});
    this.replies = readFrames(this.process.stdout);
  }

  get isAlive(): boolean {
    const { killed, exitCode, signalCode } = this.process;
    return !killed && exitCode === null && signalCode === null;
  }

  kill(): void {
    this.process.kill();
  }

  /** An abort kills the process, because a task does not yield. */
  async perform({ order, pieces }: Frames, signal: AbortSignal): Promise<Output> {
    const kill = (): void => void this.process.kill("SIGKILL");
    signal.addEventListener("abort", kill);
    try {
      writeFrame(this.process.stdin, [order]);
      writeFrame(this.process.stdin, pieces);
      return await this.receive();
    } finally {
      signal.removeEventListener("abort", kill);
      signal.throwIfAborted();
    }
  }

  private async receive(): Promise<Output> {
    const lists: Partial<Record<LongList, unknown[]>> = {};
    while (true) {
      const { value: frame } = await this.replies.next();
      if (!frame) throw await this.death;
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
}
