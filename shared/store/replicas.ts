/** Waits until replicas have a record, so that a failover cannot take back what was acknowledged or announced. */
import type { Connection } from "./connection.js";
import { StoreUnavailableError } from "./errors.js";
import { loadScript } from "./scripts.js";

const WAIT_MS = 1_000;

/** A field of a hash. The hash's name has no prefix. */
export type StoredRecord = [hash: string, field: string];

export class Replicas {
  private previous: Promise<unknown> = Promise.resolve();
  /** The callers who arrive during one wait share the next. */
  private next: { records: StoredRecord[]; found: Promise<boolean[]> } | null = null;

  /** WAIT blocks its connection, so `connection` must serve nothing else. */
  constructor(
    readonly connection: Connection,
    private readonly prefix: string,
    private readonly least: number,
  ) {}

  /** With no record, it only checks that enough replicas are there. */
  async confirm(record?: StoredRecord): Promise<void> {
    if (!this.next) {
      const records: StoredRecord[] = [];
      const found = this.previous.then(() => {
        this.next = null;
        return this.wait(records);
      });
      this.previous = found.catch(() => {});
      this.next = { records, found };
    }
    const { records, found } = this.next;
    const position = record ? records.push(record) - 1 : -1;
    if ((await found)[position] === false) throw new StoreUnavailableError("Redis failed over. Try again.");
  }

  /**
   * The records were written on another connection, which may have led to an earlier primary. So the script looks for
   * them on the server that then answers the WAIT.
   */
  private wait(records: StoredRecord[]): Promise<boolean[]> {
    return this.connection.use(async (client) => {
      const replies = await client
        .pipeline()
        .eval(loadScript("find-records").source, 1, this.prefix, JSON.stringify({ records }))
        .wait(this.least, WAIT_MS)
        .exec();
      const [json, replicas] = (replies ?? []).map(([error, value]) => {
        if (error) throw error;
        return value;
      });
      if (Number(replicas) >= this.least) return JSON.parse(json as string).found ?? [];
      throw new StoreUnavailableError(
        `Only ${replicas} of Redis's replicas answered, and SITEQ_MIN_REPLICAS is ${this.least}.`,
      );
    });
  }
}
