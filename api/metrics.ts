/**
 * Prometheus metrics. Those of jobs and webhooks are kept in Redis, because workers come and go and cannot be scraped,
 * so every API instance reports the same figures. Only the request histogram is this instance's own.
 */
import { AggregatorRegistry, Histogram, Registry } from "prom-client";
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

interface Sample {
  value: number;
  labels?: Record<string, string | number>;
  /** What follows the family's name, such as `_sum`. */
  suffix?: string;
}

/** A metric family in the form of prom-client's `getMetricsAsJSON`. */
function family(shortName: string, type: string, help: string, samples: number | Sample[]): object {
  const name = `siteq_${shortName}`;
  const values = (typeof samples === "number" ? [{ value: samples }] : samples).map(
    ({ value, labels = {}, suffix = "" }: Sample) => ({ value, labels, metricName: name + suffix }),
  );
  return { name, type, help, values, aggregator: "first" };
}

function labelled(label: string, counts: Record<string, number>): Sample[] {
  return Object.entries(counts).map(([name, value]) => ({ value, labels: { [label]: name } }));
}

function bucketed({ buckets, sum, count }: Metrics["waitSeconds"]): Sample[] {
  return [
    ...[...buckets, { le: "+Inf", count }].map(({ le, count }) => ({
      value: count,
      labels: { le },
      suffix: "_bucket",
    })),
    { value: sum, suffix: "_sum" },
    { value: count, suffix: "_count" },
  ];
}

export function formatStoreMetrics(queue: QueueState, totals: Metrics): Promise<string> {
  const slots = queue.workerDetails.reduce((sum, worker) => sum + worker.slots, 0);
  const attempts = labelled("result", totals.webhookAttempts);
  const families = [
    family("queued", "gauge", "Jobs that wait for a solver slot", queue.queued),
    family("running", "gauge", "Jobs being solved", queue.running),
    family("backlog", "gauge", "All work that needs a worker now, due webhooks included", queue.backlog),
    family("slots_needed", "gauge", "The backlog in solver slots", queue.slotsNeeded),
    family("workers", "gauge", "Live worker processes", queue.workers),
    family("worker_slots", "gauge", "Solver slots of the live workers", slots),
    family("jobs_submitted_total", "counter", "Jobs accepted", totals.submitted),
    family("jobs_ended_total", "counter", "Jobs ended, by status", labelled("status", totals.ended)),
    family("job_outcomes_total", "counter", "Completed jobs, by outcome", labelled("outcome", totals.outcomes)),
    family("lost_attempts_total", "counter", "Attempts lost with their worker or solver process", totals.lostAttempts),
    family("webhook_attempts_total", "counter", "Webhook attempts, by result", attempts),
    family("job_wait_seconds", "histogram", "Time from submit to start", bucketed(totals.waitSeconds)),
    family("job_solve_seconds", "histogram", "Time spent solving", bucketed(totals.solveSeconds)),
  ];
  // This is the one way in prom-client to render a histogram whose buckets were counted elsewhere.
  return AggregatorRegistry.aggregate([families]).metrics();
}
