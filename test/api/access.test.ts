import { expect, test } from "vitest";
import { checkBinding } from "../../api/access/keyless.js";
import { ownedRoutes } from "../../api/routes/index.js";
import { SMALL_JOB, serveApi } from "../support/http.js";
import { useRedis } from "../support/redis.js";

const redis = useRedis();
const KEYS = { SITEQ_API_KEYS: "ann:ann-secret,ann:ann-spare,bob:bob-secret" };
const webhook = { url: "https://receiver.invalid/" };

test("every route under /v1 needs a valid key, and the probes and pages need none", async () => {
  const api = await serveApi({ ...redis.namespace().env, ...KEYS });
  const wrong = ["", "Bearer", "Bearer ann-secre", "Bearer ann-secret2", "Bearer ann:ann-secret", "Basic ann-secret"];
  const documented = Object.keys((await api.get("/openapi.json")).body.paths).filter((path) => path.startsWith("/v1"));
  expect(new Set(ownedRoutes.map(({ path }) => path))).toEqual(new Set(documented));
  for (const { method, path } of ownedRoutes) {
    for (const authorization of wrong) {
      const answer = await api.send(method, path.replace("{id}", "x"), undefined, { authorization });
      expect(answer, path).toMatchObject({ status: 401, headers: { "www-authenticate": 'Bearer realm="siteq"' } });
    }
  }
  for (const path of ["/healthz", "/readyz", "/metrics", "/", "/docs"])
    expect((await api.get(path)).status).not.toBe(401);
});

test("on every route, another owner's work looks as if it did not exist", async () => {
  const api = await serveApi({ ...redis.namespace().env, ...KEYS });
  const [ann, bob] = [api.as("ann-secret"), api.as("bob-secret")];
  const key = { "idempotency-key": "same" };
  const batch = (await ann.post("/v1/batches", { ...SMALL_JOB, webhook, jobs: [{}] })).body.id;
  const job = (await ann.post("/v1/jobs", { ...SMALL_JOB, webhook }, key)).body.id;
  const dataset = (await ann.post("/v1/datasets", SMALL_JOB.data)).body.id;
  const member = (await ann.get(`/v1/batches/${batch}/results`)).body.items[0].jobId;
  const ids: Record<string, string[]> = { jobs: [job, member], batches: [batch], datasets: [dataset] };

  const tryEverything = async () => {
    for (const { method, path } of ownedRoutes.filter(({ path }) => path.includes("{id}"))) {
      for (const id of ids[path.split("/")[2]]) {
        const url = path.replace(/\/comparison$/, "$&?from={id}");
        const foreign = await bob.send(method, url.replaceAll("{id}", id));
        const missing = await bob.send(method, url.replaceAll("{id}", id.replace(/_\w{4}/, "_0000")));
        expect(foreign.body, `${method} ${path}`).toMatchObject({ status: 404, detail: missing.body.detail });
      }
    }
  };
  const annHolds = await ann.events(`/v1/jobs/${job}/events`);
  await tryEverything();
  expect((await ann.get("/v1/jobs?status=queued")).body.items).toHaveLength(2);
  await ann.post(`/v1/jobs/${job}/cancel`);
  await ann.post(`/v1/batches/${batch}/cancel`);
  await annHolds.until();
  await tryEverything();

  for (const path of ["/v1/jobs", `/v1/jobs?batchId=${batch}`, "/v1/batches", "/v1/datasets"]) {
    expect((await bob.get(path)).body.items).toEqual([]);
  }
  expect((await bob.post("/v1/jobs", { data: dataset })).status).toBe(422);
  expect((await bob.post("/v1/batches", { sweep: { data: [dataset] } })).status).toBe(422);
  const own = (await bob.post("/v1/jobs", { ...SMALL_JOB, webhook }, key)).body.id;
  expect(own).not.toBe(job);
  expect((await bob.get(`/v1/jobs/${own}/comparison?from=${job}`)).status).toBe(404);
  expect((await bob.get(`/v1/jobs/${own}/comparison?from=${own}`)).status).toBe(200);
  await bob.post("/v1/datasets", SMALL_JOB.data);
  await bob.delete(`/v1/datasets/${dataset}`);
  for (const path of [`/v1/jobs/${job}`, `/v1/batches/${batch}`, `/v1/datasets/${dataset}`]) {
    expect((await api.as("ann-spare").get(path)).status).toBe(200);
  }
});

