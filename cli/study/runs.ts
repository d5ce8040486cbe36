/** The runs of a study, and what is kept of each. */
import type { History, JobStatus } from "../../shared/schema/job.js";
import type { Outcome, Result, StoppedBy } from "../../shared/schema/result.js";
import { type Cut, cutSchema, type Solver, type VariableClass } from "../../shared/schema/solver.js";

export interface Variant {
  label: string;
  /** All three fields are set, so that none is taken from the user's file. */
  solver: Required<Pick<Solver, "method" | "cuts" | "branchPriority">>;
}

export interface GapSample {
  seconds: number;
  gap: number;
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
  /** The course of `gap` or `restrictedGap`, from the first solution to the end. */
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

export function describeRun(run: string, status: JobStatus, result: Result | null, history: History): StudyRun {
  const stats = result?.stats;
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
    gaps: history.samples.flatMap(({ seconds, ...sample }) => {
      const gap = sample.gap ?? sample.restrictedGap;
      return gap === null ? [] : [{ seconds, gap }];
    }),
  };
}
