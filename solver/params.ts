/**
 * Every tunable constant of the solver, by stage. None of them can change what is proven, only how soon.
 * The tolerances that proofs rest on are not tunable, and stand beside their reasons in bounds.ts, formulation/scale.ts
 * and mip/safeguards.ts. "Work" is the counted effort of workspace.ts: about 300 million units take a second.
 */

/** What one solve can set otherwise. Tests send small problems down the large paths, and benchmarks switch parts off. */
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
  /** In many dimensions, the first bound prices a sample of the points with about this much work. */
  sampleWork: 300_000_000,
  /** The most pairs in a core that the tree is started on. */
  corePairs: 4_000_000,
  /** A node with fewer pairs than this gets no smoothed ascent. */
  smoothedNodePairs: 2000,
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
  /** Relocation gives a cluster of this many points to a kernel. */
  kernelCluster: 40,
  /** Multiplies the wait before HiGHS is given the core. */
  highsDelay: 1,
  /** The same for the other auxiliary problems. */
  auxiliaryDelay: 1,

  /** Without heuristics only the search finds solutions, so a bound or reduction that cuts one off is seen. */
  heuristics: true,
  /** Switches for the parts whose worth `npm run bench -- parts` measures. */
  binCompletion: true,
  swaps: true,
  boxes: true,
  coarse: true,
  freeCenters: true,
  smoothedNodes: true,
  zones: true,
  neighbourhoods: true,
  polishing: true,
  highs: true,
  centerCount: true,
  merging: true,
  components: true,
  diving: true,
};

export type Tuning = Readonly<typeof DEFAULT_TUNING>;

// Every method

export const CLOCK = {
  /** The time limit cannot stop this first work, so a small problem always has a solution. */
  workBeforeFirstReading: 200_000,
  workBetweenReadings: 20_000,
};

export const REPORTING = {
  /** The least pause between two progress events. */
  progressMs: 100,
  /** The gap is logged again once the run is this many times older, which gives under 300 lines in a day. */
  gapLineSpacing: 1.07,
  /** `branch` logs this many branchings one by one, and then only a summary every few seconds. */
  listedBranchings: 200,
  summarySeconds: 5,
};

/** In many dimensions a k-d tree prunes little and a distance takes long, so a larger table of costs pays. */
export const MANY_DIMENSIONS = {
  from: 9,
  /** Multiplies `tabulatedPairs`. */
  tableFactor: 60,
  /** The table is skipped if filling it would take more coordinates than this for each second of the time limit. */
  coordinatesPerSecondOfLimit: 100_000_000,
};

export const KD_TREE = {
  /** A leaf holds `leafSize` places for every so many dimensions, up to `mostLeafFactor` times. */
  dimensionsPerLeaf: 6,
  mostLeafFactor: 8,
  /** A node is split by the spread of about this many of its places. */
  sample: 64,
};

export const THREADS = {
  /** Further threads would gain little, and each needs its own scratch space. */
  most: 16,
  /** Each thread reserves about 100 bytes a point of the kernels' 4 GiB, so threads times points is at most this. */
  mostPointsInAll: 16_000_000,
  /** A chunk of a kernel's run holds at least this much work. */
  chunkWork: 8000,
  /** Starting a thread takes some 20 ms of a core, so none starts before this much work could have been shared. */
  workBeforeStart: 10_000_000,
};

export const PIVOTS = {
  /** There is a pivot for every so many points, up to `most`. Each takes 8 bytes for each point. */
  pointsEach: 4,
  most: 32,
  /** Rounds of k-means, and the most points that they look at. */
  rounds: 4,
  sample: 2000,
};

/** The look for points that no site can reach, before any search. */
export const REACH_CHECK = {
  /** It gives up after comparing this many coordinates, which takes about a second. */
  mostCoordinates: 1e8,
  leafSize: 16,
};

export const KNAPSACK = {
  /** A search that extends more choices gives up and returns the linear relaxation, which is still an upper bound. */
  mostSteps: 2000,
};

// Heuristics

