/** What a worker serves on its port. */
import express, { type Express } from "express";
import { authenticator } from "../api/access/keys.js";
import { HttpError, sendProblem } from "../api/problem.js";
import type { Logger } from "../shared/logger.js";
import { VERSION } from "../shared/package.js";
import type { WorkerSummary } from "../worker/worker.js";

export interface ServedWorker {
  /** Why it cannot take jobs, or `null` if it can. */
  fault(): Promise<string | null>;
  /** Present if it works only on request. */
  work?(): Promise<WorkerSummary>;
}

export function workerRoutes(worker: ServedWorker, secret: string | null, logger: Logger): Express {
  const app = express().disable("x-powered-by").disable("etag");
  const authenticate = authenticator(secret ? [{ owner: "wake", secret }] : []);
  app.get("/healthz", async (_, res) => {
    const fault = await worker.fault();
    if (fault) throw new HttpError(503, `This worker cannot take jobs: ${fault}`);
    res.json({ status: "ok", version: VERSION });
  });
  app.post("/work", async (req, res, next) => {
    if (!worker.work) return next();
    try {
      authenticate(req.get("authorization"));
    } catch {
      logger.warn("A request for work was refused, because it lacks the right SITEQ_WAKE_SECRET");
      throw new HttpError(401, "Send SITEQ_WAKE_SECRET as Authorization: Bearer SECRET.", {
        "WWW-Authenticate": "Bearer",
      });
    }
    req.resume();
    const summary = await worker.work();
    if (summary.backlog === null) throw new HttpError(503, "Redis cannot be reached.");
    res.json(summary);
  });
  app.use(() => {
    throw new HttpError(404, "A worker serves GET /healthz, and with --on-request POST /work.");
  });
  return app.use(sendProblem);
}
