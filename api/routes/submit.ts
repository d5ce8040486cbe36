import type { Request } from "express";
import { InputError } from "../../shared/errors.js";
import { hasEnded } from "../../shared/schema/job.js";
import type { Submitted } from "../../shared/store/types.js";
import type { PlanContext, Submission } from "../../shared/validate/index.js";
import { makeSecret } from "../../shared/webhook/target.js";
import { withBody } from "../body/read.js";
import type { Call } from "../route.js";
import { loadAndWait } from "../streams/wait.js";
import type { Subject, Work } from "./subject.js";

const JSON_TYPE = /^application\/([\w.-]+\+)?json\s*(;|$)/i;
const OTHER_CHARSET = /charset="?(?!"|utf-?8|us-ascii)/i;

function checkContentType(req: Request): void {
  const type = req.get("content-type") ?? "";
  if (JSON_TYPE.test(type) && !OTHER_CHARSET.test(type)) return;
  throw new InputError("Send JSON in UTF-8, with Content-Type: application/json. Files go to /v1/datasets.", [], 415);
}

function idempotencyKeyOf(req: Request): string | undefined {
  const key = req.get("idempotency-key");
  if (key === undefined || (key.length > 0 && key.length <= 255)) return key;
  throw new InputError("Idempotency-Key must have 1 to 255 characters.", [], 400);
}

async function accept<Value extends Work>(
  call: Call,
  subject: Subject<Value>,
  submission: Submission,
  key: string | undefined,
): Promise<Submitted<Value> & { secret: string }> {
  const { store, owner, settings } = call;
  const secret = makeSecret();
  const once = key === undefined ? undefined : { key, fingerprint: submission.fingerprint, secret };
  const context: PlanContext = {
    limits: settings.limits,
    webhookAllow: settings.webhook.allow,
    secret,
    findSummary: (id: string): ReturnType<PlanContext["findSummary"]> => store.getSummary(owner, id),
  };
  const submitted = await subject.store(call, submission, context, once).catch(async (error: unknown) => {
    // A replay is answered even if the request would no longer pass, as when its dataset has been deleted.
    const earlier = once && error instanceof InputError && (await store.findSubmitted(owner, subject.kind, once));
    if (!earlier) throw error;
    return earlier as Submitted<Value>;
  });
  return { ...submitted, secret: submitted.secret ?? secret };
}

export async function submit<Value extends Work>(call: Call, subject: Subject<Value>): Promise<void> {
  const { req, res, offloader } = call;
  checkContentType(req);
  const key = idempotencyKeyOf(req);
  let shownOnce = {};
  const load = (): Promise<Value> =>
    withBody(call, async (chunks) => {
      const submission = await offloader.run({ kind: subject.kind }, chunks);
      const { value, replayed, secret } = await accept(call, subject, submission, key);
      const signsJobs = submission.jobs?.some(({ webhook }) => webhook && !webhook.secret);
      shownOnce = { webhook: value.webhook, jobWebhookSecret: signsJobs ? secret : undefined };
      res.locals[`${subject.kind}Id`] = value.id;
      res.location(`${req.baseUrl}${subject.path}/${value.id}`);
      if (replayed) res.set("Idempotent-Replayed", "true");
      return value;
    });
  const quickEnd = (id: string): Promise<Value | null> => call.store.quickEnd(id) as Promise<Value | null>;
  const work = await loadAndWait(call, subject, load, subject.kind === "job" ? quickEnd : undefined);
  res.status(res.get("Preference-Applied") && hasEnded(work) ? 200 : 202).json({ ...work, ...shownOnce });
}
