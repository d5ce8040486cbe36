import { EventEmitter, on, once } from "node:events";
import { request as httpRequest, type IncomingMessage } from "node:http";
import type { AddressInfo } from "node:net";
import { text as readText } from "node:stream/consumers";
import { Ajv2020 } from "ajv/dist/2020.js";
import addFormats from "ajv-formats";
import { createParser } from "eventsource-parser";
import { expect, onTestFinished } from "vitest";
import { createApp } from "../../api/app.js";
import { buildDocument } from "../../api/openapi.js";
import { openRoutes, ownedRoutes } from "../../api/routes/index.js";
import { createLogger } from "../../shared/logger.js";
import { type Environment, loadSettings } from "../../shared/settings.js";
import { startWorker } from "../../worker/worker.js";

/** The contract's example. Its optimum is 9: two centers, and the far point an outlier. */
export const SMALL_JOB = {
  data: {
    points: [
      [0, 0],
      [1, 0],
      [9, 9],
      [9, 8],
      [40, 40],
    ],
  },
  model: { maxCenters: 2, openingCost: 1, capacity: 3, outlierPenalty: 5 },
};

/** Finds solutions at once, and runs until it is cancelled. */
export const ENDLESS_JOB = {
  data: { points: Array.from({ length: 60 }, (_, index) => [(index * 37) % 101, (index * index * 53) % 103]) },
  model: { maxCenters: 6, openingCost: 30, capacity: 11, outlierPenalty: 40 },
  solver: { branchPriority: ["x", "y", "z"], cuts: [], gap: 0, timeLimit: 600 },
};

export const WAIT = { prefer: "wait=100" };

const document = JSON.parse(JSON.stringify(buildDocument(openRoutes, ownedRoutes)));
const ajv = new Ajv2020({ strict: false }).addSchema(document, "api");
addFormats.default(ajv);

/** `path` leads to a schema within the OpenAPI document. */
export function expectToMatchSchema(value: unknown, ...path: string[]) {
  const validate = ajv.getSchema(
    `api#/${path.map((step) => encodeURIComponent(step.replaceAll("/", "~1"))).join("/")}`,
  );
  expect(validate, `${path.join(" ")} is not documented`).toBeDefined();
  expect(validate?.(value), `${path.join(" ")}: ${ajv.errorsText(validate?.errors)}`).toBe(true);
}

function expectDocumented(method: string, url: string, status: number, type: string, body: unknown) {
  const [path] = url.split("?");
  const template = path.replace(/^(\/v1\/\w+\/)[^/]+/, "$1{id}");
  if (status >= 400) expectToMatchSchema(body, "components", "responses", "Problem", "content", type, "schema");
  else if (status === 204) expect(document.paths[template][method].responses).toHaveProperty("204");
  else if (template in document.paths) {
    expectToMatchSchema(body, "paths", template, method, "responses", String(status), "content", type, "schema");
  }
}

type Headers = Record<string, string>;
type Message = { id: string; type: string; data: ReturnType<typeof JSON.parse> };

/** A client that checks every response against the OpenAPI document. A string or a Buffer is sent as it is. */
export function httpClient(url: string, defaults: Headers = {}) {
  async function send(method: string, path: string, body?: unknown, headers: Headers = {}) {
    const payload = typeof body === "string" || Buffer.isBuffer(body) ? body : JSON.stringify(body);
    const request = httpRequest(url, {
      method,
      path,
      headers: { ...(payload !== undefined && { "content-type": "application/json" }), ...defaults, ...headers },
    });
    const [response]: IncomingMessage[] = await once(request.end(payload), "response");
    const text = await readText(response);
    const status = response.statusCode ?? 0;
    const [type] = (response.headers["content-type"] ?? "").split(";");
    const isLines = type.endsWith("ndjson");
    const parse = () => (isLines ? (text.match(/.+\n/g)?.map((line) => JSON.parse(line)) ?? []) : JSON.parse(text));
    const parsed = type.endsWith("json") ? parse() : text;
    for (const value of isLines ? parsed : [parsed]) expectDocumented(method, path, status, type, value);
    return { status, type, headers: response.headers, body: parsed, text };
  }

  /** Resolves when the stream's head has come. */
  async function events(path: string, headers: Headers = {}) {
    const request = httpRequest(url + path, { headers: { ...defaults, ...headers } }).end();
    const [response]: IncomingMessage[] = await once(request, "response");
    expect(response.statusCode).toBe(200);
    const news = new EventEmitter();
    const arrivals = on(news, "event", { close: ["close"] });
    const parser = createParser({
      onEvent: ({ id, event, data }) => news.emit("event", { id, type: event, data: JSON.parse(data) }),
      onComment: () => news.emit("comment"),
    });
    response.setEncoding("utf8").on("data", parser.feed);
    response.on("close", () => news.emit("close"));
    const next = async (): Promise<Message | undefined> => (await arrivals.next()).value?.[0];
    /** The events up to the first that `isLast`, or up to the end of the stream. */
    async function until(isLast: (event: Message) => unknown = () => false) {
      const seen: Message[] = [];
      for (let event = await next(); event; event = await next()) {
        seen.push(event);
        if (isLast(event)) break;
      }
      return seen;
    }
    return { next, until, heartbeat: () => once(news, "comment"), close: () => request.destroy() };
  }

  return {
    url,
    send,
    events,
    get: (path: string, headers?: Headers) => send("get", path, undefined, headers),
    post: (path: string, body?: unknown, headers?: Headers) => send("post", path, body, headers),
    delete: (path: string) => send("delete", path),
    as: (key: string) => httpClient(url, { authorization: `Bearer ${key}` }),
  };
}

function loggerInto(lines: string[]) {
  return createLogger({ logLevel: "debug" }, { write: (line) => lines.push(line) });
}

/** Call inside a test: the API in this process, on a loopback port. */
export async function serveApi(env: Environment) {
  const log: string[] = [];
  const app = createApp({ settings: loadSettings(env), logger: loggerInto(log) });
  const server = app.listen(0, "127.0.0.1", 4096);
  await once(server, "listening");
  onTestFinished(async () => {
    await app.close();
    server.close().closeAllConnections();
  });
  return { ...httpClient(`http://127.0.0.1:${(server.address() as AddressInfo).port}`), app, server, log };
}

/** Call inside a test: a worker in this process, with one solver slot. */
export async function runWorker(env: Environment) {
  const log: string[] = [];
  const worker = await startWorker({ settings: loadSettings(env), logger: loggerInto(log), concurrency: 1 });
  onTestFinished(() => worker.stop());
  return { log };
}
