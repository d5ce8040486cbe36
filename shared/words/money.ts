/** The cost by kind, for a request that prices in money. It runs in a browser too. */
import type { Data } from "../schema/data.js";
import type { ModelSettings } from "../schema/model.js";
import type { CostKind, Terms } from "../schema/result.js";

/** In the order in which they are shown. */
export const COST_NAMES: Record<CostKind, string> = {
  transport: "Transport",
  handling: "Handling",
  moves: "Moves",
  opening: "Opening",
  closing: "Closing",
  outliers: "Penalties",
};

export const COST_KINDS = Object.keys(COST_NAMES) as CostKind[];

export function someSiteHas(data: Data | null | undefined, price: "unitCost" | "openingCost" | "closingCost"): boolean {
  return data?.sites?.some((site) => !Array.isArray(site) && site[price]) ?? false;
}

/**
 * The kinds of cost that a request prices. It is `undefined` if the cost is weight times distance, which an opening cost
 * or a penalty alone does not change, because those may be given in that unit.
 */
export function pricedKinds(data: Data | null | undefined, model: Partial<ModelSettings> = {}): CostKind[] | undefined {
  const [handling, closing] = [someSiteHas(data, "unitCost"), someSiteHas(data, "closingCost")];
  const { rate, minCharge, moveCost, budget } = model;
  if (!handling && !closing && [rate, minCharge, moveCost, budget].every((price) => price === undefined))
    return undefined;
  const priced: Record<CostKind, unknown> = {
    transport: true,
    handling,
    moves: moveCost !== undefined,
    opening: model.openingCost || someSiteHas(data, "openingCost"),
    closing,
    outliers: model.outlierPenalty && model.maxOutliers !== 0,
  };
  return COST_KINDS.filter((kind) => priced[kind]);
}

/** The kinds to show for some results or rows side by side. There are none unless one of them is in money. */
export function kindsAmong(answers: { terms?: Terms; costDetail?: Record<CostKind, number> | null }[]): CostKind[] {
  if (!answers.some(({ terms }) => terms?.costKinds)) return [];
  return COST_KINDS.filter((kind) =>
    answers.some(({ terms, costDetail }) => terms?.costKinds?.includes(kind) || costDetail?.[kind]),
  );
}
