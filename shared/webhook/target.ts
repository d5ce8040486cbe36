import { randomBytes } from "node:crypto";
import { unescape as percentDecode } from "node:querystring";
import type { WebhookRequest } from "../schema/webhook.js";

/** Where a webhook goes. Only `url` may be shown. */
export interface WebhookTarget {
  /** Holds no credentials. */
  url: string;
  secret: string;
  /** The `Authorization` header, made of the user and password that the submitted URL held. */
  authorization: string | null;
}

export function makeSecret(): string {
  return `whsec_${randomBytes(32).toString("base64")}`;
}

export function toTarget(request: WebhookRequest, fallbackSecret: string): WebhookTarget {
  const secret = request.secret ?? fallbackSecret;
  const url = new URL(request.url);
  if (!url.username && !url.password) return { url: request.url, secret, authorization: null };
  const credentials = Buffer.from(percentDecode(`${url.username}:${url.password}`)).toString("base64");
  url.username = "";
  url.password = "";
  return { url: url.href, secret, authorization: `Basic ${credentials}` };
}
