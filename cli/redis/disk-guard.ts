/**
 * Keeps the embedded Redis alive on a disk that fills. A durable Redis exits when it cannot write its log. So before
 * that, the guard makes it behave as if its memory were full: it refuses new work, and still reads, ends and deletes.
 */
import { Redis } from "ioredis";
import { DISK_FULL_MAXMEMORY } from "../../shared/store/full.js";
import { describeDisk, megabytes, type Room, roomAt } from "./disk.js";
import { Reserve } from "./reserve.js";

/** In the units of `Room`. */
const RESERVE = 16;
/** The disk counts as full with less than this free, beyond what a rewrite of the log needs. */
const MARGIN = 8;
/** It has room again with this much more, so that the two states do not alternate quickly. */
const GAP = 4;
/** The log is rewritten when it has grown, or the data has shrunk, by this share. */
const REWRITE_SHARE = 0.1;

interface Usage {
  /** A rewritten log is no larger. */
  data: number;
  log: number;
  logAfterRewrite: number;
  isRewriting: boolean;
  rewriteFailed: boolean;
  maxmemory: number;
}

function usageIn(info: string): Usage {
  const field = (name: string): number => Number(new RegExp(`^${name}:(\\d+)`, "m").exec(info)?.[1] ?? 0);
  return {
    data: Math.min(field("used_memory_dataset"), field("used_memory")),
    log: field("aof_current_size"),
    logAfterRewrite: field("aof_base_size"),
    isRewriting: field("aof_rewrite_in_progress") + field("aof_rewrite_scheduled") > 0,
    rewriteFailed: /^aof_last_bgrewrite_status:err/m.test(info),
    maxmemory: field("maxmemory"),
  };
}

export class DiskGuard {
  isFull: boolean = false;
  private readonly reserve: Reserve;
  private client: Redis | undefined;
  private data: number = 0;
  private atRewrite: Pick<Usage, "data" | "log"> = { data: Infinity, log: 0 };

  constructor(
    private readonly folder: string,
    private readonly memoryBytes: number,
    private readonly onNotice: (message: string) => void,
  ) {
    this.reserve = new Reserve(folder);
  }

  /** The setting that Redis should have now. */
  get maxmemory(): number {
    return this.isFull ? DISK_FULL_MAXMEMORY : this.memoryBytes;
  }

  /** Call it while no Redis runs. It gives up a part of the reserve if it must, and says whether Redis can then write. */
  async makeRoom(afterFailedWrite: boolean = false): Promise<boolean> {
    const room = await roomAt(this.folder);
    if (room.free < room.unit / 2) await this.reserve.shrink(room.unit, 0);
    // The write was larger than the free room. If it ends a job, it will be tried again.
    else if (afterFailedWrite && this.isFull) await this.reserve.shrink(GAP * room.unit, room.unit);
    await this.judge(room);
    return (await roomAt(this.folder)).free >= room.unit / 2;
  }

  /** Call it often while the Redis at `url` runs. */
  async check(url: string): Promise<void> {
    const room = await roomAt(this.folder);
    const { free, unit } = room;
    if (!this.isFull && free > 2 * (this.memoryBytes + RESERVE * unit)) return this.judge(room);

    // Another writer may take all that is given up, so half is kept for starting Redis again.
    if (free < unit / 2) await this.reserve.shrink(unit, (RESERVE / 2) * unit);
    if (this.client?.status === "end") this.client = undefined;
    this.client ??= new Redis(url, { protocol: 2, retryStrategy: null, disconnectTimeout: 0 }).on("error", () => {});
    const usage = usageIn(await this.client.info());
    // The room that a rewrite takes for a while is already counted in what must stay free.
    this.data = usage.isRewriting ? 0 : usage.data;
    if (!(usage.isRewriting && this.isFull)) await this.judge(room);
    if (this.isFull !== (usage.maxmemory === DISK_FULL_MAXMEMORY)) {
      await this.client.config("SET", "maxmemory", this.maxmemory);
    }
    if (this.isRewriteDue(usage, room) && (await this.makeRoomToRewrite(usage))) {
      this.atRewrite = usage;
      await this.client.bgrewriteaof();
    }
  }

  close(): void {
    this.client?.disconnect();
  }

  /** Decides whether the disk is full, and makes the reserve whole if it is not. */
  private async judge({ free, unit }: Room): Promise<void> {
    const missing = Math.max(0, RESERVE * unit - (await this.reserve.size()));
    const least = this.data + MARGIN * unit + missing;
    const enough = least + GAP * unit;
    const wasFull = this.isFull;
    this.isFull = free < (wasFull ? enough : least);
    if (!this.isFull) await this.reserve.grow(missing).catch(() => {});
    if (this.isFull === wasFull) return;
    this.onNotice(
      `${await describeDisk(this.folder)} ` +
        (this.isFull
          ? `is full: ${megabytes(free)} is free, and siteq needs ${megabytes(enough)} for its reserve and for ` +
            "rewriting Redis's log. Submits are refused and queued jobs wait. " +
            "Delete ended work, or free room on that disk, and work goes on by itself."
          : "has room again."),
    );
  }

  /** Only a rewrite gives back the room of what was deleted. */
  private isRewriteDue(usage: Usage, { free, unit }: Room): boolean {
    const { data, log, logAfterRewrite, isRewriting, rewriteFailed } = usage;
    const isTight = this.isFull || free < data + 2 * MARGIN * unit;
    if (isRewriting || !isTight) return false;
    const before = rewriteFailed ? this.atRewrite.log : logAfterRewrite;
    const hasGrown = log - before > Math.max(unit / 4, REWRITE_SHARE * before);
    return hasGrown || data < (1 - REWRITE_SHARE) * this.atRewrite.data - unit / 4;
  }

  /** A rewrite that ran out of room would stop Redis. One that is sure to give back more may borrow from the reserve. */
  private async makeRoomToRewrite({ data, log }: Usage): Promise<boolean> {
    const { free, unit } = await roomAt(this.folder);
    const lacking = data + unit / 4 - free;
    if (lacking <= 0) return true;
    if (log < data + unit || lacking > (await this.reserve.size()) - unit) return false;
    await this.reserve.shrink(Math.ceil(lacking), unit);
    return true;
  }
}
