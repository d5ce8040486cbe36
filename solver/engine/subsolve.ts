/** The one way to solve another problem within a search. Its work and its simplex iterations count as the search's own. */

import type { SolverSettings } from "../../shared/schema/solver.js";
import type { SolverEvent } from "../../shared/task.js";
import type { PlacedProblem } from "../costs/placed.js";
import type { Solution } from "../model/solution.js";
import { Search, type SearchOptions } from "./search.js";

/** It returns when the search must stop. */
export type Solve = (search: Search) => void;

export interface Part extends Pick<SearchOptions, "tuning" | "work" | "floor"> {
  problem: PlacedProblem;
  settings?: Partial<SolverSettings>;
  /** A solution of the part's problem to go on from. */
  start?: Solution | null;
  /** A stage has the points and sites of the whole. It starts from the whole's centers, and shares its limit on nodes. */
  isStage?: boolean;
  onSolution?(solution: Solution): void;
}

/** The search of a part, for a caller that works on it in turns. */
export function searchWithin(
  whole: Search,
  { problem, settings, start, isStage, onSolution, ...options }: Part,
): Search {
  const { nodes } = whole;
  const emit = (event: SolverEvent): void => {
    if (event.type === "solution" && part.incumbent) onSolution?.(part.incumbent);
    if (isStage && "state" in event) whole.nodes = nodes + event.state.nodes;
    whole.reportIfDue();
  };
  const centers =
    isStage && (whole.incumbent?.centers ?? whole.settings.warmStart?.centers ?? whole.reused?.centers?.[0]);
  const nodeLimit = isStage && whole.settings.nodeLimit !== null ? Math.max(1, whole.nodesLeft) : null;
  const own = {
    ...whole.settings,
    warmStart: centers ? { centers } : null,
    nodeLimit,
    certificate: undefined,
    ...settings,
  };
  const coverRows = isStage ? whole.coverRows : undefined;
  const part: Search = new Search(problem, own, { ...options, whole, emit, coverRows });
  if (start) part.prefer(start);
  return part;
}

/** It counts as one node, or a stage as its own nodes. */
export function subsolve(whole: Search, part: Part, solve: Solve): Search {
  const { nodes } = whole;
  const search = searchWithin(whole, part);
  solve(search);
  const counted = nodes + (part.isStage ? Math.max(1, search.nodes) : 1);
  whole.nodes = Math.min(counted, Math.max(1, whole.settings.nodeLimit ?? Infinity));
  for (const step of part.isStage ? search.used : []) whole.used.add(step);
  return search;
}
