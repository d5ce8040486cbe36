/** Divides a machine's cores among the solves that one program runs at once. */
export class CoreShares {
  private solves: number = 0;
  private lent: number = 0;

  constructor(private readonly cores: number) {}

  /** Runs `solve` with the threads asked for, or else with an equal share of the cores, as far as they are free. */
  async lend<Value>(asked: number | undefined, solve: (threads: number) => Promise<Value>): Promise<Value> {
    this.solves++;
    // Calls that are made together, as for `Promise.all`, are all counted before the first takes its share.
    await Promise.resolve();
    const threads = asked ?? Math.max(1, Math.min(Math.floor(this.cores / this.solves), this.cores - this.lent));
    this.lent += threads;
    try {
      return await solve(threads);
    } finally {
      this.solves--;
      this.lent -= threads;
    }
  }
}
