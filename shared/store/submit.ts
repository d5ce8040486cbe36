import { createHash } from "node:crypto";
import { InputError } from "../errors.js";
import { unfinishedLimit } from "../owner-limits.js";
import type { Batch } from "../schema/batch.js";
import type { Job } from "../schema/job.js";
import type { BatchPlan, JobSpec, Submission, WorkPlan } from "../validate/index.js";
import type { WebhookTarget } from "../webhook/target.js";
import type { Backend, Reply } from "./backend.js";
import { type Chunk, Chunker } from "./chunks.js";
import { checkStored, placeDatasets } from "./datasets.js";
import { TooManyJobsError } from "./errors.js";
import { newGroupId } from "./ids.js";
import type { Idempotency, Subject, Submitted } from "./types.js";
import { type BatchView, type JobView, toBatch, toJob } from "./views.js";

type Answer = Reply<{ job?: JobView; batch?: BatchView; replayed?: boolean; secret?: string; dataset?: string }>;

/** Its webhook is that of the batch itself, as opposed to those of its jobs. */
interface Header extends WorkPlan {
  owner: string;
  kind: Subject;
  total: number;
  invalid?: number;
  idempotency?: Idempotency;
  reuse?: true;
}

function idempotencyArgs(owner: string, idempotency: Idempotency | undefined): object {
  if (!idempotency) return {};
  const { key, fingerprint, secret } = idempotency;
  const digest = createHash("sha256").update(JSON.stringify([owner, key]));
  return { idempotency: digest.digest("base64url"), fingerprint, secret };
}

function checked(backend: Backend, owner: string, answer: Answer): Answer {
  checkStored(backend, owner, answer);
  switch (answer.refused) {
    case "fingerprint":
      throw new InputError("This Idempotency-Key was used with another request. Use a new key for a new request.");
    case "limit":
      throw new TooManyJobsError(unfinishedLimit(backend.settings, owner).description);
    case "dataset":
      throw new InputError(`The dataset ${answer.dataset} does not exist.`);
    default:
      return answer;
  }
}

/** A replay waits for the replicas too, because the first request may have been refused for the lack of them. */
async function replicated(backend: Backend, answer: Answer): Promise<Answer> {
  await backend.replicas?.confirm([`group:${(answer.job ?? answer.batch)?.group}`, "meta"]);
  return answer;
}

async function store(backend: Backend, header: Header, chunker: Chunker, early: AsyncIterable<Chunk>): Promise<Answer> {
  const { owner, kind, total, label, webhook, idempotency, reuse, trace, retentionSeconds } = header;
  const common = {
    ...idempotencyArgs(owner, idempotency),
    ...{ group: newGroupId(), owner, kind, total, limit: unfinishedLimit(backend.settings, owner).most },
    invalid: header.invalid || undefined,
  };
  let sent = 0;
  async function send({ fields, ranges, datasets }: Chunk, last: object = {}): Promise<Answer> {
    const infos = datasets.map(({ id, info }) => ({ id, info }));
    const values = await placeDatasets(backend, datasets);
    const args = { ...common, ...last, fields, ranges, datasets: infos, chunk: ++sent };
    return checked(backend, owner, await backend.run("submit", args, values));
  }

  async function sendAll(): Promise<Answer> {
    for await (const chunk of early) {
      const answer = await send(chunk);
      if (answer.replayed) return answer;
    }
    return send(chunker.chunk, {
      last: true,
      reuse,
      trace: JSON.stringify(trace),
      label: JSON.stringify(label),
      webhook: webhook ? JSON.stringify(webhook) : undefined,
      ownLabels: chunker.ownLabels,
      ownWebhooks: chunker.ownWebhooks,
      priorities: chunker.priorities,
      hasMetadata: chunker.hasMetadata || undefined,
      toNotify: chunker.toNotify,
      retention: Math.ceil((retentionSeconds ?? backend.settings.retentionSeconds) * 1000),
      retentionSeconds,
    });
  }

  // While replicas are missing nothing is stored, so that a refused submit seldom leaves work behind.
  await backend.replicas?.confirm();
  try {
    return await replicated(backend, await sendAll());
  } finally {
    // If this fails too, the chunks expire.
    if (sent > 1) void backend.run("discard", { group: common.group }).catch(() => {});
  }
}

function toSubmitted<Value extends Job | Batch>({ job, batch, replayed = false, secret }: Answer): Submitted<Value> {
  const value = job ? toJob(job, JSON.parse(job.spec as string)) : toBatch(batch as BatchView);
  const target = (job ?? batch)?.webhook;
  if (value.webhook && target) value.webhook.secret = (JSON.parse(target) as WebhookTarget).secret;
  return { value: value as Value, replayed, secret };
}

export async function submitJob(
  backend: Backend,
  owner: string,
  spec: JobSpec,
  idempotency?: Idempotency,
): Promise<Submitted<Job>> {
  const chunker = new Chunker(spec.metadata);
  const header: Header = { ...spec, owner, kind: "job", total: 1, webhook: null, idempotency };
  return toSubmitted(await store(backend, header, chunker, chunker.list({ ...header, job: (): JobSpec => spec })));
}

export async function submitBatch(
  backend: Backend,
  owner: string,
  plan: BatchPlan,
  submission: Submission,
  idempotency?: Idempotency,
): Promise<Submitted<Batch>> {
  const chunker = new Chunker(plan.metadata);
  const { timeLimitSeconds } = backend.settings.limits;
  const early = submission.sweep ? chunker.sweep(plan, submission, timeLimitSeconds) : chunker.list(plan);
  const header: Header = { ...plan, owner, kind: "batch", idempotency, reuse: submission.reuse };
  return toSubmitted(await store(backend, header, chunker, early));
}

export async function findSubmitted<Value extends Job | Batch>(
  backend: Backend,
  owner: string,
  kind: Subject,
  idempotency: Idempotency,
): Promise<Submitted<Value> | null> {
  const answer = checked(
    backend,
    owner,
    await backend.run("find-submitted", { ...idempotencyArgs(owner, idempotency), kind }),
  );
  return answer.replayed ? toSubmitted(await replicated(backend, answer)) : null;
}
