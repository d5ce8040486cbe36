import type { Solver } from "../../shared/schema/solver.js";
import type { BenchRequest } from "../instances.js";

export interface LoadedCase extends BenchRequest {
  solver?: Solver;
  /** The published value is for distances rounded down, and the instance is too large for a matrix of them. */
  floored?: boolean;
}

export interface Case {
  name: string;
  group: string;
  load(): LoadedCase | Promise<LoadedCase>;
  /** The cost of a known solution, which may be a proven optimum. */
  published?: number;
  isOptimum?: boolean;
  /** Small enough to hand to textbook HiGHS. */
  textbook?: boolean;
  quick?: boolean;
}
