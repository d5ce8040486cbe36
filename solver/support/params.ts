/**
 * What one solve can set otherwise. Tests send small problems down the large paths, and benchmarks switch parts off.
 * None of these can change what is proven, only how soon. All other constants stand beside the code that uses them.
 */
export const DEFAULT_TUNING = {
  /** Costs from coordinates are tabulated up to this many pairs. Beyond it, a k-d tree finds the near pairs. */
  tabulatedPairs: 300_000,
  /** Places in a leaf of a k-d tree. */
  leafSize: 8,
  /** With no more sites than this, the heuristics try them all. */
  fewSites: 40,
  /** A point may be assigned to this many nearest centers, and to as many that are cheapest at the current prices. */
  nearCenters: 5,
  /** The most pairs in the candidate lists: so many in all, or so many for each point if that is more. */
  candidatePairs: 2_000_000,
  candidatePairsPerPoint: 80,
  /** A site's candidate list is never cut shorter than this. */
  shortestList: 48,
  /** Up to this many pairs, every site is priced exactly enough for its reduced cost to close it. */
  closelyPricedPairs: 30_000_000,
  /** The most pairs in a core that the tree is started on. */
  corePairs: 4_000_000,
  /** A node with fewer pairs than this gets no smoothed ascent. */
  smoothedNodePairs: 2000,
  /** With more sites than this for each center, it works on a shortlist of them. */
  shortlistFrom: 20,
  /** A knapsack that holds this many points gains too little from keeping them whole. */
  dividedCluster: 30,
  /** The linear program that shares points out takes memory as the square of its rows. With more, a flow keeps them whole. */
  sharingRows: 3000,
  /** When the tree's open nodes take this many bytes, it goes depth first. */
  treeBytes: 200_000_000,
  /** The credit of work that the neighbourhood search must earn before its first turn. */
  treeHeadStart: 100_000_000,
  /** The least points and centers in a neighbourhood. */
  neighbourhoodPoints: 60,
  neighbourhoodCenters: 4,
  /** The tree may do this many times the root's work before the zone bound is tried. */
  zonesDelay: 15,
  /** With fewer points in the average cluster, whole centers fit the groups well, and the zone bound is skipped. */
  leastZoneCluster: 12,
  /** The coarse problem has so many cells for each center, and no fewer than the least. Cells must hold so many points. */
  cellsPerCenter: 100,
  leastCells: 4000,
  pointsPerCell: 4,
  /** Annealing is used from this many centers on. */
  annealedCenters: 2000,
  /** Relocation gives a cluster of this many points to a kernel. */
  kernelCluster: 40,
  /** A covering problem with up to this many pairs has them all listed. A larger one starts from some points, or from cells. */
  mergedPairs: 100_000,
  firstCells: 500,
  /** The entries in the first core of a covering problem. */
  firstCoverCore: 30_000,
  /** Multiplies the wait before HiGHS is given the core. */
  highsDelay: 1,
  /** The same for the other auxiliary problems. */
  auxiliaryDelay: 1,
  /** A helper must load the solver before it can run errands, so none is offered before this much work. */
  workBeforeOffers: 100_000_000,
  /** It takes longer to offer a smaller errand than to run it. */
  leastOfferedWork: 30_000,

  /** Without heuristics only the search finds solutions, so a bound or reduction that cuts one off is seen. */
  heuristics: true,
  /** Switches for the parts whose worth `npm run bench -- parts` measures. Most have the name of a declaration. */
  binCompletion: true,
  annealing: true,
  sampleSwaps: true,
  boxes: true,
  cells: true,
  freeCenters: true,
  smoothedNodes: true,
  zones: true,
  neighbourhoods: true,
  trades: true,
  polishing: true,
  highsOnCore: true,
  centerCount: true,
  merging: true,
  components: true,
  diving: true,
};

export type Tuning = Readonly<typeof DEFAULT_TUNING>;
