/**
 * A local search over the zones' numbers of centers. Where zones trade points, many combinations of counts tie in the
 * zone bound, and their true costs differ widely. So the combinations next to the incumbent's are tried, those of lowest
 * bound first: one zone gives up a center, another gains one, or both.
 */

import type { Workspace } from "../../engine/workspace.js";
import { RELOCATION, Relocator } from "../../primal/relocate.js";
import type { Region } from "../../relaxation/cardinality.js";
import type { Zone } from "./draw.js";
import type { ZoneProof } from "./proof.js";

const NO_ZONE = -1;

export class CountSearch {
  private readonly tried: Set<string> = new Set();
  private readonly relocator: Relocator;

  constructor(
    private readonly workspace: Workspace,
    private readonly zones: Zone[],
    /** The limits on the number of all centers. */
    private readonly all: Region,
    private readonly centersOf: (zone: number, count: number) => number[],
  ) {
    this.relocator = new Relocator(workspace);
  }

  /** The untried neighbour of lowest bound, or `null` if none can beat the incumbent. */
  private nextTo(counts: number[], { costs, outlierTerm }: ZoneProof): number[] | null {
    const { workspace, all } = this;
    const total = counts.reduce((sum, count) => sum + count, 0);
    const sides = [NO_ZONE, ...counts.keys()];
    let [best, least]: [number[] | null, number] = [null, workspace.cutoff];
    for (const from of sides) {
      for (const to of sides) {
        const opened = total + Number(to !== NO_ZONE) - Number(from !== NO_ZONE);
        if (from === to || opened < all.least || opened > all.most) continue;
        const moved = counts.map((count, zone) => count + Number(zone === to) - Number(zone === from));
        const bound = moved.reduce((sum, count, zone) => sum + (costs[zone][count] ?? Infinity), -outlierTerm);
        if (bound < least && !this.tried.has(moved.join())) [best, least] = [moved, bound];
      }
    }
    workspace.work += 5 * sides.length ** 3;
    return best;
  }

  /** Tries neighbours for about this much work. The zones whose count stays keep the incumbent's centers. */
  *improve(proof: ZoneProof, work: number): Generator<void> {
    const { workspace, zones } = this;
    const { search, tuning } = workspace;
    for (let left = work; left > 0 && search.incumbent && tuning.heuristics && !workspace.mustStop(); ) {
      const before = workspace.work;
      const { open } = search.incumbent;
      const kept = zones.map(({ sites }) => sites.filter((site) => open[site]));
      const counts = kept.map(({ length }) => length);
      this.tried.add(counts.join());
      const moved = this.nextTo(counts, proof);
      if (!moved) return;
      this.tried.add(moved.join());
      const centers = moved.flatMap((count, zone) =>
        count === counts[zone] ? kept[zone] : this.centersOf(zone, count),
      );
      this.relocator.descend(centers, RELOCATION.patience.atRoot);
      left -= workspace.work - before;
      yield;
    }
  }
}
