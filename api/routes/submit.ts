/** `POST /v1/jobs` and `POST /v1/batches`. */
import type { Request } from "express";
import { InputError } from "../../shared/errors.js";
import { limitsOf } from "../../shared/owner-limits.js";
import { hasEnded } from "../../shared/schema/job.js";
import type { Submitted } from "../../shared/store/types.js";
import type { PlanContext } from "../../shared/validate/index.js";
import { makeSecret } from "../../shared/webhook/target.js";
import { withBody } from "../body/read.js";
import type { Resource, Work } from "../resource.js";
import type { Call } from "../route.js";
import { sendJson } from "../streams/send.js";
import { reserveWait, waitForEnd } from "../streams/wait.js";

const JSON_TYPE = /^application\/([\w.-]+\+)?json\s*(;|$)/i;
const OTHER_CHARSET = /charset="?(?!"|utf-?8|us-ascii)/i;

function checkContentType(req: Request): void {
  const type = req.get("content-type") ?? "";
  if (JSON_TYPE.test(type) && !OTHER_CHARSET.test(type)) return;
  throw new InputError("Send JSON in UTF-8, with Content-Type: application/json. Files go to /v1/datasets.", [], 415);
}

export function idempotencyKeyOf(req: Request): string | undefined {
  const key = req.get("idempotency-key");
  if (key === undefined || (key.length > 0 && key.length <= 255)) return key;
  throw new InputError("Idempotency-Key must have 1 to 255 characters.", [], 400);
}

/** Parses and validates the body, and stores its work. A known idempotency key gives the earlier work instead. */
async function accept<Value extends Work>(
  call: Call,
  resource: Resource<Value>,
  body: Buffer[],
  key: string | undefined,
): Promise<Submitted<Value> & { jobWebhookSecret?: string }> {
  const { store, offloader, owner, settings } = call;
  const submission = await offloader.run({ kind: resource.kind }, body);
  const secret = makeSecret();
  const idempotency = key === undefined ? undefined : { key, fingerprint: submission.fingerprint, secret };
  const context: PlanContext = {
    limits: settings.limits,
    webhookAllow: settings.webhook.allow,
    bestPriority: limitsOf(settings.ownerLimits, owner).bestPriority,
    maxRetentionSeconds: settings.maxRetentionSeconds ?? settings.retentionSeconds,
    secret,
    trace: call.trace,
    findSummary: (id: string): ReturnType<PlanContext["findSummary"]> => store.getSummary(owner, id),
  };
  const submitted = await resource.store(call, submission, context, idempotency).catch(async (error: unknown) => {
    // A replay is answered even if the request is no longer valid, as when its dataset has been deleted.
    const earlier =
      idempotency && error instanceof InputError && (await store.findSubmitted(owner, resource.kind, idempotency));
    if (!earlier) throw error;
    return earlier as Submitted<Value>;
  });
  const jobsUseSecret = submission.jobs?.some(({ webhook }) => webhook && !webhook.secret);
  return { ...submitted, jobWebhookSecret: jobsUseSecret ? (submitted.secret ?? secret) : undefined };
}

export async function submit<Value extends Work>(call: Call, resource: Resource<Value>): Promise<void> {
  const { req, res } = call;
  checkContentType(req);
  const key = idempotencyKeyOf(req);
  // This comes first so that a refusal for too many open waits leaves nothing stored.
  const wait = reserveWait(call);

  const use = (body: Buffer[]): ReturnType<typeof accept<Value>> => accept(call, resource, body, key);
  const { value, replayed, jobWebhookSecret } = await withBody(call, use, resource.ifTooLarge);
  res.locals[`${resource.kind}Id`] = value.id;
  res.location(`${req.baseUrl}${resource.path}/${value.id}`);
  if (replayed) res.set("Idempotent-Replayed", "true");

  // The store's answer to a replay leaves out the assignment, which the caller of an ended job needs.
  const whole = (replayed && hasEnded(value) && (await resource.get({ ...call, id: value.id }))) || value;
  const latest = wait ? await waitForEnd(call, resource, whole, wait) : whole;
  // Only this response shows the webhook secrets, and a state that was read later does not have them.
  res.status(wait && hasEnded(latest) ? 200 : 202);
  sendJson(call, { ...latest, webhook: value.webhook, jobWebhookSecret }, { mayBeRefused: replayed });
}
