import { expect, onTestFinished, test, vi } from "vitest";
import { startReceiver } from "../../support/receiver.js";
import { useRedis } from "../../support/redis.js";
import { OWNER, openStore, until } from "../../support/store.js";

const redis = useRedis();
const HOUR_MS = 3_600_000;

test.each([HOUR_MS, -HOUR_MS])("a clock that is off by %i ms changes no schedule", async (offset) => {
  const service = openStore(redis.namespace(), { SITEQ_WEBHOOK_RETRY_SECONDS: "0.01", SITEQ_LEASE_SECONDS: "3" });
  const { store, submit, addWorker } = service;
  const redisNow = async () => Number((await service.redis.time())[0]) * 1000;
  const start = await redisNow();
  const date = new Date(start + HOUR_MS / 2);
  vi.useFakeTimers({ toFake: ["Date"], now: Date.now() + offset, shouldAdvanceTime: true });
  onTestFinished(() => void vi.useRealTimers());

  async function failOnce(retryAfter: string) {
    const receiver = await startReceiver((response, index) =>
      response.writeHead(index === 0 ? 503 : 200, { "retry-after": retryAfter }).end(),
    );
    const { id } = await submit({ webhook: { url: receiver.url } });
    await store.cancelJob(OWNER, id);
    const deliveries = (count: number) =>
      until(() => store.listDeliveries(OWNER, "job", id).then((log) => log.length >= count && log));
    await deliveries(1);
    return { receiver, deliveries };
  }
  await addWorker();
  const [inSeconds, atDate, soon] = [await failOnce("1800"), await failOnce(date.toUTCString()), await failOnce("1")];

  const [first, second] = await soon.deliveries(2);
  expect(Date.parse(second.at)).toBeGreaterThanOrEqual(Date.parse(first.at) + 1000);
  const minutesAfterStart = (time: number) => Math.floor((time - start + 5_000) / 60_000);
  for (const { receiver, deliveries } of [inSeconds, atDate]) {
    const [{ at, nextAttemptAt }] = await deliveries(1);
    const signedAt = Number(receiver.received[0].headers["webhook-timestamp"]) * 1000;
    expect([signedAt, Date.parse(at), Date.parse(nextAttemptAt)].map(minutesAfterStart)).toEqual([0, 0, 30]);
    expect(receiver.received).toHaveLength(1);
  }
});
