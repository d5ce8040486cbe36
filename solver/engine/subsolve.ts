import type { SolverSettings } from "../../shared/schema/solver.js";
import type { SolverEvent } from "../../shared/task.js";
import type { PlacedProblem } from "../costs/placed.js";
import type { Solution } from "../model/solution.js";
import { Search } from "./search.js";

/** A method. It returns when the search must stop, or has used up its work. */
export type Solve = (search: Search) => void;

export interface Stage {
  problem: PlacedProblem;
  settings: Partial<SolverSettings>;
  workLimit: number;
  /** A solution of the stage's problem to go on from. Without one, it starts from the centers of the whole search. */
  start?: Solution | null;
  floor?: number;
  onSolution?(solution: Solution): void;
}

/** Solves another problem as one stage of a search, within its limits and on its counters. Each counts as a node at least. */
export function runStage(
  whole: Search,
  solve: Solve,
  { problem, settings, workLimit, start, floor, onSolution }: Stage,
): Search {
  const { nodes, simplexIterations, startedAt, tuning } = whole;
  const emit = (event: SolverEvent): void => {
    if (event.type === "solution" && stage.incumbent) onSolution?.(stage.incumbent);
    if (!("state" in event)) return;
    whole.nodes = nodes + event.state.nodes;
    whole.reportIfDue();
  };
  const centers = whole.incumbent?.centers ?? whole.settings.warmStart?.centers ?? whole.reused?.centers?.[0];
  const warmStart = centers ? { centers } : null;
  const nodeLimit = whole.settings.nodeLimit === null ? null : Math.max(1, whole.nodesLeft);
  const stage: Search = new Search(
    problem,
    { ...whole.settings, warmStart, nodeLimit, ...settings },
    { emit, startedAt, tuning, workLimit, floor },
  );
  if (start) stage.prefer(start);
  solve(stage);
  whole.nodes = Math.min(nodes + Math.max(1, stage.nodes), Math.max(1, whole.settings.nodeLimit ?? Infinity));
  whole.simplexIterations = simplexIterations + stage.simplexIterations;
  whole.work += stage.work;
  for (const step of stage.used) whole.used.add(step);
  return stage;
}
