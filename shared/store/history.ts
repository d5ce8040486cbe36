/** A job's history: how its best objective and its bound have moved. */
import type { History, HistoryPoint } from "../schema/job.js";
import type { Backend } from "./backend.js";
import { readPart } from "./read.js";
import { loadSpec, toResult } from "./views.js";

const LEGACY_GAP_LINE = /^ *([\d.]+)s {2}Gap [\d.]+%: objective (\S+), bound (\S+)/gm;

/**
 * Format 1 has no history, and keeps its points as lines of the job's log. The log holds every attempt, and
 * each attempt starts its clock again.
 */
export function historyFromLegacyLog(log: string): HistoryPoint[] {
  const points = [...log.matchAll(LEGACY_GAP_LINE)].map((match) => match.slice(1).map(Number) as HistoryPoint);
  const lastStart = points.findLastIndex(([seconds], index) => seconds < points[index - 1]?.[0]);
  return points.slice(Math.max(0, lastStart));
}

export async function readHistory(backend: Backend, owner: string, id: string): Promise<History | null> {
  const found = await readPart(backend, owner, id, "history");
  const spec = found && (await loadSpec(backend, found.job));
  if (!spec) return null;
  const points: HistoryPoint[] = found.part
    ? JSON.parse(found.part)
    : historyFromLegacyLog((await readPart(backend, owner, id, "log"))?.part ?? "");
  const result = toResult(found.job);
  if (!result || result.objective === null) return { samples: [] };

  const { objective, bound, gap, stats } = result;
  const isRestricted = spec.solver.cuts?.includes("indexOrder");
  const samples = points.map(([at, objective, bound]): History["samples"][number] => {
    // Stored times are rounded, which can put a point just after the end.
    const seconds = Math.min(at, stats.seconds);
    const gap = objective > 0 ? Math.max(0, (objective - bound) / objective) : 0;
    return isRestricted
      ? { seconds, objective, bound: null, gap: null, restrictedGap: gap }
      : { seconds, objective, bound, gap, restrictedGap: null };
  });
  samples.push({ seconds: stats.seconds, objective, bound, gap, restrictedGap: stats.restrictedGap ?? null });
  return { samples };
}
