import { once } from "node:events";
import { createServer, request as forward } from "node:http";
import { buffer } from "node:stream/consumers";
import { expect, onTestFinished, test } from "vitest";
import { SiteqClient } from "../../client/client.js";
import { ENDLESS_JOB, runWorker, SMALL_JOB, serveApi } from "../support/http.js";
import { useRedis } from "../support/redis.js";
import { startStack } from "../support/stack.js";
import { until } from "../support/store.js";

const redis = useRedis();

/** It passes an answer on only when it is whole. It does not tell the service when a client has gone. With `cuts`, it answers a stream with 504. */
async function bufferingGateway(target: string, cuts: boolean) {
  const server = createServer((incoming, outgoing) => {
    if (cuts && incoming.url.endsWith("/events")) return outgoing.writeHead(504).end();
    const upstream = forward(target + incoming.url, { method: incoming.method, headers: incoming.headers }, (answer) =>
      buffer(answer).then(
        (body) => outgoing.writeHead(answer.statusCode, answer.headers).end(body),
        () => outgoing.destroy(),
      ),
    );
    incoming.pipe(upstream).on("error", () => outgoing.destroy());
  });
  await once(server.listen(0, "127.0.0.1"), "listening");
  onTestFinished(() => server.close().closeAllConnections());
  return new SiteqClient({ url: `http://127.0.0.1:${server.address().port}` });
}

test("behind a gateway that buffers, a job's events come by long polling", async () => {
  const { env } = redis.namespace();
  const api = await serveApi(env);
  await runWorker(env);
  const client = await bufferingGateway(api.url, false);
  const { id } = await client.submit(ENDLESS_JOB);
  const seen = [];
  for await (const { type, data } of client.events(id)) {
    if (type === "progress") {
      // The stream that was given up ends by itself, while the job still runs.
      await until(() => api.log.some((line) => line.includes('/events","status":200')));
      await client.cancel(id);
    }
    seen.push(type === "progress" ? type : `${type} ${data.status}`);
  }
  expect(seen.join()).toMatch(/^(status queued,)?status running,progress,done cancelled$/);
});

test("a stream that gets through is resumed with no limit, and with no retry", async () => {
  const api = await serveApi(redis.namespace().env);
  const asked = [];
  api.server.on("request", ({ url, headers }) => url.endsWith("/events") && asked.push(headers.prefer));
  const retries = [];
  const client = new SiteqClient({ url: api.url, onRetry: (error) => retries.push(error) });
  const { id } = await client.submit(SMALL_JOB);
  const events = client.events(id);
  await events.next();
  const next = events.next();
  await until(() => asked.length === 2);
  await client.cancel(id);
  expect([(await next).value.type, asked, retries]).toEqual(["done", ["duration=4", undefined], []]);
});

test.each([
  ["wrong", 401],
  ["a", 413],
])("15 MB with the key %s get their refusal at the first try", async (apiKey, status) => {
  const { url } = await serveApi({ ...redis.namespace().env, SITEQ_API_KEYS: "ann:a", SITEQ_MAX_BODY_BYTES: "1000" });
  const client = new SiteqClient({ url, apiKey, retrySeconds: 0 });
  await expect(client.uploadDataset(new Uint8Array(15e6))).rejects.toMatchObject({ status });
});

test("behind a gateway that cuts streams, so do a batch's", async () => {
  const { url, addWorker } = await startStack(redis.namespace(), { workers: 0 });
  const client = await bufferingGateway(url, true);
  const events = client.batchEvents((await client.submitBatch({ ...SMALL_JOB, jobs: [{}, {}] })).id);
  expect((await events.next()).value).toMatchObject({ type: "status", data: { status: "queued" } });
  await addWorker();
  let last: unknown;
  for await (const event of events) last = event;
  expect(last).toMatchObject({ type: "done", data: { counts: { completed: 2 } } });
});
