/** The state of the service as a whole. */
import * as z from "zod";
import { VERSION } from "../../shared/package.js";
import { queueSchema } from "../../shared/schema/queue.js";
import { usageSchema } from "../../shared/schema/usage.js";
import { formatStoreMetrics } from "../metrics.js";
import { type OpenRoute, type Route, route } from "../route.js";

const healthSchema = z.object({ status: z.literal("ok"), version: z.string() }).meta({ id: "Health" });
const HEALTHY: z.infer<typeof healthSchema> = { status: "ok", version: VERSION };

export const queueRoute: Route = route({
  method: "get",
  path: "/v1/queue",
  name: "getQueue",
  summary: "Get the queue's depth and its workers",
  responses: { 200: ["Counts over all owners", queueSchema] },
  async handle({ store, res }): Promise<void> {
    res.json(await store.getQueue());
  },
});

export const usageRoute: Route = route({
  method: "get",
  path: "/v1/usage",
  name: "getUsage",
  summary: "Get what you have used, and your limits",
  responses: { 200: ["The figures of the key's owner", usageSchema] },
  async handle({ store, owner, res }): Promise<void> {
    res.json(await store.getUsage(owner));
  },
});

export const probeRoutes: OpenRoute[] = [
  {
    method: "get",
    path: "/healthz",
    name: "getHealth",
    summary: "Check that the process is alive",
    responses: { 200: ["Alive", healthSchema] },
    async handle({ res }): Promise<void> {
      res.json(HEALTHY);
    },
  },
  {
    method: "get",
    path: "/readyz",
    name: "getReadiness",
    summary: "Check that Redis is reachable",
    responses: { 200: ["Ready", healthSchema] },
    async handle({ store, res }): Promise<void> {
      await store.ping();
      res.json(HEALTHY);
    },
  },
  {
    method: "get",
    path: "/metrics",
    name: "getMetrics",
    summary: "Get Prometheus metrics",
    responses: { 200: ["Totals over all owners", { "text/plain": z.string() }] },
    async handle({ store, httpMetrics: { registry }, res }): Promise<void> {
      const [queue, totals, http] = await Promise.all([store.getQueue(), store.getMetrics(), registry.metrics()]);
      res.type(registry.contentType).send(`${await formatStoreMetrics(queue, totals)}\n${http}`);
    },
  },
];
