/**
 * Parsing a large body would stall every other request for seconds, and a body can be written to take more memory than there
 * is. So such tasks go to a process with a capped heap. A worker thread would not do: running out of memory inside
 * JSON.parse can end the whole process.
 */
import { serialize } from "node:v8";
import { byteLength } from "../../shared/frames.js";
import type { Limits } from "../../shared/limits.js";
import type { Quota } from "../access/quotas.js";
import { mayBePacked, mayGrow } from "../body/heavy.js";
import type { Frames } from "./child.js";
import type { Children } from "./children.js";
import type { Order } from "./process.js";
import { type BodyTask, type ExportedFile, type ExportTask, type Output, type Outputs, perform } from "./tasks.js";

const INLINE_BYTES = 256 * 1024;
const SMALL_BYTES = 1024 * 1024;

export interface LoadedExport {
  task: ExportTask;
  pieces: Buffer[];
}

/** Whether the task may run in the API's own process. */
function isQuick(task: Order["task"], pieces: Buffer[]): boolean {
  // Writing a workbook or drawing a map takes long even for little data, and so can the groups of a small table.
  const isSlow =
    task.kind === "problems" ||
    task.kind === "batchReport" ||
    task.kind === "comparison" ||
    (task.kind === "solution" && ["xlsx", "svg", "html"].includes(task.format));
  return !isSlow && byteLength(pieces) <= INLINE_BYTES && !mayBePacked(Buffer.concat(pieces));
}

function isSmall({ order, pieces }: Frames): boolean {
  return order.length + byteLength(pieces) <= SMALL_BYTES;
}

/** Runs one request's task in its owner's turn, and stops it when `gone` is aborted. */
export class Offloader {
  constructor(
    private readonly children: Children,
    private readonly limits: Limits,
    private readonly quota: Quota,
    private readonly gone: AbortSignal,
  ) {}

  /** Parses a body. A short one needs no turn. */
  run<Given extends BodyTask>(task: Given, pieces: Buffer[]): Promise<Outputs[Given["kind"]]> {
    const grows = "query" in task && byteLength(pieces) <= SMALL_BYTES && mayGrow(task, Buffer.concat(pieces));
    const output =
      !grows && isQuick(task, pieces)
        ? perform(task, Buffer.concat(pieces), this.limits)
        : this.quota.inTurn(this.gone, () => this.inChild(this.framesOf(task, pieces), grows));
    return output as Promise<Outputs[Given["kind"]]>;
  }

  /** Writes a file. `load` is called in the owner's turn, so an export that waits holds no data. It may be called twice. */
  async export(load: () => Promise<LoadedExport>): Promise<Buffer[]> {
    const { quota, gone, children } = this;
    const reload = async (): Promise<Frames> => {
      const { task, pieces } = await quota.read(gone, load);
      return this.framesOf(task, pieces);
    };
    const write = async (): Promise<Output> => (await this.exportIfRoom(load)) ?? children.performLarge(reload, gone);
    return ((await quota.inTurn(gone, write)) as ExportedFile).pieces;
  }

  /** Only its data tells the size of an export. If it is large and must wait for other owners, the data is let go. */
  private async exportIfRoom(load: () => Promise<LoadedExport>): Promise<Output | null> {
    const { task, pieces } = await this.quota.read(this.gone, load);
    if (isQuick(task, pieces)) return perform(task, Buffer.concat(pieces), this.limits);
    const frames = this.framesOf(task, pieces);
    return isSmall(frames) || this.children.hasRoomForLarge ? this.inChild(frames) : null;
  }

  private inChild(frames: Frames, grows: boolean = false): Promise<Output> {
    const { children, gone } = this;
    return isSmall(frames) && !grows ? children.performSmall(frames, gone) : children.performLarge(() => frames, gone);
  }

  private framesOf(task: Order["task"], pieces: Buffer[]): Frames {
    return { order: serialize({ task, limits: this.limits } satisfies Order), pieces };
  }
}
