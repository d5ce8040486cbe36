import type { Highs } from "../engine/highs.js";
import type { Scheduler, Task } from "../engine/scheduler.js";
import type { Solve } from "../engine/subsolve.js";
import type { Workspace } from "../engine/workspace.js";
import type { Declaration } from "../model/admission.js";
import type { Descent, Relocator } from "../primal/relocate.js";
import type { Prover } from "../relaxation/prover.js";

/** What the techniques of one search share. Each sees what the earlier ones have set. */
export interface Context {
  readonly workspace: Workspace;
  readonly highs: Highs;
  /** Solves a part with all techniques. */
  readonly solve: Solve;
  readonly scheduler: Scheduler;
  readonly relocator: Relocator;
  /** What improves a set of centers: the relocator, unless a technique has something better. */
  descent: Descent;
  /** Set if the first solution has been looked for. */
  hasStarted?: boolean;
  /** Set by an improving search that should not wait for the root: the credit that a unit of the root's work earns. */
  rootEarns?: number;
  prover?: Prover;
}

export interface Technique extends Declaration {
  /** It is called only if the technique is admitted, and returns `null` if it does not suit this size or shape. */
  start(context: Context): Task | null;
}
