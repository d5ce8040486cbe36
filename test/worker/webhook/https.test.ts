import { readFileSync } from "node:fs";
import { expect, test } from "vitest";
import { makeCertificate } from "../../support/certificate.js";
import { SMALL_JOB, serveApi } from "../../support/http.js";
import { runWorker } from "../../support/processes.js";
import { startReceiver } from "../../support/receiver.js";
import { TEST_ENV, useRedis } from "../../support/redis.js";

const redis = useRedis();

test("a webhook goes over HTTPS, but only to a receiver whose certificate is trusted", async () => {
  const [trusted, unknown] = [makeCertificate(), makeCertificate()];
  const { env } = redis.namespace();
  const api = await serveApi({ ...TEST_ENV, ...env });
  runWorker({ ...env, NODE_EXTRA_CA_CERTS: trusted.certificate });

  async function deliverTo({ key, certificate }: typeof trusted) {
    const receiver = await startReceiver(undefined, { key: readFileSync(key), cert: readFileSync(certificate) });
    const { body: job } = await api.post("/v1/jobs", { ...SMALL_JOB, webhook: { url: receiver.url } });
    const firstAttempt = async () => (await api.get(`/v1/jobs/${job.id}/deliveries`)).body.items[0];
    await expect.poll(firstAttempt, { timeout: 60_000 }).toBeDefined();
    const payloads = receiver.received.map((request) => request.verify(job.webhook.secret));
    return { attempt: await firstAttempt(), payloads };
  }

  expect(await deliverTo(trusted)).toMatchObject({ attempt: { ok: true }, payloads: [{ type: "job.completed" }] });
  expect(await deliverTo(unknown)).toMatchObject({
    attempt: { ok: false, error: expect.stringContaining("certificate") },
    payloads: [],
  });
});
