/** Settings as people read them, by keys such as `model.capacity`. */
import { type Goal, modelSchema } from "../../shared/schema/model.js";

export const GOAL_NAMES: Record<Goal, string> = {
  cost: "Least distance",
  coverage: "Most covered",
  centers: "Fewest centers",
  radius: "Shortest worst trip",
};

/** These are shares in a request, and percentages on a page. */
export const PERCENTAGES: string[] = ["model.minCoverage", "solver.gap"];
export const DISTANCES: string[] = ["model.maxDistance", "model.outlierPenalty"];

const SETTING_NAMES = new Map(
  Object.entries({
    data: "Dataset",
    "data.points": "Points",
    "data.sites": "Candidate sites",
    "data.metric": "Distance",
    "data.unit": "Unit",
    "data.weight": "Weight",
    "data.demand": "Demand",
    "data.distance": "Column of distances",
    "data.capacity": "Column of capacities",
    "data.minLoad": "Column of min loads",
    "data.openingCost": "Column of opening costs",
    "data.required": "Column of existing sites",
    "model.goal": "Goal",
    "model.maxCenters": "Max centers",
    "model.minCenters": "Min centers",
    "model.requiredSites": "Existing sites",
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

/** Moves the decimal point, so that 0.07 gives 7 and not 7.000000000000001. */
export function shifted(value: number, places: number): number {
  const [digits, power] = value.toExponential().split("e");
  return Number(`${digits}e${Number(power) + places}`);
}

/** A value as the form and the reports show it: a goal by its question, a share in percent, a distance with its unit. */
export function readableSetting(key: string, value: unknown, unit?: string | null): string {
  if (key === "model.goal") return GOAL_NAMES[(value ?? "cost") as Goal];
  if (typeof value === "number" && PERCENTAGES.includes(key)) return `${settingValue(shifted(value, 2))}%`;
  if (typeof value === "number" && unit && DISTANCES.includes(key)) return `${settingValue(value)} ${unit}`;
  if (key === "data.metric" && value === "haversine") return "great circle";
  if (typeof value === "boolean") return value ? "yes" : "no";
  return settingValue(value);
}

/** The service's messages name fields as a request does. This gives them the form's names, and shares in percent. */
export function inFormTerms(message: string): string {
  // A quotation and an upload's parameter match too, so that they are passed over.
  const fields = /"[^"]*"|\?[\w.]+|\b((?:model|solver)\.\w+|[a-z]+[A-Z]\w+)(?:( to | is )(\d+(?:\.\d+)?(?:e-\d+)?))?/g;
  const named = message.replace(fields, (found, name: string = "", link: string = "", value: string = "") => {
    const key = Object.hasOwn(modelSchema.shape, name) ? `model.${name}` : name;
    if (settingName(key) === key) return found;
    return `“${settingName(key)}”${link}${value && PERCENTAGES.includes(key) ? readableSetting(key, Number(value)) : value}`;
  });
  return named.replace(/"[^"]*"|\bthe goal (cost|coverage|centers|radius)\b/g, (found, goal?: Goal) =>
    goal ? `the goal “${GOAL_NAMES[goal]}”` : found,
  );
}
