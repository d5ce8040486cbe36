/** The API on a port. */
import { once } from "node:events";
import { createServer } from "node:http";
import type { AddressInfo } from "node:net";
import { createApp } from "../api/app.js";
import type { Logger } from "../shared/logger.js";
import type { Settings } from "../shared/settings.js";
import { systemError } from "./files.js";

export interface Address {
  host: string;
  /** 0 takes any free port. */
  port: number;
}

export interface RunningApi {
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

export async function listen({ host, port }: Address, settings: Settings, logger: Logger): Promise<RunningApi> {
  const app = createApp({ settings, logger });
  const server = createServer({ keepAliveTimeout: KEEP_ALIVE_MS }, app);
  try {
    await once(server.listen({ host, port, backlog: BACKLOG }), "listening");
  } catch (error) {
    await app.close();
    throw systemError(`Cannot listen on --host ${host} --port ${port}`, error);
  }
  const bound = server.address() as AddressInfo;
  return {
    url: `http://${bound.family === "IPv6" ? `[${bound.address}]` : bound.address}:${bound.port}`,
    async stop(): Promise<void> {
      const closed = once(server.close(), "close");
      // Node closes only the connections that are idle when `close` is called.
      const idleCloser = setInterval(() => server.closeIdleConnections(), IDLE_CHECK_MS);
      const deadline = setTimeout(() => server.closeAllConnections(), DRAIN_MS);
      await Promise.all([app.close(), closed]);
      clearInterval(idleCloser);
      clearTimeout(deadline);
    },
  };
}
