/** What `branch` writes to the job's log: its first branchings one by one, then their counts from time to time. */
import type { VariableClass } from "../../../shared/schema/solver.js";
import type { Search } from "../../engine/search.js";
import { REPORTING } from "../../engine/search.js";
import type { Columns } from "../../formulation/columns.js";

/** Hears of every branching, with the LP solution that it was chosen from. */
export type BranchListener = (column: number, values: Float64Array) => void;

export class Trace {
  private readonly counts: Record<VariableClass, number> = { x: 0, y: 0, z: 0 };
  private summaryDueAt: number = REPORTING.summarySeconds;

  constructor(
    private readonly search: Search,
    private readonly columns: Columns,
    private readonly listener?: BranchListener,
  ) {}

  branched(depth: number, column: number, values: Float64Array): void {
    const { columns, counts, search } = this;
    this.listener?.(column, values);
    counts[columns.classOf(column)]++;
    if (counts.x + counts.y + counts.z > REPORTING.listedBranchings) return;
    search.log(
      `Node ${search.nodes}, depth ${depth}: branch on ${columns.nameOf(column)} = ${values[column].toFixed(4)}`,
    );
  }

  tick(): void {
    if (this.search.seconds >= this.summaryDueAt) this.summarize();
  }

  summarize(): void {
    const { search, counts } = this;
    // Ever rarer, so that a day's run writes a few hundred lines.
    this.summaryDueAt = search.seconds + Math.max(REPORTING.summarySeconds, search.seconds / 50);
    const figure = (value: number | null): string => (Number.isFinite(value) ? `${value?.toPrecision(8)}` : "none");
    search.log(
      `${search.nodes} nodes, ${search.meter.simplexIterations} simplex iterations, objective ${figure(search.objective)}, ` +
        `bound ${figure(search.state.bound)}; branched on x ${counts.x}, y ${counts.y}, z ${counts.z} times`,
    );
  }
}
