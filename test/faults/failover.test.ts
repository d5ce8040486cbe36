import { expect, onTestFinished, test } from "vitest";
import {
  awaitAnswer,
  awaitFailover,
  command,
  follow,
  formCluster,
  PRIMARY_NAME,
  QUICK_SYNC,
  startSentinel,
} from "../../bench/service/replicas.js";
import { freePort } from "../../cli/redis/server.js";
import { SiteqClient } from "../../client/client.js";
import { runWorker, serveApi } from "../support/http.js";
import { ENDLESS, runRedis } from "../support/processes.js";
import { startProxy } from "../support/proxy.js";
import { startReceiver } from "../support/receiver.js";
import { TEST_ENV } from "../support/redis.js";
import { DATA, until } from "../support/store.js";

async function runPair(config = {}) {
  const [primary, replica] = await Promise.all([1, 2].map(() => runRedis({ ...QUICK_SYNC, ...config })));
  return { primary, replica };
}

/** Fails over under a running job and an open event stream, and then uses every connection of the API and the worker. */
async function expectRecovery(REDIS_URL: string, replicaUrl: string, failOver: () => Promise<unknown>) {
  const env = { ...TEST_ENV, REDIS_URL };
  const receiver = await startReceiver();
  const client = new SiteqClient({ url: (await serveApi(env)).url });
  await runWorker(env);
  const { id } = await client.submit(ENDLESS as never);
  const events = client.events(id);
  while ((await events.next()).value?.type !== "progress");
  await awaitAnswer(/^1$/, replicaUrl, "EVAL", "return #redis.call('KEYS', '*:leases')", 0);

  await failOver();
  await awaitAnswer(/role:master/, replicaUrl, "INFO", "replication");
  const job = await client.submit({ data: DATA, webhook: { url: receiver.url } });
  expect(await client.cancel(id)).toMatchObject({ status: "cancelled", attempts: 1 });
  let last: unknown;
  for await (const { type } of events) last = type;
  expect(last).toBe("done");
  expect((await client.wait(job.id)).result?.outcome).toBe("optimal");
  expect(JSON.parse((await receiver.until(1))[0].body).data.id).toBe(job.id);
}

test("with Sentinel, the primary dies and the service goes on", async () => {
  const { primary, replica } = await runPair({ requirepass: "pw", masterauth: "pw" });
  const withPassword = (url: string) => url.replace("//", "//:pw@");
  await follow(withPassword(replica.url), withPassword(primary.url));
  const sentinel = await startSentinel(primary.port, "pw");
  onTestFinished(() => sentinel.stop());
  await awaitAnswer(/master-link-status,ok/, sentinel.url, "SENTINEL", "REPLICAS", PRIMARY_NAME);

  const { log } = await serveApi({ REDIS_URL: sentinel.url });
  await until(() => log.join().includes("it is a Sentinel. Write REDIS_URL as redis+sentinel://"));
  const url = `redis+sentinel://:pw@127.0.0.1:${await freePort()},127.0.0.1:${sentinel.port}/${PRIMARY_NAME}`;
  await expectRecovery(url, withPassword(replica.url), () => primary.kill());
});

test("behind a proxy that keeps sockets open, the primary becomes a replica and the service goes on", async () => {
  const { primary, replica } = await runPair();
  await follow(replica.url, primary.url);
  const proxy = await startProxy(primary.port);
  const idle = await serveApi({ REDIS_URL: `redis://127.0.0.1:${proxy.port}` });
  await expectRecovery(`redis://127.0.0.1:${proxy.port}`, replica.url, async () => {
    await awaitFailover(primary.url);
    expect((await idle.get("/readyz")).status).toBe(503);
    proxy.retarget(replica.port);
  });
  await until(async () => (await idle.get("/readyz")).status === 200);
  expect(idle.log.join()).toContain("READONLY");
});

test("in a Cluster, the node in the URL dies and the service goes on", async () => {
  const [primary, second, , replica] = await formCluster(runRedis);
  await expectRecovery(primary.url, replica.url, () => primary.kill());

  const seeds = await serveApi({ REDIS_URL: `${primary.url},127.0.0.1:${second.port}` });
  expect(await new SiteqClient({ url: seeds.url }).listJobs()).toMatchObject({ items: { length: 2 } });
});

test("with SITEQ_MIN_REPLICAS, nothing is acknowledged or announced that a failover would take back", async () => {
  const { primary, replica } = await runPair();
  const [front, link] = [await startProxy(primary.port), await startProxy(primary.port)];
  await command(replica.url, "REPLICAOF", "127.0.0.1", link.port);
  const env = { ...TEST_ENV, REDIS_URL: `redis://127.0.0.1:${front.port}`, SITEQ_MIN_REPLICAS: "1" };
  const [api, receiver] = [await serveApi(env), await startReceiver()];
  const client = new SiteqClient({ url: api.url });
  const acknowledged = [(await client.submit({ data: DATA, webhook: { url: receiver.url } })).id];
  const submitting = Array.from({ length: 4 }, async () => {
    for (;;) {
      const { status, body } = await api.post("/v1/jobs", { data: DATA });
      if (status !== 202) return `${status} ${body.detail}`;
      acknowledged.push(body.id);
    }
  });
  await until(() => acknowledged.length >= 10);
  link.cut();
  expect(await Promise.all(submitting)).toEqual(Array(4).fill(expect.stringMatching(/^503 .*SITEQ_MIN_REPLICAS is 1/)));

  // The first job ends on the primary alone, and so its webhook waits.
  const { log } = await runWorker(env);
  await until(() => log.join().includes("SITEQ_MIN_REPLICAS"));
  expect(receiver.received).toEqual([]);

  await primary.kill();
  await command(replica.url, "REPLICAOF", "NO", "ONE");
  front.retarget(replica.port);
  front.closeAll();
  await primary.restart();
  await follow(primary.url, replica.url);
  for (const id of acknowledged) expect((await client.wait(id)).result?.outcome).toBe("optimal");
  await until(async () => (await client.getQueue()).backlog === 0);
  expect(receiver.received.map(({ body }) => JSON.parse(body).timestamp)).toEqual([
    (await client.getJob(acknowledged[0])).finishedAt,
  ]);
});