export const FIRST_SOLUTION = {
  /** Relocation goes on only while a pass saves this share, as rounding the root's solution soon does better. */
  leastProgress: 0.01,
  /** `mip` and `branch` take the best of this many starts, which cost little beside their first LP. */
  startsBeforeLp: 10,
  /** While there is no solution, up to this many starts are tried. No start but the first begins after `retryWork`. */
  mostStarts: 20,
  retryWork: 20_000_000,
};

export const GREEDY = {
  /** Sites sampled for each opening. From `manyCenters` on, no single center matters, and one is sampled. */
  samples: 4,
  manyCenters: 2000,
  /** How many sites near a sampled point are searched for one that is not open yet. */
  neighbours: 16,
  /** Samples in a row that may find nothing worth opening. */
  patience: 24,
  /** Random pairs from which the longest distance is estimated. */
  distanceSamples: 64,
  /** The sampling weights are computed again when the centers have grown by this factor, and after so many times their work. */
  refreshGrowth: 1.03,
  refreshWait: 4,
};

export const ASSIGNMENT = {
  /** With more centers, correcting old capacity prices takes longer than starting from none. */
  mostWarmCenters: 500,
  /** How often the choices are listed again when points find no place, or too many become outliers. */
  mostRetries: 4,
  /** The flow may choose this many times `maxOutliers`. The ejection chains repair the rest. */
  outlierExcess: 1.1,
  /** With limits on both the number and the weight of the outliers, the price of weight is set in this many rounds. */
  budgetRounds: 6,
};

export const EJECTION_CHAINS = {
  /** A unit of overload first costs this share of the mean cost of a unit of demand, plus this many capacity prices. */
  firstPenalty: 0.2,
  priceFactor: 1.2,
  /** The penalty of a bin that stays overloaded grows by this factor, at most so often. */
  penaltyGrowth: 1.6,
  mostRaises: 40,
  /** Passes over the points between two raises. */
  mostPasses: 30,
  /** In a larger bin only this many points may be ejected: those that lose least by leaving. */
  movablePoints: 32,
};

export const BIN_COMPLETION = {
  /** It recurses once for each point. */
  mostPoints: 1000,
  /** With more spare capacity than this share of the demand, the other heuristics find a packing. */
  mostSpare: 0.03,
  work: 5_000_000,
};

export const RELOCATION = {
  /** A center may step to this many nearest sites, or jump to this many of its own points. */
  neighbours: 16,
  jumps: 4,
  /** In many dimensions it tries this many of its points that lie nearest to their mean. */
  nearMean: 24,
  mostPasses: 40,
  /** Of every so many passes, the first two search for each point's near centers anew. */
  relistEvery: 6,
  /** It stops when a pass saves less than this share of the cost, or this share of the gap. */
  leastProgress: 1e-5,
  leastProgressOfGap: 0.02,
  /** It also stops when this many passes like the last would not reach the incumbent. */
  patience: { atRoot: 4, atNode: 2 },
};

export const SAMPLE_SWAPS = {
  /** The size of the sample. */
  leastPoints: 1000,
  pointsPerCenter: 25,
  mostCenters: 150,
  /** A swap must gain this share more than it loses. */
  leastMargin: 0.01,
  /** Another sample is drawn while the last saved this share of the cost. */
  leastProgress: 1e-4,
};

export const ROUNDING = {
  /** A site that is less open than this is never chosen. */
  leastOpen: 1e-3,
  /** Once the root has stalled, noise of this width varies each site's merit and the number of centers. */
  meritNoise: 0.7,
  countNoise: 0.9,
  /** Work spent on rounding, for each unit spent on the bound. */
  effort: { atRoot: 0.5, inTree: 0.15 },
  /** The tree skips sets of centers that it has tried. It remembers this many sites over all of them. */
  rememberedSites: 1_000_000,
};

// Large clusters

