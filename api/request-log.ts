import { randomUUID } from "node:crypto";
import type { NextFunction, Request, RequestHandler, Response } from "express";
import type { Logger } from "../shared/logger.js";
import { parseTrace, type Trace, traceFields } from "../shared/trace.js";
import type { HttpMetrics } from "./metrics.js";

declare global {
  namespace Express {
    interface Locals {
      requestId: string;
      trace?: Trace;
      /** The routes set this field and those below, for the request's line in the log. */
      owner?: string;
      route?: string;
      jobId?: string;
      batchId?: string;
      error?: unknown;
    }
  }
}

const USABLE_ID = /^[\w.:=-]{1,128}$/;
const PROBES = new Set(["/healthz", "/readyz", "/metrics"]);

/** Gives each request an id and one line in the log. Queries, bodies and most headers may hold secrets, and are left out. */
export function logRequests(logger: Logger, metrics: HttpMetrics): RequestHandler {
  return (req: Request, res: Response, next: NextFunction): void => {
    const startedAt = performance.now();
    const { method, path } = req;
    const given = req.get("x-request-id") ?? "";
    res.locals.requestId = USABLE_ID.test(given) ? given : randomUUID();
    res.set("X-Request-Id", res.locals.requestId);
    res.locals.trace = parseTrace(req.get("traceparent"), req.get("tracestate"));

    const log = (): void => {
      res.off("finish", log).off("close", log);
      const { requestId, trace, owner, route, jobId, batchId, error } = res.locals;
      const status = res.headersSent ? res.statusCode : undefined;
      const seconds = Math.round((performance.now() - startedAt) * 10) / 10_000;
      if (status) metrics.seconds.observe({ method, route: route ?? "other", status }, seconds);
      const level = error ? (status === 503 ? "warn" : "error") : PROBES.has(path) ? "debug" : "info";
      const line = { requestId, method, path: path.slice(0, 200), status, seconds, owner, jobId, batchId, err: error };
      logger[level]({ ...line, ...traceFields(trace) }, res.writableEnded ? "request" : "request cut off");
    };
    // A serverless adapter's response emits "finish" but never "close".
    res.on("finish", log).on("close", log);
    next();
  };
}
