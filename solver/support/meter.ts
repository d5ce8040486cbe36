/**
 * Effort is measured in counted `work`, about one unit for each pair looked at, and never by the clock. So a run that
 * the clock does not stop always takes the same path. About 300 million units take a second.
 */
export interface Meter {
  work: number;
  simplexIterations: number;
}