export const COARSE = {
  /** Up to so many sites for each cell, the coarse problem has them all. Otherwise it has one for each cell. */
  mostSitesPerCell: 2,
  /** The cells are drawn again if the first solution has this many times the centers that they were meant for. */
  leeway: 1.5,
  /**
   * Points are cut by their weight for a unit of demand while its logarithm has a larger standard deviation than this. That
   * happens only in parts whose size is between these shares of a cluster.
   */
  ratioDeviation: 0.2,
  ratioCuts: { from: 0.5, to: 0.1 },
  /** Free centers are given up if their first solution costs this share more on the points than on the cells. */
  mostError: 0.02,
  /** Among given sites, centers also descend on the points while the two costs differ by more than this share of the gap. */
  mostErrorOfGap: 0.1,
  setupWorkPerPoint: 100,
};

export const LEVELS = {
  /** Each level has this many times the cells of the last. */
  growth: 4,
  mostCells: 200_000,
  /** The first level's multipliers are priced whenever its gap has shrunk by this factor, and every level's at its end. */
  shrinkage: 5,
  /** The smoothing with which a later level starts, and then the ascent on the points. */
  smoothing: 0.08,
  /** Below this smoothing, a level ends with the first cycle that closes less than this share of the gap. */
  sharpSmoothing: 0.03,
  progress: 0.1,
  /** A cell holds a remote point if its costs spread over this many times its multiplier. */
  remoteSpread: 2,
  /** The neighbourhood search on the cells ends after twice the turns that its last gain took, and so many more. */
  patience: 100,
  /** Cells cannot tell a smaller gap than this from none. */
  leastGap: 1e-3,
};

export const SETTLING = {
  /** A step is this share of Weiszfeld's for a place, and of Newton's for a price, plus a share of the last step. */
  place: { step: 1, momentum: 0.8 },
  price: { step: 0.5, momentum: 0.6 },
  /** A price follows at most this share of its load. */
  mostExcess: 0.15,
  /** In this share of the steps, the last, only prices move. */
  restingShare: 0.15,
  relistEvery: 8,
  /** A cell is shared while two costs differ by less than half of this many times its spread. */
  width: 1.7,
  /** The least side and weight that a cell's width is taken from, against those of a usual cell. */
  leastSide: 0.1,
  leastWeight: 1e-3,
  chunks: 8,
  work: { cell: 4, pair: 0.2 },
};

export const FREE_SEARCH = {
  /** The steps for new centers, for a neighbourhood, and for all centers after a neighbourhood has changed. */
  steps: { fresh: 120, local: 48, again: 48 },
  /** A placement that is dearer by less than this share may still be cheaper on the points. */
  resolution: 2e-4,
  /** The size of a neighbourhood, and the chance that it lies in two places. */
  centers: { least: 6, most: 24 },
  distantChance: 0.25,
  /** Copies of a neighbourhood that settle together. The first is undisturbed. */
  trials: 8,
  /** The chances to add or drop a center, and to shake all. Otherwise one center moves. */
  recountChance: 0.2,
  shakeChance: 0.4,
  /** A shaken center goes to the nearest of so many random cells for each center. */
  shakeSamples: 1.5,
  /** A copy counts if this share of its cells have other company than before. It may be dearer by the tolerance. */
  leastChange: 0.1,
  tolerance: 1e-3,
  /** The best placement is tried on the points whenever it has improved by this share of the gap. */
  ofGap: 0.05,
  patience: 2,
  /** A center goes to the nearest site in so many cells. */
  nearCells: 6,
  /** The search ends after twice the neighbourhoods that its last gain took, and so many more for each center. */
  patiencePerCenter: 10,
  setupWorkPerCell: 10,
};

export const BAND = {
  /** The band holds this share of the points, and so many times the share that must move. */
  least: 0.01,
  perImbalance: 4,
  /** The points outside it leave this part of that share free at every center. */
  spare: 0.3,
  /** Its width is estimated from so many points. */
  sample: 4000,
  /** As `nearCenters`. The prices are good, so few will do. */
  nearCenters: 3,
  /** How often the cells are assigned. Each time their choices are listed at the last prices. */
  coarsePasses: 2,
};

// The root bound of `auto`

