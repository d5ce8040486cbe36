/** Decides which parts of a job's report go to the blob store, and puts them there. */
import { MAX_BODY_BYTES } from "../webhook/body.js";
import { type Blobs, compress } from "./blobs/index.js";

/** The largest parts go to the blob store until the rest are within this size, so a small job needs no blob. */
const MOST_BYTES_IN_REDIS = 2_000;

export type Parts = Partial<Record<"centers" | "assignment" | "certificate" | "log" | "history", string>>;

/** The writes of one attempt. They happen one after another, as they would on one connection. */
export class PartWriter {
  /** The blobs that Redis refers to, so that an unchanged part is not put again. */
  private stored = new Map<string, { text: string; reference: string }>();
  private last: Promise<unknown> = Promise.resolve();

  constructor(
    private readonly blobs: Blobs,
    private readonly hasWebhook: boolean = false,
  ) {}

  /** Calls `store` with the parts or their references. Once the blob store has been closed, all go to Redis. */
  write<Value>(parts: Parts, isLast: boolean, store: (placed: Parts) => Promise<Value>): Promise<Value> {
    if (!this.blobs.isUsed) return store(parts);
    const written = this.last.then(async () => {
      const known = this.stored;
      // After any error it is unknown what Redis refers to.
      this.stored = new Map();
      const placed = await this.place(parts, known, isLast).catch((error: unknown) => {
        if (!this.blobs.isClosed) throw error;
        return new Map<string, never>();
      });
      const value = await store({
        ...parts,
        ...Object.fromEntries([...placed].map(([part, { reference }]) => [part, reference])),
      });
      this.stored = new Map([...[...known].filter(([part]) => parts[part as keyof Parts] === undefined), ...placed]);
      return value;
    });
    this.last = written.catch(() => {});
    return written;
  }

  private async place(parts: Parts, known: PartWriter["stored"], isLast: boolean): Promise<PartWriter["stored"]> {
    const large = this.largeOf(parts);
    const fresh = large.filter(([part, text]) => known.get(part)?.text !== text);
    const references = await this.blobs.put(await Promise.all(fresh.map(([, text]) => compress(text))), isLast);
    const added = new Map(fresh.map(([part], at) => [part, references[at]]));
    return new Map(
      large.map(([part, text]) => [part, { text, reference: added.get(part) ?? known.get(part)?.reference ?? "" }]),
    );
  }

  /** A webhook's message outlives its job, and copies the centers. So they stay in Redis if its body could hold them. */
  private largeOf(parts: Parts): [string, string][] {
    const movable = Object.entries(parts)
      .filter(([part, text]) => text && !(part === "centers" && this.hasWebhook && text.length < MAX_BODY_BYTES))
      .sort(([, a], [, b]) => a.length - b.length);
    let bytes = 0;
    return movable.filter(([, text]) => {
      bytes += text.length;
      return bytes > MOST_BYTES_IN_REDIS;
    });
  }
}
