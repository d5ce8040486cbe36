/** A neighbour's webhook while one owner owes many messages to receivers that hang. */
import { once } from "node:events";
import { createServer, type RequestListener, type Server } from "node:http";
import type { AddressInfo } from "node:net";
import { setTimeout as sleep } from "node:timers/promises";
import { formatCount } from "../../shared/limits.js";
import { command } from "../service/replicas.js";
import { type Row, tenPoints } from "../service/rig.js";
import { until } from "../service/scene.js";
import { type Owner, type SharedRig, timed, withOwners } from "./owners.js";

const JOBS_A_BATCH = 5_000;

async function listen(listener?: RequestListener): Promise<{ server: Server; url: string }> {
  const server = createServer(listener);
  await once(server.listen(0, "127.0.0.1"), "listening");
  return { server, url: `http://127.0.0.1:${(server.address() as AddressInfo).port}/` };
}

/** Runs `use` once the owner owes `messages` to `receivers` that never answer, and they hold all that they will get. */
export async function withFlood<Value>(
  { client }: Owner,
  [messages, receivers]: number[],
  use: () => Promise<Value>,
): Promise<Value> {
  let requests = 0;
  const hanging = await Promise.all(Array.from({ length: receivers }, () => listen(() => requests++)));
  try {
    for (let owed = 0; owed < messages; owed += JOBS_A_BATCH) {
      const length = Math.min(JOBS_A_BATCH, messages - owed);
      const jobs = Array.from({ length }, (_, index) => ({ webhook: { url: hanging[index % receivers].url } }));
      // A cancelled job owes its webhook too, and needs no solve.
      await client.cancelBatch((await client.submitBatch({ ...tenPoints(1), jobs })).id);
    }
    await until(async () => {
      const before = requests;
      await sleep(300);
      return before > 0 && requests === before;
    });
    return await use();
  } finally {
    for (const { server } of hanging) server.close().closeAllConnections();
  }
}

/** The time from the submit of a tiny job until its webhook arrives. */
export async function timeWebhook({ client }: Owner): Promise<string> {
  const { server, url } = await listen((_, response) => response.end());
  const round = (): Promise<unknown> =>
    Promise.all([once(server, "request"), client.submit({ ...tenPoints(2), webhook: { url } })]);
  return timed(round).finally(() => server.close());
}

async function scriptsASecond({ redisUrl }: SharedRig, span: number): Promise<string> {
  const calls = async (): Promise<number> =>
    Number(/cmdstat_evalsha:calls=(\d+)/.exec(String(await command(redisUrl, "INFO", "commandstats")))?.[1]);
  const before = await calls();
  await sleep(span * 1000);
  return (((await calls()) - before) / span).toFixed(0);
}

export async function measureWebhooks(quick: boolean): Promise<Row[]> {
  const floods = quick
    ? [
        [5_000, 10],
        [1_000, 250],
      ]
    : [
        [100_000, 10],
        [100_000, 1_000],
      ];
  // In 15 s every open delivery times out once, and the next one starts.
  const span = quick ? 3 : 15;
  const rows: Row[] = [];
  for (const flood of floods) {
    const measured = await withOwners(async (rig) => {
      // The start of a solver process is not the webhook's time.
      await rig.neighbour.client.run(tenPoints(1));
      return withFlood(rig.flooder, flood, async () => {
        return `${await timeWebhook(rig.neighbour)}, and Redis runs ${await scriptsASecond(rig, span)} scripts a second`;
      });
    });
    const [messages, receivers] = flood.map(formatCount);
    rows.push({
      figure: `Another owner's webhook, with ${messages} messages owed to ${receivers} hanging receivers`,
      measured,
    });
  }
  return rows;
}