test("a keyless service refuses a foreign Host or Origin", async () => {
  const api = await serveApi({ ...redis.namespace().env, SITEQ_ALLOWED_HOSTS: "Siteq.Internal" });
  const statusWith = async (headers: Record<string, string>) => (await api.post("/v1/jobs", SMALL_JOB, headers)).status;
  for (const host of ["evil.example", "localhost.evil.example", "127.0.0.1.evil.example:80", "192.0.2.1", "["]) {
    expect(await statusWith({ host }), host).toBe(403);
  }
  for (const origin of ["https://evil.example", "null", "http://127.0.0.1:1", ""]) {
    expect(await statusWith({ origin }), origin).toBe(403);
  }
  expect((await api.get("/v1/jobs")).body.items).toEqual([]);
  for (const host of ["localhost:8080", "[::1]:8080", "127.0.0.1", "siteq.internal:8080"]) {
    expect(await statusWith({ host, origin: `http://${host}` }), host).toBe(202);
  }
});

test("a service with keys answers to any Host", async () => {
  const api = await serveApi({ ...redis.namespace().env, ...KEYS });
  expect((await api.as("ann-secret").get("/v1/jobs", { host: "siteq.example" })).status).toBe(200);
});

test("binding beyond loopback needs keys, or the flag", async () => {
  for (const host of ["127.0.0.1", "::1", "localhost"]) await checkBinding(host, { apiKeys: [] });
  for (const host of ["0.0.0.0", "::", "192.0.2.1", ""]) {
    await expect(checkBinding(host, { apiKeys: [] })).rejects.toThrow("SITEQ_API_KEYS");
    await checkBinding(host, { apiKeys: [] }, { allowNoKeys: true });
    await checkBinding(host, { apiKeys: [{ owner: "ann", secret: "s" }] });
  }
});

test("no secret reaches the log or a later response, and a line has its request and job ids", async () => {
  const { env } = redis.namespace();
  const api = await serveApi({ ...env, ...KEYS });
  const ann = api.as("ann-secret");
  const request = { ...SMALL_JOB, webhook: { url: "https://user:hook-password@receiver.invalid/" } };
  const submitted = await ann.post("/v1/jobs", request);
  const { id, webhook: shown } = submitted.body;
  expect(shown).toEqual({ url: "https://receiver.invalid/", secret: expect.stringMatching(/^whsec_/) });
  const later = [
    await ann.post(`/v1/jobs/${id}/cancel`),
    await ann.get(`/v1/jobs/${id}`),
    await ann.get(`/v1/jobs/${id}/events`),
    await ann.get("/v1/jobs"),
    await ann.get("/v1/jobs?key=ann-secret"),
    await ann.post("/v1/jobs", {
      ...request,
      webhook: { url: "ftp://user:hook-password@a", secret: `${shown.secret}!` },
    }),
    await api.as("wrong-secret").get("/v1/jobs"),
    await api.get("/metrics"),
  ];
  const everything = JSON.stringify([later, api.log]);
  for (const secret of [
    "ann-secret",
    "wrong-secret",
    "hook-password",
    btoa("user:hook-password"),
    shown.secret.slice(6),
  ]) {
    expect(everything).not.toContain(secret);
  }
  expect(api.log.map((line) => JSON.parse(line))).toContainEqual(
    expect.objectContaining({ requestId: submitted.headers["x-request-id"], jobId: id, owner: "ann", status: 202 }),
  );
});

test("with a wrong Redis password it is alive but not ready, answers 503, and shows the password nowhere", async () => {
  const url = new URL(redis.url);
  url.password = "redis-password";
  const api = await serveApi({ REDIS_URL: url.href });
  expect((await api.get("/healthz")).status).toBe(200);
  const answers = await Promise.all([api.get("/readyz"), api.post("/v1/jobs", SMALL_JOB), api.get("/metrics")]);
  for (const answer of answers) expect(answer).toMatchObject({ status: 503, headers: { "retry-after": "1" } });
  expect(JSON.stringify([answers, api.log])).not.toContain("redis-password");
});
