/** Settings as people read them, by keys such as `model.capacity`. */

const SETTING_NAMES = new Map(
  Object.entries({
    data: "Dataset",
    "data.points": "Points",
    "data.sites": "Candidate sites",
    "data.metric": "Distance",
    "data.unit": "Unit",
    "model.goal": "Goal",
    "model.maxCenters": "Max centers",
    "model.minCenters": "Min centers",
    "model.requiredSites": "Required sites",
    "model.capacity": "Capacity",
    "model.minLoad": "Min load",
    "model.openingCost": "Opening cost",
    "model.outlierPenalty": "Outlier penalty",
    "model.maxOutliers": "Max outliers",
    "model.minCoverage": "Min coverage",
    "model.maxDistance": "Max distance",
    "solver.timeLimit": "Time limit (s)",
    "solver.gap": "Stop at gap",
    "solver.method": "Method",
    "solver.branchPriority": "Branching order",
    "solver.cuts": "Cuts",
    "solver.nodeLimit": "Node limit",
    "solver.seed": "Seed",
    "solver.warmStart": "Warm start",
    "solver.certificate": "Certificate",
  }),
);

export function settingName(key: string): string {
  return SETTING_NAMES.get(key) ?? key;
}

/** A number keeps all its digits, so that two settings that differ never read the same. */
export function settingValue(value: unknown): string {
  if (value === null || value === undefined) return "none";
  if (typeof value === "number") return value.toLocaleString("en-US", { maximumFractionDigits: 20 });
  if (Array.isArray(value)) return value.join(value.some((item) => /,/.test(item)) ? "; " : ", ") || "none";
  return typeof value === "string" ? value : JSON.stringify(value);
}
