/** The parent's handle on one solver process. */
import { type ChildProcess, spawn } from "node:child_process";
import type { Socket } from "node:net";
import { addressSpaceFlags } from "../../shared/address-space.js";
import { builtPath } from "../../shared/package.js";
import type { Task } from "../../shared/task.js";
import { packPoints } from "./packed-points.js";
import { decoder, encode, type Order, REPLY_FD, type Reply, THREADS_FD } from "./protocol.js";

/** How many datasets a process holds, so that batches that take turns do not each resend theirs. */
const CACHED_DATASETS = 4;
const STDERR_CHARACTERS = 4000;
/**
 * V8 compacts the heap of a process that is mostly idle. None of the solver's objects is alive then, so it would drop
 * their hidden classes and with them the optimised code, and the next small jobs would take twice as long or more. The
 * pool replaces a process that has grown instead.
 */
const KEEP_WARM = "--no-memory-reducer";
/**
 * The solver's young objects nearly all die, so collecting them takes under a millisecond. Shared with other threads on a
 * machine whose cores are busy, it would wait several times as long for them.
 */
const COLLECT_ALONE = "--no-parallel-scavenge";
/** V8 then checks each of HiGHS's functions when it is first called, and not all of them at the start. */
const START_SOONER = "--wasm-lazy-validation";
const V8_FLAGS = [KEEP_WARM, COLLECT_ALONE, START_SOONER, ...addressSpaceFlags()];

export interface Exit {
  /** Such as "signal SIGKILL". */
  cause: string;
  /** The start of what the process wrote to standard error. */
  stderr: string;
}

export interface ProcessListener {
  onReply(reply: Reply): void;
  /** Comes after the last reply. */
  onExit(exit: Exit): void;
}

export class SolverProcess {
  /** Whether the process has loaded HiGHS. */
  ready: boolean = false;
  /** Whether the process is alive and has not been killed. */
  usable: boolean = true;
  jobsDone: number = 0;
  residentBytes: number = 0;
  /** Resolves once it is ready or has ended. */
  readonly started: Promise<void>;
  readonly ended: Promise<void>;
  private readonly child: ChildProcess;
  private readonly dataKeys: (string | undefined)[] = [];
  private nextCacheIndex: number = 0;
  private listener: ProcessListener | null = null;

  constructor(readonly memoryMb: number) {
    const script = builtPath("solver", "pool", "child.js");
    this.child = spawn(
      process.execPath,
      [`--max-old-space-size=${memoryMb}`, ...V8_FLAGS, script, `${process.pid}`, `${memoryMb}`],
      {
        stdio: ["pipe", "ignore", "pipe", "pipe", "pipe"],
        // It opens no connection, and Node takes several times as long to start if it has certificates to read.
        env: { ...process.env, NODE_EXTRA_CA_CERTS: undefined },
        // In a process group of its own, a terminal's Ctrl-C does not reach it. Windows ends it with its parent instead.
        detached: process.platform !== "win32",
      },
    );
    const exit: Exit = { cause: "", stderr: "" };
    // A write to a process that has died fails, and its exit says why.
    for (const fd of [0, THREADS_FD]) this.child.stdio?.[fd]?.on("error", () => {});
    this.child.stderr?.on("data", (chunk: Buffer) => {
      if (exit.stderr.length < STDERR_CHARACTERS) exit.stderr += chunk;
    });
    this.child.on("error", (error) => {
      exit.cause = error.message;
    });
    this.child.on("exit", () => {
      this.usable = false;
    });
    this.ended = new Promise((resolve) => {
      this.child.on("close", (code, signal) => {
        this.usable = false;
        exit.cause ||= signal ? `signal ${signal}` : `exit code ${code}`;
        this.listener?.onExit(exit);
        resolve();
      });
    });
    this.started = new Promise((resolve) => {
      void this.ended.then(resolve);
      const onReply = (reply: Reply): void => {
        this.record(reply);
        if (reply.type === "ready") resolve();
        this.listener?.onReply(reply);
      };
      this.child.stdio?.[REPLY_FD]?.on("data", decoder(onReply));
    });
  }

  listen(listener: ProcessListener | null): void {
    this.listener = listener;
  }

  send({ data, ...task }: Task, dataKey: string | undefined, threads: Order["threads"]): void {
    const held = dataKey === undefined ? -1 : this.dataKeys.indexOf(dataKey);
    const cacheIndex = held >= 0 ? held : this.nextCacheIndex++ % CACHED_DATASETS;
    const unheld = held >= 0 ? undefined : { ...data, source: undefined, points: undefined };
    const points = unheld && data.points && packPoints(data.points);
    const frame = encode({ ...task, cacheIndex, data: unheld, points, threads });
    this.dataKeys[cacheIndex] = dataKey;
    this.child.stdin?.write(frame);
  }

  /** For the running solve. */
  setThreads(count: number): void {
    (this.child.stdio?.[THREADS_FD] as Socket | undefined)?.write(Uint8Array.of(Math.min(count, 255)));
  }

  /** Whether this process keeps its parent from exiting. */
  holdParent(hold: boolean): void {
    const pipes = (this.child.stdio ?? []).filter(Boolean) as Socket[];
    for (const handle of [this.child, ...pipes]) hold ? handle.ref() : handle.unref();
  }

  kill(): void {
    this.usable = false;
    this.holdParent(true);
    this.child.kill("SIGKILL");
  }

  private record(reply: Reply): void {
    if (reply.type === "ready") this.ready = true;
    if (reply.type !== "end") return;
    this.jobsDone++;
    this.residentBytes = reply.residentBytes;
  }
}