export const INITIAL_MULTIPLIERS = {
  /** A cluster's edge lies about this many mean distances from its center. */
  edge: 1.4,
  /** A multiplier's scale mixes the mean distance of its own cluster with that of all clusters. */
  ownCluster: 0.7,
  allClusters: 0.3,
  /** Where capacity is dear and distances are short, a scale is at least this share of its multiplier. */
  ofValue: 0.1,
  /** Every scale gets this share of the mean scale, so that none is 0. */
  leastScale: 0.05,
  /** With no solution, a multiplier starts at the cost of one of its point's nearest sites, at most this far down. */
  mostSites: 32,
  /** Where pairs cost nothing, a served point's multiplier starts at this share of its penalty. */
  ofPenalty: 0.3,
};

export const SPREAD = {
  /** In the plane, the distances to a center deviate from their mean by about this share of it. */
  inPlane: 0.35,
  /** The least that `spreadOf` gives. */
  least: 0.1,
};

/** For limits on both the number and the weight of the outliers. */
export const OUTLIERS = {
  /** Steps in the search for the price of weight. */
  bisections: 16,
  /** The smoothed dual sets the two prices in turn, this many times in all. */
  smoothedTurns: 6,
};

export const ROOT = {
  /** The smoothing parameter starts at 1, and is multiplied by a cooling factor after each cycle. */
  smoothing: { least: 0.005, cooling: 0.4, coolingWhileSteep: 0.7 },
  /** From this smoothing down, the smoothed dual is close to the exact one. */
  sharpSmoothing: 0.07,
  /** Candidate sites for each center in the first cycle, the same after a coarse problem, and their growth with each cycle. */
  sitesPerCenter: { first: 15, whenWarm: 60, growth: 1.3 },
  /** Steps in one cycle. */
  lbfgsSteps: 50,
  volumeIterations: 60,
  /** See `Pace` in volume.ts. */
  pace: { step: 0.02, blend: 0.1, patience: 15 },
  /** The volume algorithm aims this many gaps above the bound. */
  overshoot: 1.1,
  mostCycles: 100,
  /** A sample that holds more than this share of the points is not worth its own pricing. */
  mostSampled: 0.1,
  /** Cycles in a row with little progress after which the root has stalled. */
  stallsAllowed: { smoothed: 5, sharp: 1, volume: 2 },
  /** Thresholds, as shares of the gap. */
  ofGap: {
    /** An ascent has levelled off when its last steps gain less. */
    level: 0.02,
    /** It is still steep when the margins of the multipliers hold back more. */
    pressure: 0.2,
    /** A cycle that closes less has made little progress. */
    progress: 0.03,
    /** Pricing may give up this much to save work. */
    leeway: 0.05,
    /** Candidate lists are faithful if they overstate the bound by less, and are widened if by more. */
    faithful: 0.3,
    misleading: 0.7,
  },
};

export const CANDIDATES = {
  /** A list holds this many times its site's capacity, and grows when the lists mislead. */
  breadth: { first: 1.5, growth: 1.7, most: 12 },
  /** A list is widened, up to so many times, while more than this share of it ties with the best point left out. */
  ties: { share: 0.3, mostWidening: 16 },
  /** How far a multiplier may rise in one cycle, in units of its scale. It is more for small clusters. */
  margin: 0.25,
  fewestSitesPerCenter: 4,
  /** However many points there are, the lists hold about this many pairs at most. Each takes some 30 bytes. */
  mostPairs: 16_000_000,
  /** A site that is less open than this keeps its list only by chance, which lets new sites in. */
  surelyKept: 0.05,
};

export const PRICING = {
  /** After this much work it lets the scheduler run something else. */
  workBetweenPauses: 10_000_000,
  /** A box raises its price floor only if it has more points than this many times `shortestList`. */
  listFactor: 4,
  /** The screen rules out a pair more cheaply than a small box does, so with it leaves hold this many times the sites. */
  screenedLeafFactor: 8,
  /** Where a center holds this many points, to split one of them hardly changes its gain, so the kernels may price it. */
  splitFrom: 100,
};

/** The kernels that descend through boxes of sites. */
export const BOXES = {
  /** A chunk prices at least this many times `leafSize` sites, or lists the points of at least so many sites. */
  pricedLeaves: 16,
  listedSites: 16,
  /** The clock is read between two runs. There is one run of so many chunks for every so many points. */
  chunksInRun: 64,
  pointsForRun: 250_000,
  /** As shares of the leeway: how far below the allowed gain a site is brought, and the error in its capacity price's value. */
  undershoot: 0.5,
  tolerance: 0.03,
  /** No further batch of sites is listed if it would add less than this share to them. */
  leastBatch: 0.1,
};

