/**
 * One connection for all listeners, opened when the first one comes. A message is only a hint to look again: one can
 * be missed, so listeners are also called with `*` after a reconnect. Any node of a Cluster hears all messages.
 */
import { type Client, dial } from "./dial.js";

export type Listener = (message: string) => void;

export const ANYTHING = "*";

/** Gives an idle connection something to be silent about. */
const PING_MS = 5_000;

export class Subscriber {
  private client: Client | undefined;
  private pingTimer: NodeJS.Timeout | undefined;
  private closed: boolean = false;
  private readonly channels = new Map<string, Set<Listener>>();

  constructor(private readonly url: string) {}

  /** A read that is sent after this resolves misses nothing. */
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

  close(): void {
    this.closed = true;
    clearInterval(this.pingTimer);
    this.client?.disconnect();
  }

  private open(): Client {
    const client = dial(this.url);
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
