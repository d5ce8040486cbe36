/**
 * The solver process that a command starts ahead of its direct solve, so that the two programs load side by side. This
 * file must stay quick to load, and so imports nothing that imports the schemas or the settings.
 */
import { defaultSolverMb } from "../../shared/machine.js";
import { SolverProcess } from "./process.js";

let ahead: SolverProcess | undefined;

/** A memory limit that is not valid does no harm here: the settings refuse it before anything is solved. */
export function startAhead(): void {
  ahead = new SolverProcess(Number(process.env.SITEQ_SOLVER_MEMORY_MB) || defaultSolverMb(1));
  ahead.holdParent(false);
}

export function startedAhead(): SolverProcess | undefined {
  return ahead;
}
