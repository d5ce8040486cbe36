import { expect, test } from "vitest";
import { parseTrace } from "../../shared/trace.js";
import { SMALL_JOB, serveApi } from "../support/http.js";
import { runWorker } from "../support/processes.js";
import { startReceiver } from "../support/receiver.js";
import { TEST_ENV, useRedis } from "../support/redis.js";

const redis = useRedis();
const traceId = "4bf92f3577b34da6a3ce929d0e0e4736";
const traceparent = `00-${traceId}-00f067aa0ba902b7-01`;

test("a request's valid trace is in its line of the log, also if it is refused", async () => {
  const api = await serveApi({ ...redis.namespace().env, SITEQ_API_KEYS: "ann:a" });
  await api.as("a").post("/v1/jobs", SMALL_JOB, { traceparent, tracestate: "rojo=1, congo=t61" });
  await api.get("/v1/jobs", { traceparent });
  await api.as("a").get("/v1/jobs", { traceparent: "none", tracestate: "rojo=1" });
  const lines = api.log.map((line) => JSON.parse(line)).filter(({ msg }) => msg === "request");
  expect(lines.map((line) => [line.status, line.traceId, line.traceparent, line.tracestate])).toEqual([
    [202, traceId, traceparent, "rojo=1,congo=t61"],
    [401, traceId, traceparent, undefined],
    [200, undefined, undefined, undefined],
  ]);
});

test("jobs and batches keep the trace of their submit, for the worker's log and for webhooks", async () => {
  const namespace = redis.namespace();
  const [api, receiver] = [await serveApi({ ...TEST_ENV, ...namespace.env }), await startReceiver()];
  const request = { ...SMALL_JOB, webhook: { url: receiver.url } };
  await api.post("/v1/jobs", request, { traceparent, tracestate: "rojo=1" });
  await api.post("/v1/batches", { ...request, jobs: [{}] }, { traceparent, tracestate: "rojo=1" });
  const worker = runWorker({ ...namespace.env, SITEQ_LOG_LEVEL: "info" });
  for (const { headers } of await receiver.until(2))
    expect(headers).toMatchObject({ traceparent, tracestate: "rojo=1" });
  await worker.says(new RegExp(`(${traceId}.*Job completed[^]*){2}`));
});

test.each([
  undefined,
  traceparent.toUpperCase(),
  traceparent.replace("00", "ff"),
  traceparent.replace(traceId, "0".repeat(32)),
  `00-${traceId}-${"0".repeat(16)}-01`,
  `${traceparent}-more`,
  `${traceparent}, ${traceparent}`,
  traceparent.slice(0, -1),
])("the traceparent %s is ignored", (header) => {
  expect(parseTrace(header, "a=1")).toBeUndefined();
});

test("a later version is read as version 00", () => {
  expect(parseTrace(`${traceparent.replace("00", "cc")}-more`)).toEqual({ traceparent });
});

test("an invalid tracestate is left out, and a long one is cut between members", () => {
  const members = (count: number, value: string) => Array.from({ length: count }, (_, at) => `k${at}=${value}`).join();
  for (const state of ["A=1", "a", "a=b=c", "a=é", members(33, "1")]) {
    expect(parseTrace(traceparent, state)).toStrictEqual({ traceparent });
  }
  expect(parseTrace(traceparent, members(5, "x".repeat(200)))?.tracestate).toBe(members(2, "x".repeat(200)));
});
