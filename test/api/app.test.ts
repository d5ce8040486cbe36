import { once } from "node:events";
import type { AddressInfo } from "node:net";
import { Validator } from "@seriousme/openapi-schema-validator";
import express from "express";
import serverless from "serverless-http";
import { expect, onTestFinished, test } from "vitest";
import { createApp } from "../../api/app.js";
import { loadSettings } from "../../shared/settings.js";
import { runWorker, SMALL_JOB, serveApi, WAIT } from "../support/http.js";
import { useRedis } from "../support/redis.js";

const redis = useRedis();

// The client of support/http.ts holds every response of every test against this document.
test("the OpenAPI document is valid 3.1, and its examples are accepted", async () => {
  const api = await serveApi(redis.namespace().env);
  const { body: document } = await api.get("/openapi.json");
  expect(document.openapi).toBe("3.1.0");
  expect(await new Validator().validate(structuredClone(document))).toEqual({ valid: true });
  for (const path of ["/v1/jobs", "/v1/batches", "/v1/datasets"]) {
    const { example } = document.paths[path].post.requestBody.content["application/json"];
    expect((await api.post(path, example)).status).toBeLessThan(300);
  }
});

test("it runs as a function handler, with a new app for each call", async () => {
  const env = { ...redis.namespace().env, SITEQ_API_KEYS: "ann:secret", SITEQ_LOG_LEVEL: "silent" };
  async function invoke(
    method: string,
    rawPath: string,
    { body = undefined as unknown, headers = {}, query = "" } = {},
  ) {
    const app = createApp({ settings: loadSettings(env) });
    const event = {
      version: "2.0",
      rawPath,
      rawQueryString: query,
      headers: { host: "api.example", authorization: "Bearer secret", "content-type": "application/json", ...headers },
      requestContext: { requestId: "r1", http: { method, path: rawPath, sourceIp: "192.0.2.1" } },
      body: body === undefined ? undefined : btoa(JSON.stringify(body)),
      isBase64Encoded: true,
    };
    return (await serverless(app)(event, {}).finally(() => app.close())) as { statusCode: number; body: string };
  }

  const submitted = await invoke("POST", "/v1/batches", { body: { ...SMALL_JOB, jobs: Array(600).fill({}) } });
  expect(submitted.statusCode).toBe(202);
  const batch = `/v1/batches/${JSON.parse(submitted.body).id}`;
  await invoke("POST", `${batch}/cancel`);
  expect((await invoke("GET", `${batch}/results`, { query: "format=csv" })).body.match(/cancelled/g)).toHaveLength(600);
  expect((await invoke("GET", `${batch}/events`)).body).toContain("event: done");
  expect((await invoke("POST", "/v1/jobs", { body: {} })).statusCode).toBe(422);

  await runWorker(env);
  const solved = await invoke("POST", "/v1/jobs", { body: SMALL_JOB, headers: WAIT });
  expect(JSON.parse(solved.body).result).toMatchObject({ outcome: "optimal", objective: 9 });
});

test("it can be mounted under a path of another app", async () => {
  const { app } = await serveApi(redis.namespace().env);
  const server = express().use("/siteq", app).listen(0, "127.0.0.1");
  await once(server, "listening");
  onTestFinished(() => server.close().closeAllConnections());
  const origin = `http://127.0.0.1:${(server.address() as AddressInfo).port}`;
  const init = { method: "POST", headers: { "content-type": "application/json" }, body: JSON.stringify(SMALL_JOB) };
  const location = (await fetch(`${origin}/siteq/v1/jobs`, init)).headers.get("location");
  expect((await fetch(origin + location)).status).toBe(200);
});