export const SMOOTHING = {
  /** At a smoothing of 1, a point's width is this share of its scale. */
  pointWidth: 0.2,
  /** A cell's width is at least the spread of its costs, up to so many times its scale. */
  mostSpread: 1,
  /** A site's width is this share of the scales of its candidate points together. */
  siteWidth: 0.02,
  /** A site whose log-odds of opening are below this counts as closed. */
  closedLogOdds: -12,
  /** Newton steps for the dual of Σy ≤ k, and for a site's capacity price. */
  thresholdSteps: 100,
  priceSteps: 30,
  /** A price is close enough when the load is within this share of the capacity. */
  loadTolerance: 1e-3,
  /** A site's width is estimated from this many of its points. */
  sampledScales: 64,
  /** The lists go to the kernels in parts of about this many pairs. */
  packedPairs: 1_000_000,
  /** What an evaluation counts for: as a whole, for each site, and for each pass over a block of four pairs or over a site. */
  work: { call: 1000, site: 10, entry: 2, opening: 2 },
};

export const LBFGS = {
  /** Past steps that shape the direction. */
  memory: 8,
  /** Progress is judged over this many steps. */
  window: 8,
  mostBacktracks: 12,
  /** What a step counts for, apart from its passes over the vectors. */
  stepWork: 1000,
};

export const VOLUME = {
  /** The step grows after a success and decays after failures. */
  step: { growth: 1.3, decay: 0.66, most: 2 },
  /** The least weight of a subgradient in the average is the greatest weight divided by this. */
  blendRange: 10,
  /** The longest move of a multiplier, in units of its scale. It only keeps the multiplier finite. */
  longestMove: 1e9,
  /** Evaluations in the search for a common price of capacity, which halves its step at each failure. */
  priceProbes: 6,
};

// The tree and the zones of `auto`

export const CORE = {
  /** The scan for the core may look at this many times `corePairs`. */
  scanFactor: 10,
  /** A core that was too large is tried again when the gap has shrunk by this factor. */
  retryFactor: 1.5,
};

export const TREE = {
  /** Multipliers must move far after a branching, so a node's steps start long and adapt quickly. */
  pace: { step: 0.7, blend: 0.2, patience: 2 },
  /** The volume algorithm aims this many gaps above the incumbent. Aimed at the cutoff, it would never quite reach it. */
  overshoot: 0.6,
  /** A node gets bursts of iterations, for as long as a burst covers this share of the way to the cutoff. */
  ascent: { bursts: 8, iterations: 20, progress: 0.1 },
  /** A node whose reduction removes this share of its pairs is bounded again. */
  muchReduced: 0.5,
  /** A plunge ends this far across the gap. */
  plunge: 0.3,
};

/** The smoothed ascent at a node. */
export const NODE_SMOOTHING = {
  /** With unequal demands it is used only if the average site lists this many points. */
  unequalList: 100,
  /** The parameter is `perGap` times the node's gap over the sum of the scales, within limits. It cools with each round. */
  smoothing: { perGap: 9, most: 0.3, least: 0.006, cooling: 0.4 },
  rounds: 3,
  lbfgsSteps: 40,
  /** As in `ROOT`. */
  ofGap: { level: 0.02, progress: 0.3 },
};

export const BRANCHING = {
  /** A site that is less open than this is noise. */
  leastOpen: 0.02,
  /** How far from whole the count of an existing region must be, for it to be branched on again. */
  oldRegion: 0.1,
  /** The same for a new region: after a smoothed ascent, after the volume algorithm, and after that with unequal demands. */
  noise: { smoothed: 0.15, volume: 0.02, beforePoints: 0.05 },
};

