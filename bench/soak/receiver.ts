import { once } from "node:events";
import { createServer } from "node:http";
import type { AddressInfo } from "node:net";
import { text } from "node:stream/consumers";
import { Webhook } from "standardwebhooks";
import type { WebhookRequest } from "../../shared/schema/webhook.js";
import { makeSecret } from "../../shared/webhook/target.js";

const FAILING_FRACTION = 0.05;

export interface Receiver {
  webhook: WebhookRequest;
  /** For each job or batch, the distinct events that were accepted, as id and body. */
  events: Map<string, Set<string>>;
  readonly repeats: number;
  readonly forgeries: number;
  close(): void;
}

/** A webhook receiver that checks signatures, and answers some requests with 500. */
export async function startReceiver(random: () => number): Promise<Receiver> {
  const secret = makeSecret();
  const tally = { events: new Map<string, Set<string>>(), repeats: 0, forgeries: 0 };
  const server = createServer(async (request, response) => {
    const body = await text(request).catch(() => null);
    if (body === null || random() < FAILING_FRACTION) return void response.writeHead(500).end();
    try {
      new Webhook(secret).verify(body, request.headers as Record<string, string>);
      const { id } = JSON.parse(body).data;
      if (tally.events.has(id)) tally.repeats++;
      tally.events.set(id, (tally.events.get(id) ?? new Set<string>()).add(`${request.headers["webhook-id"]} ${body}`));
    } catch {
      tally.forgeries++;
    }
    response.end();
  });
  await once(server.listen(0, "127.0.0.1"), "listening");
  const webhook = { url: `http://127.0.0.1:${(server.address() as AddressInfo).port}/`, secret };
  return Object.assign(tally, { webhook, close: (): void => server.close().closeAllConnections() });
}
