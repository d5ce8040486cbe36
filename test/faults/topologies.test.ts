import { Redis } from "ioredis";
import { expect, onTestFinished, test } from "vitest";
import { freePort } from "../../cli/redis/server.js";
import { SiteqClient } from "../../client/client.js";
import { makeCertificate } from "../support/certificate.js";
import { ENDLESS, runApi, runRedis, runWorker } from "../support/processes.js";
import { startReceiver } from "../support/receiver.js";
import { DATA, sweepOf, until } from "../support/store.js";

/** Touches every connection: commands, subscriptions and both of BullMQ's queues. */
async function expectWorkingService(env: Record<string, string>) {
  const receiver = await startReceiver();
  const worker = runWorker(env);
  const client = new SiteqClient({ url: (await runApi(env)).url });
  const batch = await client.submitBatch({ ...sweepOf(10), webhook: { url: receiver.url } });
  expect((await client.waitForBatch(batch.id)).counts.completed).toBe(10);
  expect((await receiver.until(1))[0].verify(batch.webhook?.secret as string).type).toBe("batch.completed");
  await client.deleteBatch(batch.id);

  const { id } = await client.submit(ENDLESS as never);
  for await (const { type } of client.events(id)) if (type === "progress") await client.cancel(id);
  expect((await client.run({ data: DATA })).result?.outcome).toBe("optimal");
  expect(await worker.end("SIGTERM")).toBe(0);
}

test("it works over TLS, with a password that needs escaping", async () => {
  const { key, certificate } = makeCertificate();
  const [port, password] = [await freePort(), "p@ss/w:rd#%"];
  const tls = { "tls-port": port, "tls-cert-file": certificate, "tls-key-file": key, "tls-auth-clients": "no" };
  await runRedis({ ...tls, port: 0, requirepass: password });

  const REDIS_URL = `rediss://:${encodeURIComponent(password)}@127.0.0.1:${port}/2`;
  const distrustful = runWorker({ REDIS_URL });
  await expectWorkingService({ REDIS_URL, NODE_EXTRA_CA_CERTS: certificate });
  await distrustful.says(/unavailable: self.signed certificate/);
});

test("it works on a three-node Cluster, through a node that does not hold its keys", async () => {
  const nodes = [];
  for (const [first, last] of [
    [0, 5460],
    [5461, 10922],
    [10923, 16383],
  ]) {
    const bus = await freePort();
    const { url, port } = await runRedis({ "cluster-enabled": "yes", "cluster-port": bus });
    const admin = new Redis(url);
    onTestFinished(() => admin.disconnect());
    await admin.call("CLUSTER", "ADDSLOTSRANGE", first, last);
    for (const other of nodes) await admin.call("CLUSTER", "MEET", "127.0.0.1", other.port, other.bus);
    nodes.push({ url, port, bus, admin });
  }
  for (const { admin } of nodes) await until(async () => /cluster_state:ok/.test(await admin.cluster("INFO")));

  const home = Math.floor((await nodes[0].admin.cluster("KEYSLOT", "{siteq}")) / 5462);
  await expectWorkingService({ REDIS_URL: nodes[(home + 1) % 3].url });
  const sizes = await Promise.all(nodes.map(({ admin }) => admin.dbsize()));
  expect(sizes.map((size) => size > 0)).toEqual(nodes.map((_, index) => index === home));
});