export const ZONES = {
  /** Zones are drawn with each of these reaches in turn. A reach is in radii of a cluster. */
  reaches: [2.5, 1.5, 4],
  /** The tree gets another stretch before the zone bound if the last closed this share of the gap. */
  treeProgress: 0.2,
  /** Larger problems skip the zone bound. */
  mostCenters: 1000,
  mostZones: 150,
  /** A hub is a site that is at least this open. At most so many are compared pair by pair. */
  leastOpen: 0.01,
  mostHubs: 4000,
  /** As in `ROOT`. */
  smoothing: { first: 0.25, least: 0.005, cooling: 0.5, coolingWhileSteep: 0.7 },
  sitesPerCenter: { first: 20, growth: 1.05 },
  lbfgsSteps: 60,
  ofGap: { level: 0.005, progress: 0.03, leeway: 0.03 },
  /** A cycle must also close this share of its lag behind the best bound. */
  progressOfLag: 0.2,
  stallsAllowed: 2,
  /** How far a multiplier may rise in a cycle, in units of its scale, for its own zone's sites and for others. */
  margin: { own: 0.6, foreign: 0.6 },
  /** The smoothing width between a zone's cases, as a share of the widths of one cluster's points together. */
  caseWidth: 0.2,
  /** A case with less weight than this is left out of the gradient. */
  leastCaseWeight: 1e-6,
  /** The work of the search over counts: after each cycle as a share of that cycle's, and at the end as a share of all. */
  countSearch: { perCycle: 0.3, atEnd: 0.5 },
  /** Above this smoothing the bound rises unevenly. A zone bound that has passed all others does not stall there. */
  sharpSmoothing: 0.01,
};

/** Two groups of hubs within reach of each other stay apart if each has a clearly fractional number of centers. */
export const ZONE_CUTS = {
  /** They must be further apart than this share of the reach. */
  ofReach: 0.7,
  /** Each must have more than so many centers, and be this far from a whole number. */
  leastMass: 1,
  fraction: 0.15,
};

// The large neighbourhood search of `auto`

export const LNS = {
  /** Neighbourhoods grow by `factor` after a pass that closes less than `progress` of the gap, and restart at `most`. */
  growth: { progress: 0.03, factor: 1.2, most: 4 },
  /**
   * With this chance, two distant groups of clusters form one neighbourhood. They are the best pair of so many samples,
   * of this relative size, and must differ by this many centers in what they lack against the fractional solution.
   */
  distantPair: { chance: 0.3, samples: 8, size: 0.7, leastDifference: 0.8 },
  /** A subproblem has the sites nearest its points and so many near each center, up to the larger of the two limits. */
  sites: { nearCenter: 8, most: 150, mostPerCenter: 6 },
  /** A pass takes this share of the clusters. Each has a chance as if its reduced cost were higher by `least` of the mean. */
  merit: { share: 0.3, least: 0.1 },
  /** Reassigning all points takes one part in this many of the work. */
  reassignEvery: 6,
};

export const NEAR_CENTERS = {
  /** A neighbourhood is chosen among about this many times its centers. */
  surplus: 2,
  /** These are looked for among the nearest sites, unless that takes more sites than this for each center there is. */
  mostSitesPerCenter: 0.2,
};

/** Annealing over swaps, for thousands of small clusters with no limit on loads. */
export const ANNEALING = {
  /** It is used from this many centers on, with up to so many sites for each. */
  leastCenters: 2000,
  mostSitesPerCenter: 12,
  /** A point lists enough of its nearest sites to hold about this many centers. */
  listedCenters: 5,
  /** It is not used if the lists would hold more pairs than this. Each takes 24 bytes. */
  mostPairs: 12_000_000,
  /** The temperature falls from the first share of a cluster's mean cost to the last. */
  temperature: { first: 0.04, last: 0.004 },
  /** The passes over all sites in the first run, and their growth from run to run. */
  passes: { first: 30, growth: 4 },
  /** It ends for good after a run that closes less than this share of the gap. */
  leastProgress: 0.1,
  /** The credit that a unit of the root's work earns where annealing is used. */
  credit: 0.5,
};

export const SUBPROBLEM = {
  gap: 1e-5,
  /** The whole problem's multipliers are a good start, so little smoothing is needed. */
  smoothing: 0.25,
  workLimit: { fixed: 200_000, perPair: 3000, most: 60_000_000 },
  /** What building a subproblem counts for. */
  setupWork: { fixed: 50_000, perPair: 10 },
};

