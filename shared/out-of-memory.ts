/** Tells from a solver process's last words whether it ran out of memory, and names the limits that it ran under. */
import { addressSpaceAdvice } from "./address-space.js";
import type { Method } from "./schema/solver.js";

export interface MemoryUse {
  method: Method;
  threads: number;
  memoryMb: number;
}

const OUT_OF_MEMORY = /out of memory|\bOOM\b|allocation failed|could not allocate|enlarge memory|bad_alloc/i;

function waysToSave({ method, threads }: MemoryUse): string {
  if (method !== "auto") return "method auto or a smaller problem";
  return threads > 1 ? "fewer threads or a smaller problem" : "a smaller problem";
}

/** `null` if it ended for another reason. */
export function explainOutOfMemory(lastWords: string, use: MemoryUse): string | null {
  if (!OUT_OF_MEMORY.test(lastWords)) return null;
  const advice = `${waysToSave(use)}, or raise SITEQ_SOLVER_MEMORY_MB, which is ${use.memoryMb}.`;
  const limit = addressSpaceAdvice();
  return `The solver ran out of memory. ${limit ? `${limit} Otherwise, use` : "Use"} ${advice}`;
}
