/**
 * A worker's slots. While solves are short, most of a job's time goes to round trips to Redis. The worker then fetches
 * tickets ahead, so that a slot starts its next job while the last one's end is being stored.
 */

/** Tickets are fetched ahead after a slot was held for less than this, and no ticket waits longer for a slot. */
const SHORT_MS = 50;
/** One ticket waits for the slot, one holds it, and the others' ends are being stored. */
const TICKETS_PER_SLOT = 4;

export class Slots {
  /** Called with the number of tickets that the worker should have in hand. */
  onDemand: (tickets: number) => void = () => {};
  private free: number;
  private readonly waiting = new Set<() => void>();
  private inHand: number = 0;
  /** While a suspect has the worker: called when its ticket is the only one in hand. */
  private onAlone: (() => void) | null = null;

  constructor(private readonly size: number) {
    this.free = size;
  }

  /** Counts a ticket as in hand while `task` runs, which is longer than it has a slot. */
  async hold<Value>(task: () => Promise<Value>): Promise<Value> {
    this.inHand++;
    try {
      return await task();
    } finally {
      if (--this.inHand === 1) this.onAlone?.();
    }
  }

  /** Within `use`: fetches no more tickets, and runs `task` once all others are done, or `signal` has aborted. */
  async alone<Value>(task: () => Promise<Value>, signal: AbortSignal): Promise<Value> {
    await new Promise<void>((resolve) => {
      this.onAlone = resolve;
      this.demand(1);
      signal.addEventListener("abort", () => resolve());
      if (this.inHand === 1 || signal.aborted) resolve();
    });
    return task().finally(() => {
      this.onAlone = null;
    });
  }

  /** Runs `task` in a slot. If none comes free soon it returns `null`, and the ticket should go to another worker. */
  async use<Value>(task: () => Promise<Value>): Promise<Value | null> {
    if (this.free > 0) this.free--;
    else if (!(await this.nextFree())) return null;
    const start = performance.now();
    try {
      return await task();
    } finally {
      this.demand(performance.now() - start < SHORT_MS ? this.size * TICKETS_PER_SLOT : this.size);
      const [next] = this.waiting;
      if (next) next();
      else this.free++;
    }
  }

  private demand(tickets: number): void {
    this.onDemand(this.onAlone ? 1 : tickets);
  }

  private nextFree(): Promise<boolean> {
    return new Promise((resolve) => {
      const take = (): void => {
        clearTimeout(timer);
        this.waiting.delete(take);
        resolve(true);
      };
      const timer = setTimeout(() => {
        this.waiting.delete(take);
        this.demand(this.size);
        resolve(false);
      }, SHORT_MS);
      this.waiting.add(take);
    });
  }
}