// Covering problems, and the goals other than `cost`

export const COVERING = {
  /** The reduction by dominance ends after this much work for each pair. */
  dominanceWorkPerPair: 100,
  /** It is repeated while a round leaves less than this share of the pairs. */
  leastReduction: 0.95,
  /** The credit that the swap search starts with, for each pair that is left. */
  firstWorkPerPair: 300,
  /** The most sites that one step of the swap search prices. */
  sitesPerStep: 12,
  /** The length of the search from a rounded solution. */
  descentStepsPerCenter: 10,
  /** The temperature falls from the first share of a center's worth to the last, in so many steps for each center. */
  annealing: { first: 0.15, last: 0.005, stepsPerCenter: 100 },
};

export const RADIUS = {
  /** The work that a probe may do in the first round, and its growth from round to round. */
  firstBudget: 20_000_000,
  budgetGrowth: 4,
  /** Bisection ends when its two radii differ by this share. */
  nearShare: 0.005,
  /** Probes in each round that only try to raise the bound. */
  boundProbes: 3,
};

export const TIE_BREAK = {
  /** It gets this share of the work that the goal took, within these limits. */
  share: 0.3,
  leastWork: 2_000_000,
  mostWork: 400_000_000,
  gap: 1e-3,
  /** The goal leaves it this share of the time limit, up to so many seconds. */
  timeShare: 0.05,
  mostSeconds: 2,
};

// The scheduler of `auto`

export const SCHEDULE = {
  /** The length of one turn of the neighbourhood search. */
  turnWorkPerPoint: 2000,
  /** The root earns the neighbourhood search no credit during this first work. */
  rootHeadStart: 5e9,
  /** The credit that a unit of the prover's work earns, by its stage. */
  credit: { levels: 0.7, root: 0.3, zones: 0.3, tree: 2, idle: 10 },
  /** The tree's rate halves with this much fruitless neighbourhood work, down to the least. */
  halvingWorkPerPoint: 100_000,
  leastTreeCredit: 0.1,
  /** With equal demands and fewer centers, rounding in the tree does most of what neighbourhoods can, so the rate is less. */
  fullCreditCenters: 80,
  /** Each turn of an auxiliary problem is this many times as long as the last, and comes as many times later. */
  auxiliaryGrowth: 5,
};

export const HIGHS_TURNS = {
  /** HiGHS gets the core once `auto` has done about as much work as HiGHS needs to get anywhere. */
  fixedWork: 20_000_000,
  workPerSquaredPair: 300,
  /**
   * The covering formulation has no column for a pair, so HiGHS gets it far sooner, unless it has many. Its cuts
   * earn most where every point must be covered.
   */
  workPerCoveringPair: { full: 500, partial: 20_000 },
  manyCoveringPairs: 50_000,
  firstNodes: 200,
};

export const MERGED = {
  /** The look for duplicates waits for 20 times its own work, which with coordinates is this much for each place. */
  workPerPlace: 100,
  /** Without coordinates, places are first compared by this many of their distances. */
  sketchedDistances: 16,
  /** Merging must leave at most this share of the pairs, and these many before and after the useless ones go. */
  mostShare: 0.5,
  mostScanned: 5_000_000,
  mostPairs: 200_000,
  /** The first turn of HiGHS is due after five times this work. */
  fixedWork: 1_000_000,
  workPerColumn: 8000,
  /** How often the points are assigned to the centers that HiGHS chooses. */
  assignments: 4,
  /** The fewer pairs merging leaves, the sooner HiGHS gets them. The wait for each column shrinks to this share at most. */
  leastWaitShare: 0.2,
};

export const COMPONENTS = {
  /** The first look for components waits for this much work, and this many times its own. */
  fixedWork: 50_000_000,
  scansToWait: 5,
  /** Places belong together within this many times the longest trip of the best solution. */
  reach: 2,
  /** No component may hold more than this share of the points. */
  largestShare: 0.6,
  /** What the solve of one component may do in the first turn. */
  leastWork: 20_000_000,
  workPerPair: 3000,
  /** A turn ends after so many rounds of prices, or when the components' own gaps reach this share of the whole gap. */
  mostRounds: 12,
  ofGap: 0.3,
  masterNodes: 500,
};

