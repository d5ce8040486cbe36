/** An errand runs on a stand-in for the search, which has the same problem but none of what the search has done since. */

import type { SolverSettings } from "../../shared/schema/solver.js";
import type { SpatialOrder } from "../costs/order.js";
import type { PreparedProblem } from "../costs/prepared.js";
import type { Audit } from "../engine/audit.js";
import { Search } from "../engine/search.js";
import { Workspace } from "../engine/workspace.js";
import type { DeclaredName } from "../model/admission.js";
import type { Feature } from "../model/features.js";
import type { ProofStep } from "../support/bounds.js";
import type { Meter } from "../support/meter.js";

export type ErrandName = "node" | "neighbourhood" | "component";

export interface ErrandKind<Brief, Order, Report> {
  readonly name: ErrandName;
  /**
   * Returns what runs an errand on this thread. No errand may leave anything behind that changes a later one. The clock
   * stops it, but the search's limit on work does not.
   */
  setUp(workspace: Workspace, brief: Brief): (order: Order) => Report;
}

/** What all errands of one `Errands` have in common. None of it changes, so the threads share its arrays. */
export interface Scene<Brief = unknown> {
  name: ErrandName;
  brief: Brief;
  prepared: PreparedProblem;
  features: Feature[];
  order: SpatialOrder;
  settings: SolverSettings;
  gap: number;
  costStep: number;
  /** In milliseconds since 1970, as each thread's clock has its own origin. */
  startedAt: number;
}

export interface Outcome<Report = unknown> extends Meter {
  report: Report;
  used: (DeclaredName | ProofStep)[];
}

export function sceneOf<Brief>(
  { search, prepared, order, gap }: Workspace,
  name: ErrandName,
  brief: Brief,
): Scene<Brief> {
  const { settings, features, costStep, startedAt } = search;
  return {
    name,
    brief,
    prepared,
    features,
    order,
    settings,
    gap,
    costStep,
    startedAt: performance.timeOrigin + startedAt,
  };
}

export class StandIn<Brief = unknown, Order = unknown, Report = unknown> {
  private readonly workspace: Workspace;
  private readonly carryOut: (order: Order) => Report;
  private isNeedless: () => boolean = () => false;
  private wasCalledOff: boolean = false;

  constructor(kind: ErrandKind<Brief, Order, Report>, scene: Scene<Brief>, audit?: Audit) {
    const { prepared, features, order, settings, gap, costStep, brief } = scene;
    const startedAt = scene.startedAt - performance.timeOrigin;
    const isCalledOff = (): boolean => {
      this.wasCalledOff ||= this.isNeedless();
      return this.wasCalledOff;
    };
    const options = { prepared, features, tuning: prepared.tuning, startedAt, audit, isCalledOff };
    this.workspace = new Workspace(new Search(prepared.problem, settings, options), { gap, order });
    this.workspace.search.costStep = costStep;
    this.carryOut = kind.setUp(this.workspace, brief);
  }

  /** It soon returns `null` once the errand is needless. */
  run(order: Order, isNeedless: () => boolean): Outcome<Report> | null {
    const { workspace } = this;
    const { search } = workspace;
    [this.isNeedless, this.wasCalledOff] = [isNeedless, false];
    workspace.restart();
    const report = this.carryOut(order);
    const { meter, used } = search;
    if (this.wasCalledOff) return null;
    return { report, work: meter.work, simplexIterations: meter.simplexIterations, used: [...used] };
  }
}
