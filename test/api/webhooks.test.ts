import { expect, test } from "vitest";
import { makeSecret } from "../../shared/webhook/target.js";
import { expectToMatchSchema, runWorker, SMALL_JOB, serveApi } from "../support/http.js";
import { startReceiver } from "../support/receiver.js";
import { useRedis } from "../support/redis.js";

const redis = useRedis();
const PAYLOAD_SCHEMA = ["webhooks", "ended", "post", "requestBody", "content", "application/json", "schema"];

/** Two API instances and a worker. Work goes in through one instance, and is read through the other. */
async function startService(allow = "loopback") {
  const env = {
    ...redis.namespace().env,
    SITEQ_WEBHOOK_ALLOW: allow,
    SITEQ_WEBHOOK_RETRY_SECONDS: "0.02",
    SITEQ_WEBHOOK_TIMEOUT_SECONDS: "2",
  };
  const [api, other] = [await serveApi(env), await serveApi(env), await runWorker(env)] as const;
  async function deliveries(path: string | undefined, count: number) {
    const read = async () => (await other.get(`${path}/deliveries`)).body.items;
    await expect.poll(async () => (await read()).length, { timeout: 60_000 }).toBeGreaterThanOrEqual(count);
    return read();
  }
  return { api, other, deliveries };
}

test("a webhook keeps its id and verifies through a 500, a time-out and a redirect, and can be sent again", async () => {
  const { api, other, deliveries } = await startService();
  const statuses = [500, null, 302, 200, 200];
  const receiver = await startReceiver((response, index) => {
    const status = statuses[index];
    if (status) response.writeHead(status, { location: "/elsewhere" }).end();
  });
  const { body: job, headers } = await api.post("/v1/jobs", { ...SMALL_JOB, webhook: { url: receiver.url } });
  expect(await deliveries(headers.location, 4)).toMatchObject([
    { attempt: 1, ok: false, statusCode: 500, nextAttemptAt: expect.any(String) },
    { attempt: 2, ok: false, statusCode: null, error: expect.stringContaining("timed out") },
    { attempt: 3, ok: false, statusCode: 302 },
    { attempt: 4, ok: true, nextAttemptAt: null },
  ]);
  expect(new Set(receiver.received.map(({ headers }) => headers["webhook-id"])).size).toBe(1);
  const page = (await other.get(`${headers.location}/deliveries?limit=3`)).body;
  expect((await other.get(`${headers.location}/deliveries?cursor=${page.next}`)).body.items).toMatchObject([
    { ok: true },
  ]);

  expect((await other.post(`${headers.location}/redeliver`)).status).toBe(202);
  for (const request of await receiver.until(5)) {
    const payload = request.verify(job.webhook.secret);
    expect(request.path).toBe("/hook");
    expect(request.body).not.toContain(job.webhook.secret);
    expect(payload).toMatchObject({
      type: "job.completed",
      data: { id: job.id, result: { objective: 9, assignment: null } },
    });
    expectToMatchSchema(payload, ...PAYLOAD_SCHEMA);
  }
  expect((await other.get("/metrics")).text).toContain('siteq_webhook_attempts_total{result="failed"} 3\n');
});

test("410 ends the attempts, and Retry-After puts the next one off", async () => {
  const { api, deliveries } = await startService();
  const firstAttempt = async (status: number) => {
    const { url } = await startReceiver((response) => response.writeHead(status, { "retry-after": "3600" }).end());
    const { headers } = await api.post("/v1/jobs", { ...SMALL_JOB, webhook: { url } });
    return (await deliveries(headers.location, 1))[0];
  };
  expect(await firstAttempt(410)).toMatchObject({ statusCode: 410, nextAttemptAt: null });
  const { at, nextAttemptAt } = await firstAttempt(429);
  expect(Date.parse(nextAttemptAt) - Date.parse(at)).toBeGreaterThanOrEqual(3_599_000);
});

test("a batch's webhook fires once, and its listed jobs' own are signed with the secret shown", async () => {
  const { api, deliveries } = await startService();
  const [forBatch, forJobs] = [await startReceiver(), await startReceiver()];
  const secret = makeSecret();
  const request = {
    ...SMALL_JOB,
    webhook: { url: forBatch.url, secret },
    jobs: [{}, { webhook: { url: forJobs.url } }],
  };
  const key = { "idempotency-key": "k" };
  const { body: batch, headers } = await api.post("/v1/batches", request, key);
  expect((await api.post("/v1/batches", request, key)).body.jobWebhookSecret).toBe(batch.jobWebhookSecret);

  expect((await forJobs.until(1))[0].verify(batch.jobWebhookSecret).data).toMatchObject({ batchId: batch.id });
  expect(await deliveries(headers.location, 1)).toHaveLength(1);
  const payloads = forBatch.received.map((received) => received.verify(secret));
  expect(payloads).toMatchObject([{ type: "batch.completed", data: { counts: { completed: 2 } } }]);
  expectToMatchSchema(payloads[0], ...PAYLOAD_SCHEMA);
});

test("loopback is refused at submit when it is spelled out, and at connect when a name resolves to it", async () => {
  const { api, deliveries } = await startService("");
  const receiver = await startReceiver();
  const spelled = await api.post("/v1/jobs", { ...SMALL_JOB, webhook: { url: receiver.url } });
  expect(spelled.body).toMatchObject({ status: 422, errors: [{ pointer: "/webhook/url" }] });
  const named = await api.post("/v1/jobs", { ...SMALL_JOB, webhook: { url: `http://localhost:${receiver.port}/` } });
  expect((await deliveries(named.headers.location, 1))[0].error).toContain("SITEQ_WEBHOOK_ALLOW");
  expect(receiver.received).toEqual([]);
});
