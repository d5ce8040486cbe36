/** The sizes at which `auto` changes its means. None of them can change what is proven, only how soon. */
export interface Tuning {
  /** Costs from coordinates are tabulated up to this many pairs. Beyond it, a spatial index finds near pairs. */
  tabulatedPairs: number;
  /** Places in a leaf of a spatial index. */
  leafSize: number;
  /** With no more sites than this, the heuristics try them all. */
  fewSites: number;
  /** The most pairs that the root's multipliers are raised on at a time. Sites beyond it rest between pricings. */
  shortlistPairs: number;
  /** A site's list of points is never cut shorter than this. */
  shortestList: number;
  /** Up to this many pairs, every site is priced closely enough to close those that cannot pay. */
  closelyPricedPairs: number;
  /** The most pairs that the tree is started on. */
  corePairs: number;
  /** When the tree's open nodes take this many bytes, it goes depth first. */
  treeBytes: number;
  /** The nearest centers that a point may be assigned to, beside as many that are cheapest at current prices. */
  nearCenters: number;
  /** The least size of a neighbourhood. */
  partPoints: number;
  partCenters: number;
  /** Work that the tree has to itself before neighbourhoods get a share. */
  treeHeadStart: number;
  /** The tree may do this many times the root's work before the bound by zones is tried. */
  zonesDelay: number;
  /** Clusters smaller than this on average fit their groups of points well enough without that bound. */
  leastZoneCluster: number;
  /** Stretches the wait before HiGHS is given the core. */
  highsDelay: number;
  /** Without heuristics only the search itself finds solutions, so a bound or reduction that cuts one off is seen. */
  heuristics: boolean;
  binCompletion: boolean;
  zones: boolean;
  neighbourhoods: boolean;
  polishing: boolean;
  highs: boolean;
}

export const DEFAULT_TUNING: Readonly<Tuning> = {
  tabulatedPairs: 300_000,
  leafSize: 8,
  fewSites: 40,
  shortlistPairs: 2_000_000,
  shortestList: 48,
  closelyPricedPairs: 30_000_000,
  corePairs: 4_000_000,
  treeBytes: 200_000_000,
  nearCenters: 5,
  partPoints: 60,
  partCenters: 4,
  treeHeadStart: 100_000_000,
  zonesDelay: 6,
  leastZoneCluster: 12,
  highsDelay: 1,
  heuristics: true,
  binCompletion: true,
  zones: true,
  neighbourhoods: true,
  polishing: true,
  highs: true,
};
