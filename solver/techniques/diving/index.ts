/**
 * With a few unequal points to a center and little spare capacity, ejection chains miss the good assignments, and often
 * find none. So the sets of centers that the heuristics meet are kept, and the most promising are assigned by a dive.
 * It gives solutions only, so no proof rests on it.
 */

import type { SideTask, Task } from "../../engine/scheduler.js";
import { BASE_MODEL, declareHeuristic, onNetwork } from "../../model/admission.js";
import type { Layout } from "../../primal/assign.js";
import { HEURISTICS } from "../../primal/relocate.js";
import { pickRows, sum } from "../../support/arrays.js";
import { Heap } from "../../support/heap.js";
import type { Context, Technique } from "../context.js";
import { DIVING, dive } from "./dive.js";
import { ColumnGeneration } from "./generation.js";
import { PartitionMaster } from "./master.js";

interface Candidate {
  centers: number[];
  multipliers: Float64Array;
  /** About the cost of serving a point, apart from the price of capacity. */
  unit: number;
  /** An estimate from the flow at first, and then the bound of the set-partitioning LP. */
  bound: number;
  isSolved: boolean;
  dives: number;
}

class Diving implements SideTask {
  private readonly queue: Heap<Candidate> = new Heap();
  private readonly seen: Set<string> = new Set();
  private dives: number = 0;
  private due: number;
  /** What `auto` does after a turn, for each unit of its work. */
  private pause: number = DIVING.pause.least;

  constructor(private readonly context: Context) {
    const { tuning, problem } = context.workspace;
    const wait = DIVING.firstWork.fixed + DIVING.firstWork.perSquaredPoint * problem.pointCount ** 2;
    this.due = tuning.auxiliaryDelay * wait;
  }

  /** Call it straight after the assignment, while the workspace has its capacity prices. */
  offer({ centers, choices }: Layout): void {
    const { prepared, problem, prices, cutoff } = this.context.workspace;
    if (!choices || centers.length * DIVING.mostClusterSize < problem.pointCount) return;
    const key = centers.toSorted((a, b) => a - b).join();
    if (this.seen.has(key) || this.queue.size >= DIVING.mostCandidates) return;
    if (sum(pickRows(prepared.capacity, centers)) < prepared.leastServed) return;
    if (this.seen.size > DIVING.mostSeen) this.seen.clear();
    this.seen.add(key);

    const { bin, cost, end, width, unplacedBin } = choices;
    const priceOf = (site?: number): number => (site === undefined ? 0 : prices[site]);
    let served = 0;
    const multipliers = prepared.demand.map((demand, point) => {
      let [least, own] = [Infinity, 0];
      for (let slot = point * width; slot < end[point]; slot++) {
        const priced = cost[slot] + priceOf(centers[bin[slot]]) * demand;
        if (bin[slot] !== unplacedBin && priced < least) [least, own] = [priced, cost[slot]];
      }
      served += own;
      return least;
    });
    const room = (site: number): number => (prices[site] > 0 ? prepared.capacity[site] : prepared.minLoad[site]);
    const bound = centers.reduce(
      (total, site) => total + problem.openingCost[site] - prices[site] * room(site),
      sum(multipliers),
    );
    if (bound < cutoff)
      this.queue.push(bound, {
        centers: [...centers],
        multipliers,
        unit: served / problem.pointCount || 1,
        bound,
        isSolved: false,
        dives: 0,
      });
  }

  dueAt(): number {
    return this.queue.size > 0 ? this.due : Infinity;
  }

  run(): void {
    const { workspace, scheduler } = this.context;
    const { search, work } = workspace;
    const [{ objective }, now] = [search, scheduler.work];
    const candidate = this.queue.pop();
    if (candidate.bound < workspace.cutoff) this.take(candidate);
    const spent = workspace.work - work;
    const { least, most, doublingWork } = DIVING.pause;
    this.pause = search.objective < objective ? least : Math.min(most, this.pause * 2 ** (spent / doublingWork));
    this.due = now + this.pause * spent;
  }

  /** The first turn only solves the LP, unless the centers are then still the most promising. */
  private take(candidate: Candidate): void {
    const { queue } = this;
    const { workspace, highs } = this.context;
    const { search } = workspace;
    const { centers, unit, multipliers, isSolved } = candidate;
    highs.withModel((model) => {
      const master = new PartitionMaster(workspace, highs, model, centers.length, unit);
      const generation = new ColumnGeneration(workspace, master, centers);
      const root = generation.solve([], multipliers, workspace.work + DIVING.mostWork.lp);
      if (!root) return;
      Object.assign(candidate, { multipliers: root.multipliers, bound: root.bound, isSolved: true });
      if (isSolved || root.bound <= queue.topKey || !search.incumbent) {
        if (this.dives++ === 0) search.log("Diving for a tighter packing");
        search.nodes++;
        dive(workspace, generation, root, Math.min(candidate.dives++, DIVING.mostDiscrepancies));
      }
      const lead = Math.min(search.objective, 2 * root.bound) - root.bound;
      queue.push(root.bound + lead * (1 - DIVING.promise ** candidate.dives), candidate);
    });
  }
}

export const diving: Technique = {
  ...declareHeuristic("diving", { ...BASE_MODEL, ...onNetwork("refuses"), contiguous: "refuses" }, HEURISTICS),
  start(context: Context): Task | null {
    const { workspace, relocator } = context;
    if (workspace.prepared.unitDemands || workspace.problem.pointCount > DIVING.mostPoints) return null;
    const side = new Diving(context);
    relocator.onLayout = (layout: Layout): void => side.offer(layout);
    return { side };
  },
};
