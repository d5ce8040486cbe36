/** Receives siteq's webhooks on PORT, and verifies them with SITEQ_WEBHOOK_SECRET. */
import type { AddressInfo } from "node:net";
import express, { type Request, type Response } from "express";
import type { Batch, Job } from "siteq";
import { Webhook } from "standardwebhooks";

const verifier = new Webhook(process.env.SITEQ_WEBHOOK_SECRET ?? "");
// A webhook can come twice, with the same id. A real receiver keeps these ids in its database.
const seen = new Set<string>();

function receive(request: Request, response: Response): void {
  const headers = request.headers as Record<string, string>;
  let event: { type: string; data: Job | Batch };
  try {
    // The signature covers the bytes as sent, so verify before parsing.
    event = verifier.verify(request.body, headers) as typeof event;
  } catch {
    response.sendStatus(401);
    return;
  }
  if (!seen.has(headers["webhook-id"])) console.log(event.type, event.data.id);
  seen.add(headers["webhook-id"]);
  response.sendStatus(204);
}

const server = express()
  .post("/", express.raw({ type: "application/json", limit: "64mb" }), receive)
  .listen(Number(process.env.PORT ?? 9000), "127.0.0.1", (error?: Error) => {
    if (error) throw error;
    console.log(`Listening on http://127.0.0.1:${(server.address() as AddressInfo).port}/`);
  });
