export interface BenchOptions {
  /** Fewer and shorter runs. */
  quick: boolean;
  /** The folder of public instances, with its `published.csv`. */
  dataDir?: string;
  /** Picks solver instances by "group/name". */
  only?: RegExp;
}
