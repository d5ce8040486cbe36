import express, { type Express } from "express";
import { createLogger, type Logger } from "../shared/logger.js";
import { loadSettings, type Settings } from "../shared/settings.js";
import { Store } from "../shared/store/index.js";
import { allowOrigins } from "./access/cors.js";
import { refuseForeignPages } from "./access/keyless.js";
import { Quotas } from "./access/quotas.js";
import { discardBody } from "./body/discard.js";
import { HttpMetrics } from "./metrics.js";
import { Children } from "./offload/children.js";
import { pagesRouter } from "./pages.js";
import { HttpError, sendProblem } from "./problem.js";
import { logRequests } from "./request-log.js";
import { buildRouter, type Services } from "./route.js";
import { openRoutes, ownedRoutes } from "./routes/index.js";

export interface AppOptions {
  /** Default: read from the environment. */
  settings?: Settings;
  /** A pino logger. Default: JSON lines on standard error. */
  logger?: Logger;
}

export interface App extends Express {
  /** Ends open streams and waits, and disconnects from Redis. */
  close(): Promise<void>;
}

/** The API as an Express app. All state is in Redis and nothing runs between requests, so it can be a function handler. */
export function createApp({ settings = loadSettings(), logger = createLogger(settings) }: AppOptions = {}): App {
  // This may refuse the settings, so it comes before any connection is made.
  const cors = settings.corsOrigins.length > 0 && allowOrigins(settings);
  const services: Services = {
    settings,
    store: new Store(settings, logger),
    children: new Children(settings.limits),
    httpMetrics: new HttpMetrics(),
    quotas: new Quotas(settings),
  };
  const app = express().disable("x-powered-by").disable("etag");
  app.use(logRequests(logger, services.httpMetrics));
  if (settings.apiKeys.length === 0) app.use(refuseForeignPages(settings.allowedHosts));
  if (cors) app.use("/v1", cors);
  app.use(buildRouter(openRoutes, ownedRoutes, services));
  app.use(pagesRouter(settings.tiles));
  app.use(() => {
    throw new HttpError(404, "There is no such route. They are listed at /docs.");
  });
  app.use(discardBody, sendProblem);
  return Object.assign(app, {
    async close(): Promise<void> {
      services.quotas.abortStreams();
      services.children.close();
      await services.store.close();
    },
  });
}
