/**
 * Keeps the leases of a worker's open deliveries. One whose lease cannot be renewed is stopped before that lapses, so
 * that no other worker sends its message at the same time.
 */
import type { MessageClaim, WebhookQueue } from "../../shared/store/webhooks.js";

const RENEWALS_A_LEASE = 5;
/** The part of a lease that a delivery may use. The rest allows for a timer that is late. */
const USABLE = 0.9;

interface Lease {
  stop: AbortController;
  timer?: NodeJS.Timeout;
}

export class Leases {
  private readonly held = new Map<string, Lease>();
  private renewals: NodeJS.Timeout | undefined;

  /** The abort of `giveUp` stops every delivery. */
  constructor(
    private readonly queue: WebhookQueue,
    private readonly giveUp: AbortSignal,
  ) {
    giveUp.addEventListener("abort", () => {
      for (const { stop } of this.held.values()) stop.abort();
    });
  }

  /** Renews the claim's lease while `task` runs. Its signal aborts when the message must no longer be sent. */
  async hold<Value>({ token, askedAt }: MessageClaim, task: (signal: AbortSignal) => Promise<Value>): Promise<Value> {
    const lease: Lease = { stop: new AbortController() };
    if (this.giveUp.aborted) lease.stop.abort();
    if (this.held.size === 0) {
      this.renewals = setInterval(() => void this.renew(), this.queue.leaseMs / RENEWALS_A_LEASE).unref();
    }
    this.held.set(token, lease);
    this.extend(lease, askedAt);
    try {
      return await task(lease.stop.signal);
    } finally {
      clearTimeout(lease.timer);
      this.held.delete(token);
      if (this.held.size === 0) clearInterval(this.renewals);
    }
  }

  private extend(lease: Lease, askedAt: number): void {
    clearTimeout(lease.timer);
    const leftMs = askedAt + this.queue.leaseMs * USABLE - performance.now();
    if (leftMs > 0) lease.timer = setTimeout(() => lease.stop.abort(), leftMs).unref();
    else lease.stop.abort();
  }

  private async renew(): Promise<void> {
    const [tokens, askedAt] = [[...this.held.keys()], performance.now()];
    const lost = await this.queue.renew(tokens).catch(() => null);
    if (!lost) return;
    for (const token of tokens) {
      const lease = this.held.get(token);
      if (lost.includes(token)) lease?.stop.abort();
      else if (lease) this.extend(lease, askedAt);
    }
  }
}
