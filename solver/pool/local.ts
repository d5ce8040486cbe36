import { defaultSolverMb, thisMachine } from "../../shared/machine.js";
import { loadSettings } from "../../shared/settings.js";
import { startedAhead } from "./ahead.js";
import { SolverPool } from "./pool.js";

let pool: SolverPool | undefined;

/** The pool of this program's direct solves. */
export function localPool(): SolverPool {
  if (pool) return pool;
  const settings = loadSettings().pool;
  // Most callers solve one problem at a time, so each process may take all the memory.
  const { memoryMb = defaultSolverMb(1) } = settings;
  pool = new SolverPool({ ...settings, memoryMb, size: thisMachine().cores, lazy: true });
  const ahead = startedAhead();
  if (ahead) pool.adopt(ahead);
  return pool;
}
