/**
 * Selects the sites of largest total gain under the cardinality constraints. As regions are nested, a greedy pass from
 * the innermost outward is exact. Sites are addressed by their position in `sites`, which holds no closed one.
 */
import { selectLargest } from "../support/select.js";
import { type Cardinality, FREE, OPEN } from "./cardinality.js";

/** `binds` says that a knapsack over the sites changed the last selection. `shares`, by position, says how far each is open. */
export type Selection = Pick<
  SiteSelection,
  "open" | "openCount" | "isOpen" | "entry" | "select" | "findThresholds" | "reducedCost"
> & { readonly binds?: boolean; readonly shares?: Float64Array };

export class SiteSelection {
  /** After `select`, the first `openCount` of these are open. */
  readonly open: Int32Array;
  openCount: number = 0;
  readonly isOpen: Uint8Array;
  /** By region: the least gain that opening one more site displaces, and the most that closing one lets in. */
  readonly entry: Float64Array;
  readonly exit: Float64Array;

  /** Each region has a segment of `keys` and `ids` for its own free sites and those that inner regions pass on. */
  private readonly keys: Float64Array;
  private readonly ids: Int32Array;
  private readonly from: Int32Array;
  private readonly to: Int32Array;
  private readonly opened: Int32Array;

  constructor(
    readonly cardinality: Cardinality,
    readonly sites: Int32Array,
  ) {
    const { regions, regionOf } = cardinality;
    const lengths = new Int32Array(regions.length);
    for (const site of sites) lengths[regionOf[site]]++;
    this.from = new Int32Array(regions.length);
    let total = 0;
    for (let region = regions.length - 1; region >= 0; region--) {
      this.from[region] = total;
      total += lengths[region];
      if (region > 0) lengths[regions[region].parent] += Math.min(lengths[region], regions[region].most);
    }
    this.keys = new Float64Array(total);
    this.ids = new Int32Array(total);
    this.to = new Int32Array(regions.length);
    this.opened = new Int32Array(regions.length);
    this.entry = new Float64Array(regions.length).fill(Infinity);
    this.exit = new Float64Array(regions.length);
    this.open = new Int32Array(sites.length);
    this.isOpen = new Uint8Array(sites.length);
  }

  /** Returns the total gain, or `-Infinity` if the constraints cannot be met. */
  select(gains: Float64Array): number {
    const { keys, ids, from, to, opened, sites, open, isOpen } = this;
    const { regions, regionOf, state } = this.cardinality;
    let count = 0;
    for (let at = 0; at < this.openCount; at++) isOpen[open[at]] = 0;
    for (let region = 0; region < regions.length; region++) {
      to[region] = from[region];
      opened[region] = 0;
    }
    for (let position = 0; position < sites.length; position++) {
      const region = regionOf[sites[position]];
      if (state[sites[position]] === OPEN) {
        open[count++] = position;
        opened[region]++;
      } else {
        keys[to[region]] = gains[position];
        ids[to[region]++] = position;
      }
    }
    for (let region = regions.length - 1; region >= 0; region--) {
      const { parent, least, most } = regions[region];
      const start = from[region];
      const kept = Math.min(to[region] - start, most - opened[region]);
      const forced = Math.max(0, least - opened[region]);
      if (kept < forced) return -Infinity;
      selectLargest(keys, ids, start, to[region], kept);
      selectLargest(keys, ids, start, start + kept, forced);
      for (let at = start; at < start + kept; at++) {
        if (at < start + forced || (parent < 0 && keys[at] > 0)) {
          open[count++] = ids[at];
        } else if (parent >= 0) {
          keys[to[parent]] = keys[at];
          ids[to[parent]++] = ids[at];
        }
      }
      if (parent >= 0) opened[parent] += opened[region] + forced;
    }
    this.openCount = count;
    let total = 0;
    for (let at = 0; at < count; at++) {
      isOpen[open[at]] = 1;
      total += gains[open[at]];
    }
    return total;
  }

  /** Sets `entry` and `exit` for the last selection. */
  findThresholds(gains: Float64Array): void {
    const { entry, exit, opened, sites, isOpen } = this;
    const { regions, regionOf, state } = this.cardinality;
    for (let region = 0; region < regions.length; region++) {
      entry[region] = Infinity;
      exit[region] = -Infinity;
      opened[region] = 0;
    }
    for (let position = 0; position < sites.length; position++) {
      const region = regionOf[sites[position]];
      opened[region] += isOpen[position];
      if (state[sites[position]] !== FREE) continue;
      const gain = gains[position];
      if (!isOpen[position]) exit[region] = Math.max(gain, exit[region]);
      else if (gain < entry[region]) entry[region] = gain;
    }
    for (let region = regions.length - 1; region > 0; region--) {
      const { parent, least, most } = regions[region];
      opened[parent] += opened[region];
      if (opened[region] > least) entry[parent] = Math.min(entry[parent], entry[region]);
      if (opened[region] < most) exit[parent] = Math.max(exit[parent], exit[region]);
    }
    for (let region = 0; region < regions.length; region++) {
      const { parent, least, most } = regions[region];
      if (opened[region] < most) entry[region] = Math.min(entry[region], parent < 0 ? 0 : entry[parent]);
      if (opened[region] > least) exit[region] = Math.max(exit[region], parent < 0 ? 0 : exit[parent]);
    }
  }

  /** After `findThresholds`: at least how much the bound rises if a free site is decided the other way. */
  reducedCost(position: number, gains: Float64Array): number {
    const region = this.cardinality.regionOf[this.sites[position]];
    return this.isOpen[position] ? gains[position] - this.exit[region] : this.entry[region] - gains[position];
  }
}
