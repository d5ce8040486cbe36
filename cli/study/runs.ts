/** The runs of a study, and what is kept of each. */
import { type GapSample, readGaps } from "../../shared/gap-log.js";
import type { JobStatus } from "../../shared/schema/job.js";
import type { Outcome, Result, StoppedBy } from "../../shared/schema/result.js";
import { type Cut, cutSchema, type Solver, type VariableClass } from "../../shared/schema/solver.js";

export interface Variant {
  label: string;
  /** All three fields, so that none comes from the user's file. */
  solver: Required<Pick<Solver, "method" | "cuts" | "branchPriority">>;
}

export interface StudyRun {
  run: string;
  status: JobStatus;
  outcome: Outcome | null;
  stoppedBy: StoppedBy | null;
  nodes: number | null;
  simplexIterations: number | null;
  solutionsFound: number | null;
  objective: number | null;
  bound: number | null;
  gap: number | null;
  /** Only with `indexOrder`, which has no `gap`. */
  restrictedGap: number | null;
  rootBound: number | null;
  seconds: number | null;
  /** Of `gap` or `restrictedGap`, from the first solution to the end. */
  gaps: GapSample[];
}

const VALID_CUTS: Cut[] = cutSchema.options.filter((cut) => cut !== "indexOrder");

function withCuts(label: string, cuts: Cut[]): Variant {
  return { label, solver: { method: "branch", cuts, branchPriority: ["y", "z", "x"] } };
}

export function inOrder(order: VariableClass[], cuts: Cut[] = []): Variant {
  return { label: order.join("→"), solver: { method: "branch", cuts, branchPriority: order } };
}

export const ORDERS: VariableClass[][] = [
  ["x", "y", "z"],
  ["y", "z", "x"],
  ["z", "y", "x"],
];

export const VARIANTS: Variant[] = [
  ...ORDERS.map((order) => inOrder(order)),
  ...cutSchema.options.map((cut) => withCuts(cut, [cut])),
  withCuts("valid cuts", VALID_CUTS),
  withCuts("valid cuts + indexOrder", [...VALID_CUTS, "indexOrder"]),
  { label: "auto", solver: { method: "auto", cuts: null, branchPriority: null } },
];

/** The gaps come from the stored log, so a run that ended before anybody listened has its whole curve. */
export function describeRun(run: string, status: JobStatus, result: Result | null, log: string): StudyRun {
  const stats = result?.stats;
  const lastGap = result?.gap ?? stats?.restrictedGap ?? null;
  const last = stats && lastGap !== null ? [{ seconds: stats.seconds, gap: lastGap }] : [];
  return {
    run,
    status,
    outcome: result?.outcome ?? null,
    stoppedBy: result?.stoppedBy ?? null,
    nodes: stats?.nodes ?? null,
    simplexIterations: stats?.simplexIterations ?? null,
    solutionsFound: stats?.solutionsFound ?? null,
    objective: result?.objective ?? null,
    bound: result?.bound ?? null,
    gap: result?.gap ?? null,
    restrictedGap: stats?.restrictedGap ?? null,
    rootBound: stats?.rootBound ?? null,
    seconds: stats?.seconds ?? null,
    // The log rounds its times, which may put a line after the end.
    gaps: [
      ...readGaps(log).map(({ seconds, gap }) => ({ seconds: Math.min(seconds, stats?.seconds ?? seconds), gap })),
      ...last,
    ],
  };
}
