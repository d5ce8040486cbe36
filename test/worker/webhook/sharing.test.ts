import { expect, test } from "vitest";
import { WEBHOOKS_AT_ONCE } from "../../../worker/webhook/processor.js";
import { runRedis } from "../../support/processes.js";
import { startProxy } from "../../support/proxy.js";
import { startReceiver } from "../../support/receiver.js";
import { namespaceOn, useRedis } from "../../support/redis.js";
import { DATA, OWNER, openStore, until } from "../../support/store.js";

const redis = useRedis();
const PATIENT = { SITEQ_WEBHOOK_TIMEOUT_SECONDS: "600" };

/** Receivers that hang until `recover` is called. */
async function startHanging(count: number) {
  let recover = () => {};
  const recovery = new Promise<void>((resolve) => {
    recover = resolve;
  });
  const start = () => startReceiver((response) => recovery.then(() => response.end()));
  const receivers = await Promise.all(Array.from({ length: count }, start));
  const ids = () => receivers.flatMap(({ received }) => received.map(({ headers }) => headers["webhook-id"]));
  return { urls: receivers.map(({ url }) => url), ids, recover };
}

/** Cancelled jobs owe their webhooks with no solve. */
async function owe({ store, submitBatch }: ReturnType<typeof openStore>, owner: string, urls: string[], total: number) {
  const jobs = Array.from({ length: total }, (_, index) => ({ webhook: { url: urls[index % urls.length] } }));
  await store.cancelBatch(owner, (await submitBatch({ data: DATA, jobs }, owner)).id);
}

test.each([10, 250])(
  "a flood to %i hanging receivers leaves room for others, and then waits at rest",
  async (count) => {
    const service = openStore(redis.namespace(), PATIENT);
    const { store, addWorker, bullQueue } = service;
    const [hanging, healthy] = [await startHanging(count), await startReceiver()];
    await owe(service, OWNER, hanging.urls, 250);
    await addWorker();
    await until(() => hanging.ids().length >= 90);
    await owe(service, "bob", [healthy.url], 1);
    await healthy.until(1);

    // No ticket is left that could go round.
    const queue = bullQueue("webhooks");
    await until(async () => (await queue.count()) === 0 && (await queue.getActiveCount()) === hanging.ids().length);
    expect(hanging.ids().length).toBeLessThanOrEqual(WEBHOOKS_AT_ONCE / 2);

    hanging.recover();
    await until(async () => (await store.getQueue()).backlog === 0);
    expect([hanging.ids().length, new Set(hanging.ids()).size]).toEqual([250, 250]);
  },
);

test("a redelivery waits for the open delivery of its message, which outlasts a lease", async () => {
  const {
    store,
    submit,
    addWorker,
    redis: raw,
    settings,
  } = openStore(redis.namespace(), { ...PATIENT, SITEQ_LEASE_SECONDS: "3" });
  const hanging = await startHanging(1);
  const { id } = await submit({ webhook: { url: hanging.urls[0] } });
  await store.cancelJob(OWNER, id);
  await addWorker();
  await until(() => hanging.ids().length === 1);
  const leaseEnd = async () =>
    Number((await raw.zrange(`{${settings.prefix}}:messages:leases`, 0, 0, "WITHSCORES"))[1]);
  const firstEnd = await leaseEnd();
  await store.redeliver(OWNER, "job", id);
  await until(async () => hanging.ids().length > 1 || (await leaseEnd()) > firstEnd + 2_500);
  expect(hanging.ids()).toHaveLength(1);

  hanging.recover();
  await until(async () => (await store.getQueue()).backlog === 0);
  expect(await store.listDeliveries(OWNER, "job", id)).toMatchObject([{ attempt: 1 }, { attempt: 2 }]);
});

test("a worker that loses Redis hangs up before another sends the message", async () => {
  const server = await runRedis();
  const [link, namespace] = [await startProxy(server.port), namespaceOn(server.url)];
  const env = { ...PATIENT, SITEQ_LEASE_SECONDS: "3" };
  const { store, submit, addWorker } = openStore(namespace, env);
  const events: string[] = [];
  const receiver = await startReceiver((response, index) => {
    events.push("request");
    if (index === 0) response.on("close", () => events.push("hung up"));
    else response.end();
  });
  const { id } = await submit({ webhook: { url: receiver.url } });
  await store.cancelJob(OWNER, id);
  await openStore(namespace, { ...env, REDIS_URL: `redis://127.0.0.1:${link.port}` }).addWorker();
  await receiver.until(1);
  link.cut();
  await addWorker();
  await until(async () => (await store.getQueue()).backlog === 0);
  expect(events).toEqual(["request", "hung up", "request"]);
  expect(await store.listDeliveries(OWNER, "job", id)).toMatchObject([{ attempt: 1, ok: true }]);
  link.mend();
  link.closeAll();
});

test("each delivery carries the trace of the submit, also after the job is deleted", async () => {
  const {
    store,
    submit,
    addWorker,
    redis: raw,
    settings,
  } = openStore(redis.namespace(), { SITEQ_WEBHOOK_RETRY_SECONDS: "0.01" });
  const traced = await startReceiver((response, index) => response.writeHead(index === 0 ? 500 : 200).end());
  const plain = await startReceiver();
  const trace = { traceparent: "00-0af7651916cd43dd8448eb211c80319c-b7ad6b7169203331-01", tracestate: "a=1,b=2" };
  const { id } = await submit({ webhook: { url: traced.url } });
  const group = `{${settings.prefix}}:group:${id.replace("job_", "")}`;
  await raw.hset(
    group,
    "meta",
    JSON.stringify({ ...JSON.parse(await raw.hget(group, "meta")), trace: JSON.stringify(trace) }),
  );
  await store.cancelJob(OWNER, id);
  await store.deleteJob(OWNER, id);
  await store.cancelJob(OWNER, (await submit({ webhook: { url: plain.url } })).id);
  await addWorker();
  expect(await traced.until(2)).toMatchObject([{ headers: trace }, { headers: trace }]);
  expect(Object.keys((await plain.until(1))[0].headers).filter((name) => name.startsWith("trace"))).toEqual([]);
});
