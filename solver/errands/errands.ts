/**
 * The one way to do parts of a search side by side. A technique posts orders ahead of need, and takes a report when the
 * search gets to it.
 *
 * A report depends on its order alone, and one that is never taken counts for nothing. So the search is the same whether
 * a helper has run the errand by then, or the solver's own thread runs it when it is taken.
 */

import type { Workspace } from "../engine/workspace.js";
import { errandThreads, Offer } from "./offers.js";
import { type ErrandKind, type Outcome, type Scene, StandIn, sceneOf } from "./stand-in.js";

export interface Errand<Order, Report> {
  /** It must be plain data, and nobody may change it. */
  readonly order: Order;
  offer?: Offer<Report>;
  outcome?: Outcome<Report> | null;
}

/** An errand of any kind that was offered, and is not known to have ended. */
type Offered = Map<Errand<unknown, unknown>, { owner: unknown; run(): void }>;

/** Oldest first. While one kind's report is awaited, those of the others can be run. */
const offeredIn = new WeakMap<Workspace, Offered>();

export class Errands<Brief, Order, Report> {
  private knownScene: Scene<Brief> | undefined;
  private standIn: StandIn<Brief, Order, Report> | undefined;
  private takenWork: number = 0;
  taken: number = 0;

  constructor(
    private readonly workspace: Workspace,
    private readonly kind: ErrandKind<Brief, Order, Report>,
    private readonly brief: Brief,
  ) {}

  private get scene(): Scene<Brief> {
    this.knownScene ??= sceneOf(this.workspace, this.kind.name, this.brief);
    return this.knownScene;
  }

  private get offered(): Offered {
    if (!offeredIn.has(this.workspace)) offeredIn.set(this.workspace, new Map());
    return offeredIn.get(this.workspace) as Offered;
  }

  /** The threads that would run errands now. What the search takes must not depend on it, and what it posts may. */
  get threads(): number {
    const { search, tuning, work } = this.workspace;
    const isWorthIt = work >= tuning.workBeforeOffers && !(this.meanWork < tuning.leastOfferedWork);
    return isWorthIt && !search.isErrand ? errandThreads() : 1;
  }

  get meanWork(): number {
    return this.takenWork / this.taken;
  }

  get unfinished(): number {
    return [...this.offered].filter(([{ offer }, { owner }]) => owner === this && !offer?.isDone).length;
  }

  /** Offers it to the helpers, if there are any. They run an urgent one first. To post it again does nothing. */
  post(errand: Errand<Order, Report>, isUrgent: boolean = false): void {
    if (errand.offer || errand.outcome || this.threads === 1) return;
    errand.offer = new Offer(this.scene, errand.order, isUrgent);
    this.offered.set(errand, { owner: this, run: () => this.run(errand) });
  }

  /** The report, if it is there. It may guide what is posted next, and nothing else. */
  peek(errand: Errand<Order, Report>): Report | undefined {
    errand.outcome ??= errand.offer?.collect();
    if (errand.outcome) this.drop(errand);
    return errand.outcome?.report;
  }

  /** It need not have been posted. Its work now counts as the search's own. */
  take(errand: Errand<Order, Report>): Report {
    // This thread never waits. With nothing else to do it races the helper, which may be slow or gone.
    for (this.peek(errand); !errand.outcome; this.peek(errand)) {
      const other = errand.offer?.claim() === false && [...this.offered].find(([{ offer }]) => offer?.claim());
      if (other) other[1].run();
      else this.run(errand);
    }
    const { report, work, simplexIterations, used } = errand.outcome;
    const { search } = this.workspace;
    search.meter.work += work;
    search.meter.simplexIterations += simplexIterations;
    for (const step of used) search.used.add(step);
    this.taken++;
    this.takenWork += work;
    return report;
  }

  /** For one that will not be taken. A helper that is running it gives up. */
  drop(errand: Errand<Order, Report>): void {
    if (errand.offer && this.offered.delete(errand)) errand.offer.withdraw();
  }

  private run(errand: Errand<Order, Report>): void {
    this.standIn ??= new StandIn(this.kind, this.scene, this.workspace.search.audit);
    errand.outcome = this.standIn.run(errand.order, () => errand.offer?.isDone === true);
    this.peek(errand);
  }
}
