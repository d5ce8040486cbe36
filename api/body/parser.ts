/**
 * Parsing 64 MB would stall every other request for seconds, and a body can be written to take more memory than there
 * is. So large bodies go, one at a time, to a process with a capped heap, which ends when it has been idle for a while.
 * A worker thread would not do: running out of memory inside JSON.parse ends the whole process.
 */
import { type ChildProcess, fork } from "node:child_process";
import { InputError } from "../../shared/errors.js";
import { ColumnError } from "../../shared/files/report.js";
import { describeLimit, type Limits } from "../../shared/limits.js";
import { builtPath } from "../../shared/package.js";
import type { PackedJob } from "../../shared/validate/index.js";
import { retryLater } from "../problem.js";
import { type Body, type Parsed, parseBody } from "./parse.js";
import type { Reply } from "./parser-process.js";

const INLINE_BYTES = 256 * 1024;
/** A workbook is a zip, so its size says little about the work. */
const ZIP_MARK = "PK\x03\x04";
const IDLE_MS = 10_000;

function describeDeath(signal: NodeJS.Signals | null, limits: Limits): Error {
  if (signal === "SIGTERM" || signal === "SIGINT") return retryLater(503, "The service is stopping.");
  if (signal === null) return new Error("The parser's process did not start, or exited");
  return new InputError(
    `The body takes too many megabytes to parse; ${describeLimit(limits, "parserMegabytes")}`,
    [],
    413,
  );
}

function exchange(child: ChildProcess, body: Body): Promise<Parsed[keyof Parsed]> {
  const jobs: PackedJob[] = [];
  return new Promise((resolve, reject) => {
    child.on("message", (reply: Reply) => {
      if (reply.type === "jobs") jobs.push(...reply.jobs);
      else if (reply.type === "parsed") resolve(jobs.length > 0 ? { ...reply.parsed, jobs } : reply.parsed);
      else if (reply.type === "failed") reject(new Error(reply.message));
      else if (reply.file) reject(new ColumnError(reply.message, reply.file));
      else reject(new InputError(reply.message, reply.errors, reply.status));
    });
    child.on("close", (_code, signal) => reject(describeDeath(signal, body.limits)));
    child.send(body);
  });
}

export class Parser {
  private child: ChildProcess | undefined;
  private idleTimer: NodeJS.Timeout | undefined;
  private queue: Promise<unknown> = Promise.resolve();

  parse<Kind extends keyof Parsed>(body: Body<Kind>): Promise<Parsed[Kind]> {
    const inline = body.bytes.length <= INLINE_BYTES && !body.bytes.includes(ZIP_MARK);
    if (inline) return parseBody(body) as Promise<Parsed[Kind]>;
    const parsed = this.queue.then(() => this.parseInChild(body));
    this.queue = parsed.then(
      () => {},
      () => {},
    );
    return parsed as Promise<Parsed[Kind]>;
  }

  stop(): void {
    clearTimeout(this.idleTimer);
    this.child?.kill();
    this.child = undefined;
  }

  private async parseInChild(body: Body): Promise<Parsed[keyof Parsed]> {
    clearTimeout(this.idleTimer);
    const child = this.child?.connected ? this.child : this.start(body.limits);
    try {
      return await exchange(child, body);
    } finally {
      child.removeAllListeners("message").removeAllListeners("close");
      this.idleTimer = setTimeout(() => this.stop(), IDLE_MS).unref();
    }
  }

  private start(limits: Limits): ChildProcess {
    this.child = fork(builtPath("api", "body", "parser-process.js"), {
      execArgv: [`--max-old-space-size=${limits.parserMegabytes}`],
      serialization: "advanced",
      stdio: ["ignore", "ignore", "ignore", "ipc"],
    });
    // A failed start or send is followed by "close", which reports it.
    return this.child.on("error", () => {});
  }
}
