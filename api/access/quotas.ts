/** One owner's limits on this API instance. The counts are in memory, because they protect only this process. */
import { describeLimit, type Limits } from "../../shared/limits.js";
import { retryLater } from "../problem.js";

export class Quota {
  private tokens: number;
  private refilledAt: number = performance.now();
  private bufferedBytes = 0;
  private readonly streams = new Set<AbortController>();

  constructor(private readonly limits: Limits) {
    this.tokens = limits.requestsPerSecond;
  }

  /** Counts a request against a token bucket that holds one second of requests. */
  takeRequest(): void {
    const rate = this.limits.requestsPerSecond;
    const now = performance.now();
    this.tokens = Math.min(rate, this.tokens + ((now - this.refilledAt) / 1000) * rate);
    this.refilledAt = now;
    if (this.tokens < 1) {
      throw retryLater(429, `The request rate is too high; ${describeLimit(this.limits, "requestsPerSecond")}`);
    }
    this.tokens--;
  }

  /** Counts `bytes` more for a body that has `held` bytes so far. An owner's only body in flight is never refused. */
  takeBytes(bytes: number, held: number): void {
    if (this.bufferedBytes > held && this.bufferedBytes + bytes > this.limits.bufferedBytes) {
      throw retryLater(
        429,
        `Too many bytes are being uploaded at once; ${describeLimit(this.limits, "bufferedBytes")}`,
      );
    }
    this.bufferedBytes += bytes;
  }

  returnBytes(bytes: number): void {
    this.bufferedBytes -= bytes;
  }

  /** The stream is counted until it is aborted. */
  takeStream(): AbortController {
    if (this.streams.size >= this.limits.openStreams) {
      throw retryLater(429, `There are too many open streams and waits; ${describeLimit(this.limits, "openStreams")}`);
    }
    const stream = new AbortController();
    this.streams.add(stream);
    stream.signal.addEventListener("abort", () => this.streams.delete(stream));
    return stream;
  }

  abortStreams(): void {
    for (const stream of this.streams) stream.abort();
  }
}
