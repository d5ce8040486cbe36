/**
 * The blob store of one service. Its blobs lie in a folder that is named by a random id, which Redis holds, so services
 * can share a URL, and a process can tell whether its URL leads to the data's blobs. lua/lib/blobs.lua has their life.
 */
import { randomBytes } from "node:crypto";
import { setMaxListeners } from "node:events";
import { promisify } from "node:util";
import { gunzip, gzip } from "node:zlib";
import pLimit from "p-limit";
import { messageOf } from "../../errors.js";
import type { Logger } from "../../logger.js";
import { Throttle } from "../../throttle.js";
import { BlobLostError, BlobSettingsError, StoreUnavailableError } from "../errors.js";
import { type BlobMedium, type BlobSettings, parseBlobUrl } from "./address.js";
import { Folder } from "./folder.js";

const REFERENCE = /^@blob (\S+) (\d+)$/;
/** A file that only shows that the folder is there. */
const MARKER = "store-id";
/** An operation has a lease's time, or at least this, and more for each byte at the slowest rate. */
const LEAST_MS = 5_000;
const SLOWEST_BYTES_PER_MS = 200;
const AT_ONCE = 16;
const WARNING_MS = 10_000;

/** The store that the data uses, as Redis has it. The URL is that of the first process, and serves only for messages. */
export interface StoreMark {
  id: string;
  url: string;
}

/** Runs a script. */
type Run = <Fields>(script: string, args: object) => Promise<Fields>;

export function isReference(value: string | undefined): boolean {
  return value !== undefined && value.length < 100 && REFERENCE.test(value);
}

export function compress(value: string | Uint8Array): Promise<Buffer> {
  return promisify(gzip)(value, { level: 1 });
}

async function openMedium({ url, aws }: BlobSettings): Promise<BlobMedium> {
  const place = parseBlobUrl(url);
  if (!place) throw new Error("its URL is not valid");
  return "folder" in place ? new Folder(place.folder) : new (await import("./s3.js")).S3(place, aws);
}

export class Blobs {
  private medium: Promise<BlobMedium> | undefined;
  /** What Redis last said. */
  private mark: StoreMark | undefined;
  /** Settles with the id once its folder has been found or made. */
  private opening: Promise<string> | undefined;
  private openId: string | undefined;
  private readonly newId: string = randomBytes(8).toString("hex");
  private readonly closing: AbortController = new AbortController();
  private readonly warnings: Throttle = new Throttle(WARNING_MS);

  constructor(
    private readonly settings: BlobSettings | null | undefined,
    private readonly leaseMs: number,
    private readonly run: Run,
    private readonly logger: Logger,
    /** Waits until a failover would not undo what has been written to Redis. */
    private readonly replicate: () => Promise<void> | undefined,
  ) {
    setMaxListeners(0, this.closing.signal);
  }

  get isUsed(): boolean {
    return Boolean(this.settings);
  }

  get isClosed(): boolean {
    return this.closing.signal.aborted;
  }

  /** Takes note of what Redis says. It throws at once if the data has a store and this process has none. */
  expect(mark: StoreMark | undefined): void {
    if (this.openId && mark?.id !== this.openId) this.opening = this.openId = undefined;
    this.mark = mark;
    if (mark && !this.settings) throw this.mismatch();
  }

  /** Throws if the settings lead to another store than the data's. An outage is no error, since small work can go on. */
  async check(): Promise<void> {
    if (!this.settings) return;
    await this.open().catch((error: unknown) => {
      if (error instanceof BlobSettingsError) throw error;
    });
  }

  /** Puts values that `compress` has made, and returns their references. Redis must get those soon, or they lapse. */
  async put(values: Buffer[], isUrgent: boolean = false): Promise<string[]> {
    if (values.length === 0) return [];
    const id = await this.open();
    // The first two digits name a subfolder, so that no folder grows very long.
    const names = values.map(() => randomBytes(12).toString("hex").replace(/^../, "$&/"));
    const ms = this.timeFor(values.reduce((bytes, { length }) => bytes + length, 0));
    await this.reserve(id, { names, within: ms + this.leaseMs, isUrgent });
    // A blob whose reservation is lost would never be collected. That is no reason to keep a result waiting for replicas.
    await this.replicate()?.catch(() => {});
    await this.use(ms, (medium, signal) =>
      pLimit(AT_ONCE).map(values, (value, at) => medium.put(`${id}/${names[at]}`, value, signal)),
    );
    return values.map(({ length }, at) => `@blob ${names[at]} ${length}`);
  }

  /** The value of a reference. It throws `BlobLostError` only if the store answers, and lacks the blob or has damaged it. */
  async get(reference: string): Promise<Buffer> {
    const [, name, bytes] = REFERENCE.exec(reference) as RegExpExecArray;
    const id = await this.open();
    const packed = await this.use(this.timeFor(Number(bytes)), async (medium, signal) => {
      const found = await medium.get(`${id}/${name}`, signal);
      if (!found) await this.requireMarker(medium, id, signal);
      return found;
    });
    const value = packed?.length === Number(bytes) && (await promisify(gunzip)(packed).catch(() => null));
    if (!value) throw new BlobLostError(`The blob ${name} is ${packed ? "damaged" : "missing"} in the blob store.`);
    return value;
  }

