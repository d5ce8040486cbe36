/** An HTTP server on a port. */
import { once } from "node:events";
import { createServer, type RequestListener } from "node:http";
import type { AddressInfo } from "node:net";
import { InputError } from "../shared/errors.js";

export const DEFAULT_DATA_DIR = ".siteq";
/** In the data folder. */
export const BLOB_FOLDER = "blobs";

export interface Address {
  host: string;
  /** 0 takes any free port. */
  port: number;
}

export interface RunningServer {
  url: string;
  stop(): Promise<void>;
}

/** Enough for thousands of subscribers that connect at once. */
const BACKLOG = 4096;
/** Longer than a load balancer's usual 60 s, so that it never reuses a connection just as it closes. */
const KEEP_ALIVE_MS = 75_000;
/** How long requests in flight have to finish at shutdown. */
const DRAIN_MS = 5000;
const IDLE_CHECK_MS = 20;

/** Hosting platforms name the port in `PORT`. */
export function defaultPort(): number {
  const text = process.env.PORT?.trim() || "8080";
  if (/^\d+$/.test(text) && Number(text) <= 65_535) return Number(text);
  throw new InputError("PORT must be a whole number from 0 to 65535. Change it, or pass --port.");
}

export async function serve(listener: RequestListener, { host, port }: Address): Promise<RunningServer> {
  const server = createServer({ keepAliveTimeout: KEEP_ALIVE_MS }, listener);
  try {
    await once(server.listen({ host, port, backlog: BACKLOG }), "listening");
  } catch (error) {
    const { systemError } = await import("./files.js");
    throw systemError(`Cannot listen on --host ${host} --port ${port}`, error);
  }
  const bound = server.address() as AddressInfo;
  return {
    url: `http://${bound.family === "IPv6" ? `[${bound.address}]` : bound.address}:${bound.port}`,
    async stop(): Promise<void> {
      // Node closes only the connections that are idle when `close` is called.
      const idleCloser = setInterval(() => server.closeIdleConnections(), IDLE_CHECK_MS);
      const deadline = setTimeout(() => server.closeAllConnections(), DRAIN_MS);
      await once(server.close(), "close");
      clearInterval(idleCloser);
      clearTimeout(deadline);
    },
  };
}
