/** A route is declared once, and both the Express router and the OpenAPI document are made from the declaration. */
import express, { type Request, type Response, type Router } from "express";
import * as z from "zod";
import type { Settings } from "../shared/settings.js";
import type { Store } from "../shared/store/index.js";
import type { Trace } from "../shared/trace.js";
import { parseShape } from "../shared/validate/index.js";
import { authenticator } from "./access/keys.js";
import type { Quota, Quotas } from "./access/quotas.js";
import type { HttpMetrics } from "./metrics.js";
import type { Children } from "./offload/children.js";
import { Offloader } from "./offload/offloader.js";
import { HttpError } from "./problem.js";
import { whenGone } from "./streams/gone.js";

export interface Services {
  settings: Settings;
  store: Store;
  children: Children;
  httpMetrics: HttpMetrics;
  quotas: Quotas;
}

export interface OpenCall extends Services {
  req: Request;
  res: Response;
}

export interface Call<Query = unknown> extends OpenCall {
  owner: string;
  quota: Quota;
  offloader: Offloader;
  /** It is aborted if the client goes before it has its answer. */
  gone: AbortSignal;
  /** The request's trace, if it has a valid one. */
  trace: Trace | undefined;
  /** The path's `{id}`, if it has one. */
  id: string;
  query: Query;
}

/** A JSON body's schema, or a schema for each media type. */
export type Content = z.ZodType | Record<string, z.ZodType>;

export interface Operation {
  method: "get" | "post" | "delete";
  /** As OpenAPI writes it: `/v1/jobs/{id}`. */
  path: string;
  name: string;
  summary: string;
  query?: z.ZodObject;
  headers?: z.ZodObject;
  body?: Content;
  responses: Record<number, [description: string, content?: Content]>;
}

/** A route that needs a key, and reaches only the work of that key's owner. */
export interface Route<Query extends z.ZodObject = z.ZodObject> extends Operation {
  query?: Query;
  handle(call: Call<z.output<Query>>): Promise<void>;
}

/** A route that needs no key, as it shows nobody's work. */
export interface OpenRoute extends Operation {
  handle(call: OpenCall): Promise<void>;
}

const NO_QUERY = z.strictObject({});

/** Gives `handle` the type of its query. */
export function route<Query extends z.ZodObject>(declared: Route<Query>): Route {
  return declared;
}

export function buildRouter(openRoutes: OpenRoute[], ownedRoutes: Route[], services: Services): Router {
  const router = express.Router();
  const authenticate = authenticator(services.settings.apiKeys);
  const methodsAt = new Map<string, string[]>();

  function add({ method, path }: Operation, handle: (call: OpenCall) => Promise<void>): void {
    const pattern = path.replace("{id}", ":id");
    methodsAt.set(pattern, [...(methodsAt.get(pattern) ?? []), method.toUpperCase()]);
    router[method](pattern, (req: Request, res: Response) => {
      res.locals.route = path;
      res.set({
        "Cache-Control": "no-store",
        "X-Content-Type-Options": "nosniff",
        "Content-Security-Policy": "default-src 'none'; style-src 'unsafe-inline'; sandbox",
      });
      return handle({ ...services, req, res });
    });
  }

  for (const open of openRoutes) add(open, open.handle);
  for (const owned of ownedRoutes) {
    add(owned, (call) => {
      const { req, res, quotas, children, settings } = call;
      const owner = authenticate(req.get("authorization"));
      const id = String(req.params.id ?? "");
      res.locals.owner = owner;
      if (owned.path.startsWith("/v1/jobs/")) res.locals.jobId = id.slice(0, 100);
      if (owned.path.startsWith("/v1/batches/")) res.locals.batchId = id.slice(0, 100);
      const quota = quotas.of(owner);
      quota.takeRequest();
      const query = parseShape(owned.query ?? NO_QUERY, { ...req.query }, ["query"]);
      const gone = whenGone(req, res);
      const offloader = new Offloader(children, settings.limits, quota, gone);
      return owned.handle({ ...call, owner, quota, offloader, gone, trace: res.locals.trace, id, query });
    });
  }
  for (const [pattern, methods] of methodsAt) {
    router.all(pattern, (req: Request) => {
      throw new HttpError(405, `This path takes ${methods.join(" and ")}, not ${req.method}.`, {
        Allow: methods.join(", "),
      });
    });
  }
  return router;
}
