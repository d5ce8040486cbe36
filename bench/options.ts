export interface BenchOptions {
  /** Fewer and shorter runs. */
  quick: boolean;
  /** The folder of public instances, with its `published.csv`. */
  dataDir?: string;
  /** Picks solver instances by "group/name". */
  only?: RegExp;
  /** The time limit of each solve, in the suites that have one. */
  seconds?: number;
  /** Another built checkout of siteq, for the solver suite to run side by side with this one. */
  against?: string;
}
