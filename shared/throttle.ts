/**
 * Spaces out a repeated action, such as a report of progress. It sets no timer, so it also works in code that never
 * yields to the event loop.
 */
export class Throttle {
  private dueAt: number = -Infinity;

  /** A slow action is spaced further apart than `intervalMs`, so that it takes at most `maxTimeFraction` of the time. */
  constructor(
    private readonly intervalMs: number,
    private readonly maxTimeFraction: number = 1,
  ) {}

  /** The milliseconds until the action is due again. It is 0 before the first run. */
  get waitMs(): number {
    return Math.max(0, this.dueAt - performance.now());
  }

  /** Runs the action now, whether or not it is due. Of an async action, only the part before its first await is timed. */
  run<Value>(action: () => Value): Value {
    const startedAt = performance.now();
    try {
      return action();
    } finally {
      this.dueAt = startedAt + Math.max(this.intervalMs, (performance.now() - startedAt) / this.maxTimeFraction);
    }
  }

  runIfDue<Value>(action: () => Value): Value | undefined {
    return this.waitMs === 0 ? this.run(action) : undefined;
  }
}
