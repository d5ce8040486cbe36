/**
 * The budget, and the groups that cross others, which no greedy pass can keep. If the inner selection breaks one, a linear
 * program chooses the sites, some of them in part. Each gives an upper bound on the gain, so the lower of the two counts.
 */

import type { Workspace } from "../engine/workspace.js";
import { maxLoad } from "../model/problem.js";
import { type Cardinality, OPEN } from "./cardinality.js";
import type { Selection } from "./site-selection.js";

export class PricedSelection implements Selection {
  readonly open: Int32Array;
  openCount: number = 0;
  readonly isOpen: Uint8Array;
  readonly shares: Float64Array;
  readonly entry: Float64Array;
  binds: boolean = false;

  /** The rows are the regions, the crossing groups, and the budget. */
  private readonly least: Float64Array;
  private readonly most: Float64Array;
  private readonly prices: Float64Array;
  private readonly loads: Float64Array;
  /** By position: the rows that count the site. */
  private readonly rowsOf: number[][];
  private innerGain: number = 0;
  private pricedGain: number = Infinity;

  constructor(
    private readonly workspace: Workspace,
    private readonly inner: Selection,
    private readonly cardinality: Cardinality,
    private readonly sites: Int32Array,
  ) {
    const { regions, regionOf } = cardinality;
    const { crossingGroups, problem } = workspace.prepared;
    const limits = [...regions, ...crossingGroups, { least: 0, most: maxLoad(problem.budget?.most ?? Infinity) }];
    this.least = Float64Array.from(limits, ({ least }) => least);
    this.most = Float64Array.from(limits, ({ most }) => most);
    [this.prices, this.loads] = [new Float64Array(limits.length), new Float64Array(limits.length)];
    const rowsOf = new Map<number, number[]>();
    for (const site of sites) {
      const rows: number[] = [];
      for (let region = regionOf[site]; region >= 0; region = regions[region].parent) rows.push(region);
      rowsOf.set(site, rows);
    }
    crossingGroups.forEach((group, at) => {
      for (const site of group.sites) rowsOf.get(site)?.push(regions.length + at);
    });
    this.rowsOf = [...rowsOf.values()];
    this.entry = inner.entry;
    this.open = new Int32Array(sites.length);
    this.isOpen = new Uint8Array(sites.length);
    this.shares = new Float64Array(sites.length);
  }

  private priceOf(position: number): number {
    return this.workspace.problem.budget?.prices[this.sites[position]] ?? 0;
  }

  private keepsLimits(): boolean {
    const { inner, loads, least, most } = this;
    loads.fill(0);
    for (const position of inner.open.subarray(0, inner.openCount)) {
      for (const row of this.rowsOf[position]) loads[row]++;
      loads[loads.length - 1] += this.priceOf(position);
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
        for (const row of this.rowsOf[position]) lp.use(row, 1);
        lp.use(prices.length - 1, this.priceOf(position));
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
    this.binds = inner.binds === true || (isPriced && this.prices[this.prices.length - 1] > 0);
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
    const paid = this.rowsOf[position].reduce(
      (total, row) => total + prices[row],
      prices[prices.length - 1] * this.priceOf(position),
    );
    const lost = Math.max(0, (isOpen[position] ? 1 : -1) * (gains[position] - paid));
    const byPrices = pricedGain === Infinity ? Infinity : pricedGain - lost;
    return Math.max(0, Math.min(innerGain, pricedGain) - Math.min(byInner, byPrices));
  }
}
