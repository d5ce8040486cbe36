import { expect, test } from "vitest";
import { ENDLESS, jobWhen } from "../support/processes.js";
import { useRedis } from "../support/redis.js";
import { OWNER, openStore, until } from "../support/store.js";

const redis = useRedis();

function setUp() {
  const opened = openStore(redis.namespace());
  const { settings, store, work, redis: raw } = opened;
  const key = (name: string) => `{${settings.prefix}}:${name}`;
  const listens = async (id: string) => (await raw.pubsub("NUMSUB", key(`offers:${id}`)))[1] === 1;
  const isFree = (id: string) => until(async () => (await raw.sismember(key("free"), id)) && listens(id));
  return {
    ...opened,
    isFree,
    markFree: (id: string) => raw.sadd(key("free"), id),
    sentToBullMq: async () => Number(await raw.get(key("bull:solve:id"))),
    runs: (id: string) => jobWhen(store, id, ({ status }) => status === "running"),
    /** A worker that only answers offers. */
    async addTaker(take: (ticket: string) => boolean) {
      work.onOffer("taker", take);
      await work.heartbeat({ id: "taker", slots: 1, busy: 0, startedAt: 0 }, []);
      await isFree("taker");
    },
  };
}

test("lone jobs go straight to a free worker", async () => {
  const { submit, addWorker, ended, isFree, sentToBullMq } = setUp();
  const worker = await addWorker();
  await isFree(worker.id);
  expect(await ended((await submit()).id)).toMatchObject({ status: "completed", attempts: 1 });
  expect(await sentToBullMq()).toBe(0);
});

test("no job is offered past one that waits", async () => {
  const { submit, addTaker, claim, sentToBullMq } = setUp();
  const first = await submit();
  await addTaker(() => true);
  await submit();
  expect(await sentToBullMq()).toBe(2);
  expect((await claim()).jobId).toBe(first.id);
});

test("an offer that is declined, or that nobody hears, goes through BullMQ", async () => {
  const { submit, addTaker, claim, markFree, sentToBullMq } = setUp();
  await markFree("dead");
  const unheard = await submit();
  expect((await claim()).jobId).toBe(unheard.id);

  await addTaker(() => false);
  const declined = await submit();
  await until(async () => (await sentToBullMq()) === 2);
  expect((await claim()).jobId).toBe(declined.id);
});

test("a worker that hangs on an offer costs that job no attempt, and gets no other", async () => {
  const { submit, addTaker, addWorker, ended } = setUp();
  const taken: string[] = [];
  await addTaker((ticket) => taken.push(ticket) > 0);
  const jobs = [await submit(), await submit()];
  await addWorker();
  for (const { id } of jobs) expect(await ended(id)).toMatchObject({ status: "completed", attempts: 1 });
  expect(taken).toHaveLength(1);
});

test("a slot that an offer fills leaves other jobs to other workers, and works again afterwards", async () => {
  const { store, submit, submitBatch, addWorker, ended, isFree, runs } = setUp();
  await isFree((await addWorker()).id);
  const long = await submit(ENDLESS);
  await runs(long.id);
  const short = await submit();
  const other = await addWorker();
  expect(await ended(short.id)).toMatchObject({ status: "completed" });
  await other.stop();

  const batch = await submitBatch({ ...ENDLESS, jobs: [{}] });
  expect(await store.getQueue()).toMatchObject({ running: 1, queued: 1 });
  await store.cancelJob(OWNER, long.id);
  await runs(`${batch.id.replace("batch", "job")}_0`);
});

test("a stop hands an offered job back", async () => {
  const { store, submit, addWorker, isFree, runs } = setUp();
  const worker = await addWorker();
  await isFree(worker.id);
  const { id } = await submit(ENDLESS);
  await runs(id);
  await worker.stop();
  expect(await store.getJob(OWNER, id)).toMatchObject({ status: "queued", attempts: 0 });
});