  /** A stored text, which may be a reference. */
  async read<Text extends string | undefined>(stored: Text): Promise<Text> {
    return isReference(stored) ? ((await this.get(stored as string)).toString() as Text) : stored;
  }

  /** Removes the blobs that nothing refers to. Several calls at once share the work. */
  async collect(): Promise<void> {
    if (!this.settings) return;
    const id = await this.open();
    for (let removed: string[] = []; ; ) {
      const { names } = await this.run<{ names?: string[] }>("collect-blobs", { removed, within: this.leaseMs });
      if (!names) return;
      await this.use(4 * this.timeFor(0), async (medium, signal) => {
        await this.requireMarker(medium, id, signal);
        await pLimit(AT_ONCE).map(names, (name) => medium.remove(`${id}/${name.replace(" again", "")}`, signal));
      });
      removed = names;
    }
  }

  /** Ends the operations that are under way, and makes later ones fail at once. */
  close(): void {
    this.closing.abort();
    this.medium?.then((medium) => medium.close()).catch(() => {});
  }

  private timeFor(bytes: number): number {
    return Math.ceil(Math.max(LEAST_MS, this.leaseMs) + bytes / SLOWEST_BYTES_PER_MS);
  }

  private open(): Promise<string> {
    this.opening ??= this.findOrCreate().then(
      (id: string): string => {
        this.openId = id;
        return id;
      },
      (error: unknown): never => {
        this.opening = undefined;
        throw error;
      },
    );
    return this.opening;
  }

  private async findOrCreate(): Promise<string> {
    // A process that started before the data had a store learns of it here.
    this.mark = (await this.run<{ blobStore?: StoreMark }>("read-blob-store", {})).blobStore;
    if (!this.settings) throw this.mismatch();
    if (!this.mark) {
      const { newId } = this;
      await this.use(this.timeFor(0), async (medium, signal) => {
        await medium.create(newId);
        await medium.put(`${newId}/${MARKER}`, Buffer.from(`${newId}\n`), signal);
      });
      await this.reserve(newId, { names: [], isUrgent: true }).catch(async (error: unknown) => {
        // Another process was first.
        if (!this.mark) throw error;
        await this.use(this.timeFor(0), (medium, signal) => medium.remove(`${newId}/${MARKER}`, signal));
      });
    }
    const { id } = this.mark as StoreMark;
    if (await this.use(this.timeFor(0), (medium, signal) => medium.get(`${id}/${MARKER}`, signal))) return id;
    throw this.mismatch();
  }

  private async reserve(id: string, args: { names: string[]; within?: number; isUrgent: boolean }): Promise<void> {
    const store = { id, url: this.settings?.url };
    const { blobStore } = await this.run<{ blobStore: StoreMark }>("reserve-blobs", { store, ...args });
    this.expect(blobStore);
    if (blobStore.id !== id) throw new StoreUnavailableError("The data's blob store has changed. Try again.");
  }

  /** A folder that has gone, as with its volume, is an outage. It must not pass for blobs that are missing or removed. */
  private async requireMarker(medium: BlobMedium, id: string, signal: AbortSignal): Promise<void> {
    if (!(await medium.get(`${id}/${MARKER}`, signal))) throw new Error(`its file ${id}/${MARKER} has gone`);
  }

  private mismatch(): BlobSettingsError {
    const { id, url } = this.mark ?? {};
    const own = this.settings ? `is ${this.settings.url}, which has no folder ${id} of theirs` : "is not set";
    return new BlobSettingsError(
      `The data in Redis keeps its large values in ${url}, but SITEQ_BLOB_URL ${own}. ` +
        "Give every API and worker a SITEQ_BLOB_URL that leads to the same blobs.",
    );
  }

  /** The error leaves out the cause, which names paths and hosts. The log has it. */
  private async use<Value>(
    ms: number,
    operation: (medium: BlobMedium, signal: AbortSignal) => Promise<Value>,
  ): Promise<Value> {
    const settings = this.settings as BlobSettings;
    const stop = new AbortController();
    const abort = (): void => stop.abort();
    let timer: NodeJS.Timeout | undefined;
    try {
      this.medium ??= openMedium(settings);
      const medium = await this.medium;
      this.closing.signal.throwIfAborted();
      this.closing.signal.addEventListener("abort", abort);
      timer = setTimeout(abort, ms);
      // A call to a hung file system ignores its signal.
      return await new Promise((resolve, reject) => {
        stop.signal.addEventListener("abort", () => reject(new Error(`it gave no answer in ${ms / 1000} s`)));
        operation(medium, stop.signal).then(resolve, reject);
      });
    } catch (error) {
      abort();
      const cause = messageOf(error);
      const state = /\b(ENOSPC|EDQUOT)\b/.test(cause)
        ? "is full. Delete ended work, or give it room"
        : "cannot be used";
      if (!this.closing.signal.aborted)
        this.warnings.runIfDue(() => this.logger.warn({ cause }, `The blob store ${settings.url} ${state}.`));
      throw new StoreUnavailableError(`The blob store ${state}.`, { cause: error });
    } finally {
      clearTimeout(timer);
      this.closing.signal.removeEventListener("abort", abort);
    }
  }
}
