/**
 * The one way to do parts of a search side by side. A technique posts orders, and takes their reports in the same order.
 *
 * A report depends on its order alone, and nothing that the search decides depends on the threads. With one thread, an
 * errand runs when its report is taken. With more, another thread has often run it by then.
 */

import type { Workspace } from "../engine/workspace.js";
import { activeThreads } from "../kernels/threads.js";
import { Offer } from "./offers.js";
import { type ErrandKind, type Outcome, type Posting, type Scene, StandIn, sceneOf } from "./stand-in.js";

export const ERRANDS = {
  /** An order knows nothing of the reports before it. So few are posted ahead at first, and one more for so many taken. */
  takenPerWidth: 6,
  mostWidth: 32,
};

interface Errand<Order, Report> extends Posting<Order> {
  offer: Offer<Report> | null;
  outcome: Outcome<Report> | null;
}

export class Errands<Brief, Order, Report> {
  private readonly pending: Errand<Order, Report>[] = [];
  private readonly scene: Scene<Brief>;
  private standIn: StandIn<Brief, Order, Report> | undefined;
  private taken: number = 0;
  private lastWork: number = Infinity;

  constructor(
    private readonly workspace: Workspace,
    private readonly kind: ErrandKind<Brief, Order, Report>,
    brief: Brief,
  ) {
    this.scene = sceneOf(workspace, kind.name, brief);
  }

  /** For a technique whose next order would gain from the reports before it. Within an errand, none is posted ahead. */
  get hasRoom(): boolean {
    const ahead = this.workspace.search.isErrand ? 0 : Math.floor(this.taken / ERRANDS.takenPerWidth);
    return this.pending.length < Math.min(1 + ahead, ERRANDS.mostWidth);
  }

  /** Those not yet taken, oldest first. */
  get orders(): Order[] {
    return this.pending.map(({ order }) => order);
  }

  /** The order must be plain data, and the caller must not change it afterwards. */
  post(order: Order): void {
    const { search, tuning, workLimit, work } = this.workspace;
    const posting = { order, work: search.workLeft, polishingWork: workLimit - work };
    const isWorthOffering = work >= tuning.workBeforeOffers && this.lastWork >= tuning.leastOfferedWork;
    const isOffered = isWorthOffering && this.pending.length > 0 && !search.isErrand && activeThreads() > 1;
    this.pending.push({ ...posting, offer: isOffered ? new Offer(this.scene, posting) : null, outcome: null });
  }

  /** The report on the oldest order. Its work now counts as the search's own. */
  take(): Report {
    const [oldest] = this.pending;
    // This thread never waits. With nothing else to do it races the helper, which may be slow or gone.
    while (!oldest.outcome) {
      oldest.outcome = oldest.offer?.collect() ?? null;
      if (!oldest.outcome) this.run(this.pending.find(({ offer, outcome }) => !outcome && (offer?.claim() ?? true)));
    }
    const { report, work, simplexIterations, used } = oldest.outcome;
    const { search } = this.workspace;
    search.meter.work += work;
    search.meter.simplexIterations += simplexIterations;
    for (const step of used) search.used.add(step);
    this.taken++;
    this.lastWork = work;
    this.drop();
    return report;
  }

  /** Forgets the oldest orders. They count for nothing, even if a helper has run them. */
  drop(count: number = 1): void {
    for (const { offer } of this.pending.splice(0, count)) offer?.withdraw();
  }

  private run(errand: Errand<Order, Report> = this.pending[0]): void {
    this.standIn ??= new StandIn(this.kind, this.scene, this.workspace.search.audit);
    errand.outcome = this.standIn.run(errand, () => errand.offer?.isDone === true);
    if (errand.outcome) errand.offer?.withdraw();
  }
}
