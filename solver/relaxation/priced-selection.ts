/**
 * The budget, and the groups that cross others, which no greedy pass can keep. If the inner selection breaks one, a linear
 * program chooses the sites, some of them in part. Each gives an upper bound on the gain, so the lower of the two counts.
 */

import type { Workspace } from "../engine/workspace.js";
import { type Cardinality, OPEN } from "./cardinality.js";
import type { SideRow } from "./side-rows.js";
import type { Selection } from "./site-selection.js";

class PricedSelection implements Selection {
  readonly open: Int32Array;
  openCount: number = 0;
  readonly isOpen: Uint8Array;
  readonly shares: Float64Array;
  readonly entry: Float64Array;
  binds: boolean = false;

  /** The rows are the regions, and then the side rows. */
  private readonly least: Float64Array;
  private readonly most: Float64Array;
  private readonly prices: Float64Array;
  private readonly loads: Float64Array;
  /** By position: the rows that count the site, and for how much. */
  private readonly entries: [row: number, size: number][][];
  private innerGain: number = 0;
  private pricedGain: number = Infinity;

  constructor(
    private readonly workspace: Workspace,
    private readonly inner: Selection,
    private readonly cardinality: Cardinality,
    private readonly sites: Int32Array,
    sideRows: SideRow[],
  ) {
    const { regions, regionOf } = cardinality;
    const limits = [...regions, ...sideRows];
    this.least = Float64Array.from(limits, ({ least }) => least);
    this.most = Float64Array.from(limits, ({ most }) => most);
    [this.prices, this.loads] = [new Float64Array(limits.length), new Float64Array(limits.length)];
    this.entries = Array.from(sites, (site) => {
      const own = sideRows.map(({ sizes }, at): [number, number] => [regions.length + at, sizes[site]]);
      for (let region = regionOf[site]; region >= 0; region = regions[region].parent) own.push([region, 1]);
      return own.filter(([, size]) => size > 0);
    });
    this.entry = inner.entry;
    this.open = new Int32Array(sites.length);
    this.isOpen = new Uint8Array(sites.length);
    this.shares = new Float64Array(sites.length);
  }

  private keepsLimits(): boolean {
    const { inner, loads, least, most } = this;
    loads.fill(0);
    for (const position of inner.open.subarray(0, inner.openCount)) {
      for (const [row, size] of this.entries[position]) loads[row] += size;
    }
    return loads.every((load, row) => load >= least[row] && load <= most[row]);
  }

  /** Sets `shares` and `prices`, and returns the gain. An item's last option opens its site. */
  private solve(gains: Float64Array): number {
    const { sites, shares, prices, workspace } = this;
    const { lp } = workspace;
    lp.reset(this.least, this.most);
    const opening = new Int32Array(sites.length).fill(-1);
    for (let position = 0; position < sites.length; position++) {
      if (this.cardinality.state[sites[position]] !== OPEN) lp.addOption(0);
      if (gains[position] > -Infinity) {
        opening[position] = lp.addOption(-gains[position]);
        for (const [row, size] of this.entries[position]) lp.use(row, size);
      }
      lp.endItem();
    }
    lp.prices.set(prices);
    workspace.search.used.add("sitesPriced");
    if (lp.solve() === "infeasible") return -Infinity;
    prices.set(lp.prices);
    for (let position = 0; position < sites.length; position++)
      shares[position] = Number(lp.keys[position] === opening[position]);
    for (const [position, parts] of lp.divided())
      shares[position] = parts.find(({ option }) => option === opening[position])?.share ?? 0;
    return -lp.bound();
  }

  select(gains: Float64Array): number {
    const { inner, shares, isOpen } = this;
    this.innerGain = inner.select(gains);
    this.pricedGain = this.innerGain === -Infinity || this.keepsLimits() ? Infinity : this.solve(gains);
    const isPriced = this.pricedGain < this.innerGain;
    if (!isPriced) shares.set(inner.isOpen);
    this.binds =
      inner.binds === true ||
      (isPriced && this.workspace.problem.budget !== null && this.prices[this.prices.length - 1] > 0);
    this.openCount = 0;
    for (let position = 0; position < shares.length; position++) {
      isOpen[position] = Number(shares[position] > 0);
      if (isOpen[position]) this.open[this.openCount++] = position;
    }
    return Math.min(this.innerGain, this.pricedGain);
  }

  findThresholds(gains: Float64Array): void {
    this.inner.findThresholds(gains);
  }

  reducedCost(position: number, gains: Float64Array): number {
    const { inner, isOpen, prices, innerGain, pricedGain } = this;
    const byInner = innerGain - (inner.isOpen[position] === isOpen[position] ? inner.reducedCost(position, gains) : 0);
    const paid = this.entries[position].reduce((total, [row, size]) => total + size * prices[row], 0);
    const lost = Math.max(0, (isOpen[position] ? 1 : -1) * (gains[position] - paid));
    const byPrices = pricedGain === Infinity ? Infinity : pricedGain - lost;
    return Math.max(0, Math.min(innerGain, pricedGain) - Math.min(byInner, byPrices));
  }
}

export function withSideRows(
  workspace: Workspace,
  inner: Selection,
  cardinality: Cardinality,
  sites: Int32Array,
  sideRows: SideRow[] = [],
): Selection {
  return sideRows.length > 0 ? new PricedSelection(workspace, inner, cardinality, sites, sideRows) : inner;
}
