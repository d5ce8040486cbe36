/**
 * A watch costs a subscription and several reads, which is longer than a small solve takes. So the end of a quick lone
 * job is also published whole to the instance that submitted it. That can be missed, and the caller then watches.
 */
import { randomBytes } from "node:crypto";
import type { Job } from "../schema/job.js";
import type { Backend } from "./backend.js";
import { jobIdOf } from "./ids.js";
import { ANYTHING } from "./subscriber.js";
import { type JobView, toJob } from "./views.js";

const PATIENCE_MS = 30;

export class QuickEnds {
  /** Names this instance's channel, from the first wait on. */
  origin: string | undefined;
  /** By job id. */
  private readonly waits = new Map<string, (job: Job | null) => void>();

  constructor(private readonly backend: Backend) {}

  async next(id: string): Promise<Job | null> {
    if (!this.origin) {
      this.origin = randomBytes(8).toString("hex");
      void this.backend.subscriber.listen(this.backend.key("ends", this.origin), (message) => this.hear(message));
      return null;
    }
    if (this.waits.has(id)) return null;
    let timer: NodeJS.Timeout | undefined;
    const job = await new Promise<Job | null>((resolve) => {
      this.waits.set(id, resolve);
      timer = setTimeout(resolve, PATIENCE_MS, null);
    });
    clearTimeout(timer);
    this.waits.delete(id);
    return job;
  }

  private hear(message: string): void {
    if (message === ANYTHING || this.waits.size === 0) return;
    const { job, assignment }: { job: JobView; assignment?: string } = JSON.parse(message);
    this.waits.get(jobIdOf(job))?.(toJob(job, JSON.parse(job.spec as string), assignment));
  }
}
