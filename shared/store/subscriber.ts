/**
 * One pub/sub connection for all listeners, opened for the first one. Messages can be lost, so a message only tells a
 * listener to read the state again, and after a reconnect every listener is called with `*`.
 */
import type { Client, Dialer } from "./dial.js";

export type Listener = (message: string) => void;

export const ANYTHING = "*";

/** An idle connection is pinged, because a dead one is only noticed while a command waits on it. */
const PING_MS = 5_000;

export class Subscriber {
  private client: Client | undefined;
  private pingTimer: NodeJS.Timeout | undefined;
  private closed: boolean = false;
  private readonly channels = new Map<string, Set<Listener>>();

  constructor(private readonly dialer: Dialer) {}

  /** Once this resolves, every later change reaches the listener. */
  async listen(channel: string, listener: Listener): Promise<void> {
    if (this.closed) return;
    this.client ??= this.open();
    this.channels.set(channel, (this.channels.get(channel) ?? new Set<Listener>()).add(listener));
    await this.client.subscribe(channel).catch(() => {});
  }

  unlisten(channel: string, listener: Listener): void {
    const listeners = this.channels.get(channel);
    if (!listeners?.delete(listener) || listeners.size > 0) return;
    this.channels.delete(channel);
    this.client?.unsubscribe(channel).catch(() => {});
  }

  /** Call it when Redis may have failed over, because this connection could still lead to the old primary. */
  reconnect(): void {
    if (this.client?.status === "ready") this.client.disconnect(true);
  }

  close(): void {
    this.closed = true;
    clearInterval(this.pingTimer);
    this.client?.disconnect();
  }

  private open(): Client {
    const client = this.dialer.listener();
    client.on("message", (channel: string, message: string) => this.tell(channel, message));
    client.on("ready", () => {
      for (const channel of this.channels.keys()) {
        client.subscribe(channel).then(
          () => this.tell(channel, ANYTHING),
          () => {},
        );
      }
    });
    this.pingTimer = setInterval(() => client.ping().catch(() => {}), PING_MS).unref();
    return client;
  }

  private tell(channel: string, message: string): void {
    for (const listener of this.channels.get(channel) ?? []) listener(message);
  }
}
