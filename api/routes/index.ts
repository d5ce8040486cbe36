import * as z from "zod";
import type { OpenRoute, Route } from "../route.js";
import { batchRequestRoute } from "./batch-requests.js";
import { batchRoutes } from "./batches.js";
import { datasetRoutes } from "./datasets.js";
import { jobRoutes } from "./jobs.js";
import { probeRoutes, queueRoute, usageRoute } from "./service.js";

export const ownedRoutes: Route[] = [
  ...jobRoutes,
  ...batchRoutes,
  batchRequestRoute,
  ...datasetRoutes,
  queueRoute,
  usageRoute,
];

let document: object | undefined;

export const openRoutes: OpenRoute[] = [
  ...probeRoutes,
  {
    method: "get",
    path: "/openapi.json",
    name: "getOpenApi",
    summary: "Get this document",
    responses: { 200: ["OpenAPI 3.1", z.looseObject({ openapi: z.string() })] },
    async handle({ res }): Promise<void> {
      document ??= (await import("../openapi.js")).buildDocument(openRoutes, ownedRoutes);
      res.json(document);
    },
  },
];
