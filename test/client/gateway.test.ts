import { once } from "node:events";
import { createServer, request as forward } from "node:http";
import { buffer } from "node:stream/consumers";
import { expect, onTestFinished, test } from "vitest";
import { SiteqClient } from "../../client/client.js";
import { ENDLESS_JOB, SMALL_JOB } from "../support/http.js";
import { useRedis } from "../support/redis.js";
import { startStack } from "../support/stack.js";

const redis = useRedis();

/** It passes an answer on only when it is whole. With `cuts`, it answers a stream with 504. */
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
  const client = await bufferingGateway((await startStack(redis.namespace())).url, false);
  const { id } = await client.submit(ENDLESS_JOB);
  const seen = [];
  for await (const { type, data } of client.events(id)) {
    if (type === "progress") await client.cancel(id);
    seen.push(type === "progress" ? type : `${type} ${data.status}`);
  }
  expect(seen.join()).toMatch(/^(status queued,)?status running,progress,done cancelled$/);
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
