/**
 * A process's first solve is several times slower than its later ones, because V8 has yet to optimise the solver. So a
 * new process solves practice problems while it is idle. Each is short enough that a real job hardly waits.
 */
import { setTimeout as sleep } from "node:timers/promises";
import type { Task } from "../../shared/task.js";
import { runSolver } from "../methods/run.js";

const IDLE_MS = 200;
/** After this many, V8 finds little more to optimise. Together they take two to three seconds of one core. */
const PRACTICE_SOLVES = 72;
const PRACTICE_SECONDS = 0.06;
/** One in so many is a covering problem, which has code of its own. */
const COVERING_EVERY = 8;
const GOLDEN_ANGLE = 2.399963;

/** Three overlapping spirals of points, with more demand than the centers can serve. */
function practiceTask(seed: number): Task {
  const points = Array.from({ length: 200 }, (_, point) => {
    const [flower, radius, angle] = [point % 3, Math.sqrt(point), (point + seed) * GOLDEN_ANGLE];
    return [flower * (20 + seed) + radius * Math.cos(angle), flower * 7.5 + radius * Math.sin(angle)];
  });
  const none = { openingCost: 0, capacity: null, outlierPenalty: null, maxOutliers: 0, maxDistance: null };
  return {
    data: { points },
    model:
      seed % COVERING_EVERY === COVERING_EVERY - 1
        ? { ...none, goal: "radius", maxCenters: 9 }
        : { ...none, maxCenters: 4, openingCost: 30, capacity: 45, outlierPenalty: 12.5, maxOutliers: null },
    solver: {
      method: "auto",
      cuts: null,
      branchPriority: null,
      timeLimit: PRACTICE_SECONDS,
      gap: 1e-4,
      nodeLimit: null,
      seed,
      warmStart: null,
    },
  };
}

/** `idleMs` says how long ago the last job ended. */
export async function warmUp(idleMs: () => number): Promise<void> {
  for (let seed = 0; seed < PRACTICE_SOLVES; seed++) {
    do await sleep(Math.max(1, IDLE_MS - idleMs()), undefined, { ref: false });
    while (idleMs() < IDLE_MS);
    await runSolver(practiceTask(seed), () => {});
  }
}
