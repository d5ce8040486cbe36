import { once } from "node:events";
import { createServer, request as forward } from "node:http";
import { pipeline } from "node:stream";
import { expect, onTestFinished, test } from "vitest";
import { SiteqClient } from "../../client/client.js";
import { siteq } from "../cli/siteq.js";
import { useRedis } from "../support/redis.js";

const redis = useRedis();
const request = { data: { points: [[0], [2]] }, model: { maxCenters: 1 } };

/** A real API process behind a fixed address, as behind a load balancer. */
async function mortalApi(env) {
  let api: ReturnType<typeof siteq>;
  let target: string;
  async function startApi() {
    api = siteq(["api", "--port", "0"], { env });
    [, target] = await api.printed(/up at (\S+)\n/);
    await expect.poll(async () => (await fetch(`${target}/readyz`)).status, { timeout: 30_000 }).toBe(200);
  }
  const front = {
    url: "",
    seen: [],
    dieBeforeNextAnswer: false,
    restarted: Promise.resolve(),
    kill() {
      process.kill(api.pid, "SIGKILL");
      front.restarted = api.ended.then(startApi);
      return front.restarted;
    },
  };
  const server = createServer((incoming, outgoing) => {
    front.seen.push(incoming.headers);
    const upstream = forward(
      target + incoming.url,
      { method: incoming.method, headers: incoming.headers },
      (answer) => {
        if (!front.dieBeforeNextAnswer)
          return pipeline(answer, outgoing.writeHead(answer.statusCode, answer.headers), () => {});
        front.dieBeforeNextAnswer = false;
        answer.destroy();
        outgoing.destroy();
        front.kill();
      },
    );
    incoming.pipe(upstream).on("error", () => outgoing.destroy());
  });
  await Promise.all([startApi(), once(server.listen(0, "127.0.0.1"), "listening")]);
  onTestFinished(() => server.close().closeAllConnections());
  front.url = `http://127.0.0.1:${server.address().port}`;
  return front;
}

test("when the API dies after storing a job or a batch, the retry makes no second one", async () => {
  const api = await mortalApi(redis.namespace().env);
  const client = new SiteqClient({ url: api.url });
  api.dieBeforeNextAnswer = true;
  const job = await client.submit(request);
  await api.restarted;
  expect(api.seen.length).toBeGreaterThan(1);
  expect((await client.listJobs()).items.map(({ id }) => id)).toEqual([job.id]);

  api.dieBeforeNextAnswer = true;
  const batch = await client.submitBatch({ ...request, sweep: { "solver.seed": [1, 2] } });
  await api.restarted;
  expect((await client.listBatches()).items.map(({ id }) => id)).toEqual([batch.id]);
  expect((await client.getQueue()).queued).toBe(3);
});

test("when the API dies mid-stream, events and waits go on, and no event comes twice", async () => {
  const { env } = redis.namespace();
  const api = await mortalApi(env);
  const client = new SiteqClient({ url: api.url });
  const { id } = await client.submit(request);
  const waited = client.wait(id);
  const events = client.events(id);
  expect((await events.next()).value).toMatchObject({ type: "status", data: { status: "queued" } });

  const rest = (async () => {
    const seen = [];
    for await (const { type, data } of events) if (type !== "progress") seen.push(`${type} ${data.status}`);
    return seen;
  })();
  await api.kill();
  siteq(["worker", "--concurrency", "1"], { env });
  expect((await rest).join()).toMatch(/^(status running,)?done completed$/);
  expect((await waited).result.objective).toBe(2);
  expect(api.seen.some((headers) => headers["last-event-id"])).toBe(true);
});
