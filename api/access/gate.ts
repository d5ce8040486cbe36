interface Waiter {
  admit(): void;
  refuse(error: unknown): void;
}

/** Lets a few tasks run at once. The others wait in the order of their coming. */
export class Gate {
  private readonly waiters = new Set<Waiter>();

  constructor(private free: number) {}

  get isFull(): boolean {
    return this.free === 0;
  }

  /** An abort takes a waiting task out of the line. One that has started keeps its place until it ends. */
  async pass<Value>(signal: AbortSignal, task: () => Promise<Value>): Promise<Value> {
    signal.throwIfAborted();
    if (this.isFull) await this.wait(signal);
    else this.free--;
    try {
      return await task();
    } finally {
      const [next] = this.waiters;
      if (next) next.admit();
      else this.free++;
    }
  }

  refuseWaiters(error: unknown): void {
    for (const waiter of this.waiters) waiter.refuse(error);
  }

  private wait(signal: AbortSignal): Promise<void> {
    return new Promise((resolve, reject) => {
      const leave = (settle: () => void): void => {
        this.waiters.delete(waiter);
        signal.removeEventListener("abort", abort);
        settle();
      };
      const waiter: Waiter = { admit: () => leave(resolve), refuse: (error) => leave(() => reject(error)) };
      const abort = (): void => waiter.refuse(signal.reason);
      this.waiters.add(waiter);
      signal.addEventListener("abort", abort);
    });
  }
}
