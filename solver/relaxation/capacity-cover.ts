/**
 * The open sites must hold the demand that has to be served. The LP implies this, but whole sites of unequal capacity
 * make it a knapsack, which is far stronger where opening costs are high and capacity is tight.
 *
 * The knapsack ignores the regions, and `SiteSelection` ignores the demand. Each gives an upper bound on the gain, so
 * the lower of the two counts.
 */

import type { Workspace } from "../engine/workspace.js";
import type { Knapsack } from "../support/knapsack.js";
import { type Cardinality, OPEN } from "./cardinality.js";
import type { PairLists } from "./pair-lists.js";
import { type Selection, SiteSelection } from "./site-selection.js";

export class CapacityCover implements Selection {
  readonly open: Int32Array;
  openCount: number = 0;
  readonly isOpen: Uint8Array;
  readonly entry: Float64Array;
  /** The last selection is the knapsack's. */
  binds: boolean = false;

  private readonly plain: SiteSelection;
  /** By position: the most that the site can take of the points on its list. */
  private readonly sizes: Float64Array;
  private readonly knapsack: Knapsack;
  private plainGain: number = 0;
  private gain: number = 0;

  constructor(
    private readonly workspace: Workspace,
    private readonly scope: { lists: PairLists; cardinality: Cardinality; capacity: Float64Array },
    private readonly needed: number,
  ) {
    const { sites, start, point } = scope.lists;
    this.plain = new SiteSelection(scope.cardinality, sites);
    this.entry = this.plain.entry;
    this.open = new Int32Array(sites.length);
    this.isOpen = new Uint8Array(sites.length);
    this.knapsack = workspace.siteKnapsack;
    this.sizes = Float64Array.from(sites, (site, position) => {
      let listed = 0;
      for (let pair = start[position]; pair < start[position + 1]; pair++)
        listed += workspace.prepared.demand[point[pair]];
      return Math.min(listed, scope.capacity[site]);
    });
  }

  select(gains: Float64Array): number {
    const { plain, open, isOpen, knapsack, sizes } = this;
    this.plainGain = plain.select(gains);
    let held = 0;
    for (let at = 0; at < plain.openCount; at++) held += sizes[plain.open[at]];
    const covered = held < this.needed ? this.cover(gains, -1, false) : Infinity;
    this.binds = covered < this.plainGain;
    this.gain = Math.min(covered, this.plainGain);
    if (this.binds) {
      this.workspace.search.used.add("capacityCovered");
      for (let position = 0; position < isOpen.length; position++) isOpen[position] = +this.isTaken(position, gains);
      for (let at = 0; at < knapsack.takenCount; at++) isOpen[knapsack.taken[at]] = 1;
    } else {
      isOpen.set(plain.isOpen);
    }
    this.openCount = 0;
    for (let position = 0; position < isOpen.length; position++)
      if (isOpen[position]) open[this.openCount++] = position;
    return this.gain;
  }

  findThresholds(gains: Float64Array): void {
    this.plain.findThresholds(gains);
  }

  reducedCost(position: number, gains: Float64Array): number {
    const { plain, isOpen } = this;
    const agrees = plain.isOpen[position] === isOpen[position];
    const plainGain = this.plainGain - (agrees ? plain.reducedCost(position, gains) : 0);
    return Math.max(0, this.gain - Math.min(plainGain, this.cover(gains, position, !isOpen[position])));
  }

  private isTaken(position: number, gains: Float64Array): boolean {
    return gains[position] > 0 || this.scope.cardinality.state[this.scope.lists.sites[position]] === OPEN;
  }

  /** At least the greatest gain of sites that hold the demand, with the site at `decided` open or closed. */
  private cover(gains: Float64Array, decided: number, isOpened: boolean): number {
    const { knapsack, sizes } = this;
    let gain = 0;
    let missing = this.needed;
    knapsack.clear();
    for (let position = 0; position < sizes.length; position++) {
      if (position === decided ? isOpened : this.isTaken(position, gains)) {
        gain += gains[position];
        missing -= sizes[position];
      } else if (position !== decided && sizes[position] > 0 && gains[position] > -Infinity) {
        knapsack.add(position, gains[position], sizes[position]);
      }
    }
    if (missing <= 0) {
      knapsack.takenCount = 0;
      return gain;
    }
    gain += knapsack.cover(missing);
    this.workspace.work += 20 * sizes.length + 8 * knapsack.steps;
    return gain;
  }
}
