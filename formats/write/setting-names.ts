/** Settings as people read them, by keys such as `model.capacity`. */
import { type Goal, type Group, modelSchema } from "../../shared/schema/model.js";
import { groupLimit, type Names, nameList } from "../../shared/words/names.js";

export const GOAL_NAMES: Record<Goal, string> = {
  cost: "Least distance",
  coverage: "Most covered",
  centers: "Fewest centers",
  radius: "Shortest worst trip",
};

export function goalName(goal: Goal = "cost", isMoney: boolean = false): string {
  return goal === "cost" && isMoney ? "Least cost" : GOAL_NAMES[goal];
}

/** What these mean when they are not given. */
const DEFAULTS = new Map<string, unknown>(
  Object.entries({
    "data.cost": "weight × distance",
    "model.splitDemand": false,
    "model.contiguous": false,
    "model.rate": 1,
    "model.circuity": 1,
    "model.volumeScale": 1,
  }),
);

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
    "data.cost": "Unit of cost",
    "data.distance": "Column of distances",
    "data.capacity": "Column of capacities",
    "data.minLoad": "Column of min loads",
    "data.openingCost": "Column of opening costs",
    "data.required": "Column of existing sites",
    "data.split": "Column of points that may be divided",
    "data.currentSite": "Column of current sites",
    "data.unitCost": "Column of unit costs",
    "data.closingCost": "Column of closing costs",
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
    "model.splitDemand": "Split demand",
    "model.capacities": "Further capacities",
    "model.minLoads": "Further min loads",
    "model.groups": "Groups",
    "model.excludedSites": "Excluded sites",
    "model.fixedAssignments": "Fixed assignments",
    "model.budget": "Budget",
    "model.rate": "Rate",
    "model.minCharge": "Min charge",
    "model.circuity": "Circuity",
    "model.moveCost": "Move cost",
    "model.volumeScale": "Volume scale",
    "model.contiguous": "Contiguous",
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

/**
 * A setting of network design that holds places or amounts, as a text for each of its entries. It is `undefined` for any
 * other setting. A group names at most `most` sites.
 */
export function settingEntries(key: string, value: unknown, names: Names, most?: number): string[] | undefined {
  if (value === null || value === undefined) return undefined;
  const sitesOf = (sites: number[]): string[] => [...new Set(sites)].map(names.site);
  switch (key) {
    case "model.excludedSites":
      return sitesOf(value as number[]);
    case "model.fixedAssignments":
      return (value as number[][]).map(([point, site]) => `${names.point(point)} → ${names.site(site)}`);
    case "model.groups":
      return (value as Group[]).map(
        (group) =>
          `${group.name ? `${group.name}: ` : ""}${groupLimit(group)} of (${nameList(sitesOf(group.sites), most)})`,
      );
    case "model.capacities":
    case "model.minLoads":
      return Object.entries(value).map(([kind, amount]) => `${kind}: ${settingValue(amount)}`);
    default:
      return undefined;
  }
}

/** Moves the decimal point, so that 0.07 gives 7 and not 7.000000000000001. */
export function shifted(value: number, places: number): number {
  const [digits, power] = value.toExponential().split("e");
  return Number(`${digits}e${Number(power) + places}`);
}

/**
 * A value as the form and the reports show it: a goal by its question, a share in percent, a distance with its unit.
 * Where the cost `isMoney`, a penalty is money too, and not a distance.
 */
export function readableSetting(key: string, given: unknown, unit?: string | null, isMoney: boolean = false): string {
  const value = given ?? DEFAULTS.get(key);
  if (key === "model.goal") return goalName(value as Goal | undefined, isMoney);
  if (key === "model.outlierPenalty" && isMoney) return settingValue(value);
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
