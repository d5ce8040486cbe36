/** What the soak submits, and the right answers, found by trying every set of centers. */
import type { SiteqClient } from "../../client/client.js";
import type { WebhookRequest } from "../../shared/schema/webhook.js";
import { blobPoints } from "../instances.js";

const LONE_JOBS = 27;
const LARGE_JOBS = 3;
const LISTED_JOBS = 50;
const SWEPT_JOBS = 20;
const JOBS_A_ROUND: number = LONE_JOBS + LARGE_JOBS + LISTED_JOBS + SWEPT_JOBS;
/** Enough for the data and the solution to go to the blob store. */
const LARGE_POINTS = 1_200;

const OPENING_COST = 15;
const OUTLIER_PENALTY = 25;

export interface Expected {
  /** By job id. */
  optima: Map<string, number>;
  /** The size of each batch, by id. */
  batches: Map<string, number>;
  /** The jobs and batches that have a webhook. */
  notified: string[];
  /** The points of each large job, by id. */
  large: Map<string, number[][]>;
  /** The job that kills its workers. It alone must fail. */
  deadly: string;
}

/** The cost of a large job's solution. */
export function costOf(points: number[][], assignment: (number | null)[]): number {
  const trips = points.map(([x, y], index) => {
    const site = assignment[index];
    return site === null ? OUTLIER_PENALTY : Math.hypot(x - points[site][0], y - points[site][1]);
  });
  return trips.reduce(
    (sum, trip) => sum + trip,
    new Set(assignment.filter((site) => site !== null)).size * OPENING_COST,
  );
}

function optimumWithOneCenter(points: number[][]): number {
  const costs = points.map(([a, b]) =>
    points.reduce(
      (sum, [x, y]) => sum + Math.min(OUTLIER_PENALTY, Math.sqrt((x - a) ** 2 + (y - b) ** 2)),
      OPENING_COST,
    ),
  );
  return Math.min(...costs);
}

function optimumOf(points: number[][], openingCost: number): number {
  let best = Infinity;
  for (let set = 0; set < 2 ** points.length; set++) {
    const centers = points.filter((_, index) => set & (1 << index));
    const trips = points.map(([x, y]) =>
      Math.min(OUTLIER_PENALTY, ...centers.map(([a, b]) => Math.hypot(x - a, y - b))),
    );
    best = Math.min(
      best,
      trips.reduce((sum, trip) => sum + trip, centers.length * openingCost),
    );
  }
  return best;
}

/** Submits small and large lone jobs, a list and a sweep, all at once, and notes what must come of them. */
export async function submitRound(
  clients: SiteqClient[],
  round: number,
  webhook: WebhookRequest,
  expected: Expected,
): Promise<void> {
  const clientFor = (index: number): SiteqClient => clients[(round + index) % clients.length];
  const pointsFor = (index: number): number[][] =>
    blobPoints({ points: 7, blobs: 2, seed: round * JOBS_A_ROUND + index });
  const common = { model: { openingCost: OPENING_COST, outlierPenalty: OUTLIER_PENALTY }, solver: { gap: 0 }, webhook };

  function noteBatch(id: string, optima: number[]): string[] {
    const ids = optima.map((_, index) => `${id.replace("batch", "job")}_${index}`);
    for (const [index, optimum] of optima.entries()) expected.optima.set(ids[index], optimum);
    expected.batches.set(id, optima.length);
    expected.notified.push(id);
    return ids;
  }

  async function lone(): Promise<void> {
    for (let index = 0; index < LONE_JOBS; index++) {
      const { id } = await clientFor(index).submit({ ...common, data: { points: pointsFor(index) } });
      expected.optima.set(id, optimumOf(pointsFor(index), common.model.openingCost));
      expected.notified.push(id);
    }
  }

  async function large(): Promise<void> {
    for (let index = 0; index < LARGE_JOBS; index++) {
      const points = blobPoints({ points: LARGE_POINTS, blobs: 2, seed: round * LARGE_JOBS + index });
      const model = { ...common.model, maxCenters: 1 };
      const { id } = await clientFor(index).submit({ ...common, model, data: { points } });
      expected.optima.set(id, optimumWithOneCenter(points));
      expected.large.set(id, points);
      expected.notified.push(id);
    }
  }

  async function list(): Promise<void> {
    const sets = Array.from({ length: LISTED_JOBS }, (_, index) => pointsFor(LONE_JOBS + index));
    const jobs = sets.map((points, index) => ({ data: { points }, priority: 4 + (index % 3), webhook }));
    const { id } = await clientFor(0).submitBatch({ ...common, jobs });
    expected.notified.push(
      ...noteBatch(
        id,
        sets.map((points) => optimumOf(points, common.model.openingCost)),
      ),
    );
  }

  async function sweep(): Promise<void> {
    const points = pointsFor(JOBS_A_ROUND - 1);
    const costs = Array.from({ length: SWEPT_JOBS }, (_, index) => 2 * index);
    const { id } = await clientFor(1).submitBatch({
      ...common,
      data: { points },
      sweep: { "model.openingCost": costs },
    });
    noteBatch(
      id,
      costs.map((cost) => optimumOf(points, cost)),
    );
  }

  await Promise.all([lone(), large(), list(), sweep()]);
}
