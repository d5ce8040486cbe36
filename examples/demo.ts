/** `npm run demo`: a job, a sweep and a signed webhook, through the API, Redis and a worker. */
import { randomBytes } from "node:crypto";
import { once } from "node:events";
import { createServer, type IncomingMessage, type ServerResponse } from "node:http";
import type { AddressInfo } from "node:net";
import { text } from "node:stream/consumers";
import { Webhook } from "standardwebhooks";
import { EXIT } from "../cli/exit.js";
import { allRows, finishBatch, finishJob } from "../cli/follow.js";
import { buildRequest } from "../cli/request.js";
import { withService } from "../cli/service.js";
import { print, say } from "../cli/terminal/output.js";
import { describeResult } from "../cli/terminal/result.js";
import { resultsTable } from "../cli/terminal/rows.js";
import { describeBatch, describeJob } from "../cli/terminal/summary.js";
import type { SiteqClient } from "../client/client.js";
import { messageOf } from "../shared/errors.js";
import { Instance } from "../shared/instance.js";
import { builtPath } from "../shared/package.js";
import type { Data } from "../shared/schema/data.js";

const WEBHOOK_WAIT_MS = 60_000;

async function solveOne(client: SiteqClient, data: Data, signal: AbortSignal): Promise<void> {
  print("\n1. Choose 4 centers that serve 20 towns each. Leaving a town out costs as much as 150 km.\n");
  const submitted = await client.submit({ data, model: { maxCenters: 4, capacity: 20, outlierPenalty: 150 } });
  const job = await finishJob(client, submitted, signal);
  signal.throwIfAborted();
  if (job.result?.outcome !== "optimal") throw new Error(describeJob(job));
  print(describeResult({ result: job.result, model: job.model }, new Instance(data)));
}

async function sweepAndNotify(client: SiteqClient, data: Data, signal: AbortSignal): Promise<void> {
  const secret = `whsec_${randomBytes(32).toString("base64")}`;
  const receiver = createServer();
  const delivery = new Promise<{ body: string; headers: object }>((resolve) => {
    receiver.on("request", async (request: IncomingMessage, response: ServerResponse) => {
      resolve({ body: await text(request), headers: request.headers });
      response.writeHead(204, { connection: "close" }).end();
    });
  });
  await once(receiver.listen(0, "127.0.0.1"), "listening");
  try {
    print("\n2. Sweep the number of centers and the price of an outlier.\n");
    const submitted = await client.submitBatch({
      data,
      model: { capacity: 20 },
      sweep: { "model.maxCenters": { from: 3, to: 5 }, "model.outlierPenalty": [150, 400] },
      webhook: { url: `http://127.0.0.1:${(receiver.address() as AddressInfo).port}/`, secret },
    });
    const batch = await finishBatch(client, submitted, signal);
    signal.throwIfAborted();
    if (batch.counts.completed < batch.total) throw new Error(describeBatch(batch));
    print(resultsTable(await allRows(client, batch.id)));

    const arrived = await Promise.race([delivery, once(AbortSignal.timeout(WEBHOOK_WAIT_MS), "abort", { signal })]);
    if (Array.isArray(arrived)) throw new Error("The webhook did not arrive.");
    const event = new Webhook(secret).verify(arrived.body, arrived.headers as Record<string, string>);
    print(`\n3. The webhook ${(event as { type: string }).type} arrived, and its signature is verified.`);
  } finally {
    receiver.close();
  }
}

try {
  const { data } = await buildRequest(builtPath("..", "examples", "data", "towns.csv"), {});
  say("Starting Redis, the API and a worker.");
  await withService({}, async (client, signal) => {
    await solveOne(client, data, signal);
    await sweepAndNotify(client, data, signal);
  });
  print('\nNext: "npm start" runs the service, with its dashboard.');
} catch (error) {
  say(`error: ${messageOf(error)}`);
  process.exitCode = EXIT.failed;
}