export const CENTER_COUNT = {
  firstWork: 20_000_000,
  /** Unless the number of centers is the objective, or there is no solution yet, `auto` first does this many times that work. */
  wait: 4,
  /** However little work it is given, it needs about this much for each point. The wait allows for that. */
  workPerPoint: 10_000,
  /** It ends for good at a cover with this share of the centers that the relaxation opens, as it can then add nothing. */
  ofOpened: 0.75,
};

export const DIVING = {
  /** Column generation is too slow beyond these sizes. */
  mostPoints: 1000,
  mostClusterSize: 12,
  /** The sets of centers that wait for a dive, and those that are remembered as seen. */
  mostCandidates: 2000,
  mostSeen: 20_000,
  /** What `auto` does before the first turn. */
  firstWork: { fixed: 30_000_000, perSquaredPoint: 5000 },
  /** A turn is followed by a pause of so many times its work. That doubles with `doublingWork` of fruitless dives. */
  pause: { least: 0.7, most: 16, doublingWork: 300_000_000 },
  /** The most that the first LP may take, and then the dive. */
  mostWork: { lp: 1_000_000_000, dive: 300_000_000 },
  /** Each dive on the same centers may take one more second choice, up to this many. */
  mostDiscrepancies: 2,
  /** After each dive, centers are ranked as if only this share of their lead on the incumbent were left. */
  promise: 0.6,
  /** Added at random to the values of the columns, so that two dives differ. */
  noise: 0.1,
};

/** Costs are in units of the mean cost of a point. */
export const COLUMN_GENERATION = {
  /** The duals stay within a box, which grows while it binds. At its largest, the centers count as infeasible. */
  box: { first: 0.2, growth: 3, most: 1e6 },
  /** Columns are priced this far from the best multipliers towards the LP's duals, and at those if that finds none. */
  shares: [0.3, 0.7],
  /** It ends when the LP is this near to its bound, or no column gains this much. */
  closeEnough: 0.02,
  leastGain: 1e-5,
  /** Higher costs are cut down to this, and values within the tolerance are whole. */
  mostCost: 1e9,
  tolerance: 1e-6,
  mostIterations: 50_000,
  /** What a run of HiGHS counts for, by the entries of its matrix and its simplex iterations. */
  work: { fixed: 80_000, perEntry: 15, perIteration: 3000, perIterationAndEntry: 0.7 },
};

export const POLISHING = {
  /** A request for a wider gap wants a quick answer, and gets no polishing. */
  widestGap: 1e-3,
  /** Polishing gets this many times the work done before it, within these limits. */
  factor: 2,
  leastWork: 5_000_000,
  mostWork: 400_000_000,
};

// Batches with `reuse`

export const REUSE = {
  /** How much a difference in a field of the model counts when similar jobs are sought. Other fields count 1. */
  fieldWeights: { maxCenters: 2, outlierPenalty: 0.5 } as Record<string, number>,
  /** A job tries this many sets of centers from similar jobs. */
  centerSets: 2,
  /** Another job's multipliers are used if they are within this many scales of the job's own guess, on average. */
  farthestMultipliers: 1,
  /** The smoothing parameter with which an ascent starts from another job's multipliers. */
  smoothing: 0.16,
};

// Method `branch`

export const LP_TREE = {
  /** Beyond this many nodes in memory, about 150 MB, the search goes depth first. */
  mostNodes: 1_000_000,
  /** One dive in this many goes on to a leaf, for the solutions there. */
  fullDiveEvery: 10,
  /** The others end once they have crossed this share of the gap, as work above it does not raise the bound. */
  shortDiveReach: 0.25,
  /** Added to each pseudocost, as a share of the class's mean, so that a side with no rise does not cancel the other. */
  leastRise: 1e-3,
  /** Nodes between two roundings. The interval grows by one with each rounding that finds nothing. */
  roundingInterval: { first: 10, longest: 200 },
};
