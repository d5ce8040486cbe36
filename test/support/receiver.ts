import { EventEmitter, once } from "node:events";
import { createServer, type IncomingHttpHeaders, type RequestListener, type ServerResponse } from "node:http";
import { createServer as createSecureServer, type ServerOptions } from "node:https";
import type { AddressInfo } from "node:net";
import { text } from "node:stream/consumers";
import { Webhook } from "standardwebhooks";
import { onTestFinished } from "vitest";

export interface Received {
  path: string;
  headers: IncomingHttpHeaders;
  body: string;
  /** Checks the signature with the `standardwebhooks` package, and returns the payload. */
  verify(secret: string): { type: string; timestamp: string; data: Record<string, unknown> };
}

/** Call inside a test: a webhook receiver on loopback. `answer` gets each request's number, from 0. */
export async function startReceiver(
  answer: (response: ServerResponse, index: number, request: Received) => unknown = (response) => response.end(),
  tls?: ServerOptions,
) {
  const received: Received[] = [];
  const arrivals = new EventEmitter();
  const receive: RequestListener = async (request, response) => {
    const body = await text(request).catch(() => null);
    if (body === null) return;
    const { url = "", headers } = request;
    const verify = (secret: string) =>
      new Webhook(secret).verify(body, headers as Record<string, string>) as ReturnType<Received["verify"]>;
    const entry = { path: url, headers, body, verify };
    answer(response, received.push(entry) - 1, entry);
    arrivals.emit("request");
  };
  const server = tls ? createSecureServer(tls, receive) : createServer(receive);
  await once(server.listen(0, "127.0.0.1"), "listening");
  onTestFinished(() => server.close().closeAllConnections());
  const { port } = server.address() as AddressInfo;
  return {
    port,
    url: `${tls ? "https" : "http"}://127.0.0.1:${port}/hook`,
    received,
    /** Resolves with all requests once there are `count`. */
    async until(count: number) {
      while (received.length < count) await once(arrivals, "request");
      return received;
    },
  };
}
