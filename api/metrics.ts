/**
 * Prometheus metrics. Those of jobs and webhooks are kept in Redis, because workers come and go and cannot be scraped,
 * so every API instance reports the same figures. Only the request histogram is this instance's own.
 */
import { Histogram, Registry } from "prom-client";
import type { QueueState } from "../shared/schema/queue.js";
import type { Metrics } from "../shared/store/types.js";

export class HttpMetrics {
  readonly registry: Registry = new Registry();
  readonly seconds: Histogram<"method" | "route" | "status"> = new Histogram({
    name: "siteq_http_request_seconds",
    help: "Time that this API instance took to answer",
    labelNames: ["method", "route", "status"],
    buckets: [0.005, 0.025, 0.1, 0.25, 1, 5, 30],
    registers: [this.registry],
  });
}

/** `samples` maps what follows the name, such as `{status="failed"}`, to its value. */
function family(name: string, type: string, help: string, samples: number | [string, number][]): string {
  const lines = (typeof samples === "number" ? [["", samples]] : samples).map(
    ([suffix, value]) => `siteq_${name}${suffix} ${value}\n`,
  );
  return `# HELP siteq_${name} ${help}\n# TYPE siteq_${name} ${type}\n${lines.join("")}`;
}

function labelled(label: string, counts: Record<string, number>): [string, number][] {
  return Object.entries(counts).map(([value, count]) => [`{${label}="${value}"}`, count]);
}

function bucketed({ buckets, sum, count }: Metrics["waitSeconds"]): [string, number][] {
  const finite = buckets.map((bucket): [string, number] => [`_bucket{le="${bucket.le}"}`, bucket.count]);
  return [...finite, ['_bucket{le="+Inf"}', count], ["_sum", sum], ["_count", count]];
}

export function formatStoreMetrics(queue: QueueState, totals: Metrics): string {
  const slots = queue.workerDetails.reduce((sum, worker) => sum + worker.slots, 0);
  const attempts = labelled("result", totals.webhookAttempts);
  return [
    family("queued", "gauge", "Jobs that wait for a solver slot", queue.queued),
    family("running", "gauge", "Jobs being solved", queue.running),
    family("backlog", "gauge", "All work that needs a worker now, due webhooks included", queue.backlog),
    family("workers", "gauge", "Live worker processes", queue.workers),
    family("worker_slots", "gauge", "Solver slots of the live workers", slots),
    family("jobs_submitted_total", "counter", "Jobs accepted", totals.submitted),
    family("jobs_ended_total", "counter", "Jobs ended, by status", labelled("status", totals.ended)),
    family("job_outcomes_total", "counter", "Completed jobs, by outcome", labelled("outcome", totals.outcomes)),
    family("lost_attempts_total", "counter", "Attempts lost with their worker or solver process", totals.lostAttempts),
    family("webhook_attempts_total", "counter", "Webhook attempts, by result", attempts),
    family("job_wait_seconds", "histogram", "Time from submit to start", bucketed(totals.waitSeconds)),
    family("job_solve_seconds", "histogram", "Time spent solving", bucketed(totals.solveSeconds)),
  ].join("");
}
