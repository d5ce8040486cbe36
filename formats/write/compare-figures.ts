/** The figures of two plans side by side, with their changes from A to B. */
import type { CostKind } from "../../shared/schema/result.js";
import { COST_NAMES, kindsAmong } from "../../shared/words/money.js";
import { formatCost, isWeighted, leftOutCount } from "../../shared/words/terms.js";
import { totalCost } from "./network.js";
import { formatDistance, formatGap, formatMoney, formatNumber, formatShare, MISSING } from "./numbers.js";
import type { CompletedPlan } from "./plan.js";

export interface FigureChange {
  key: keyof typeof FIGURES | `cost.${CostKind}`;
  name: string;
  values: [number | null, number | null];
  texts: [string, string];
  /** B − A. `null` if one is missing, or if they measure different things. */
  change: number | null;
  /** The change as a part of A: −0.48 is a saving of 48%. */
  relative: number | null;
  /** Such as "−1,200 (−48.0%)", or "same". */
  changeText: string;
}

interface Figure {
  name: string;
  kind: "count" | "cost" | "distance" | "share" | "gap";
  /** Whether it changes with the weights. */
  isWeighted?: boolean;
  of(plan: CompletedPlan): number | null | undefined;
}

type Maybe = number | null | undefined;

/** Sums of the same numbers in another order differ by up to this fraction. */
const ROUNDING = 1e-12;

/** The objective is not here: under every goal it is, or follows from, one of these. */
const FIGURES = {
  centers: { name: "Centers", kind: "count", of: ({ centers }: CompletedPlan): Maybe => centers?.length },
  servedShare: {
    name: "Share served",
    kind: "share",
    isWeighted: true,
    of: ({ summary }: CompletedPlan): Maybe => summary?.servedShare,
  },
  outliers: {
    name: "Outliers",
    kind: "count",
    of: ({ result }: CompletedPlan): Maybe => result && leftOutCount(result),
  },
  meanDistance: {
    name: "Mean distance",
    kind: "distance",
    isWeighted: true,
    of: ({ summary }: CompletedPlan): Maybe => summary?.meanDistance,
  },
  maxDistance: {
    name: "Greatest distance",
    kind: "distance",
    of: ({ summary }: CompletedPlan): Maybe => summary?.maxDistance,
  },
  cost: {
    name: "Cost",
    kind: "cost",
    of: ({ result }: CompletedPlan): Maybe => result && totalCost(result),
  },
  gap: { name: "Proven gap", kind: "gap", of: ({ result }: CompletedPlan): Maybe => result?.gap },
} satisfies Record<string, Figure>;

/** Where a plan's cost is money, its kinds follow the cost. */
function figuresOf(a: CompletedPlan, b: CompletedPlan): [FigureChange["key"], Figure][] {
  const { gap, ...others } = FIGURES;
  const kinds = kindsAmong([a, b].map(({ result, terms }) => ({ ...result, terms }))).map((kind) => {
    const of = ({ result }: CompletedPlan): Maybe => result?.costDetail?.[kind];
    return [`cost.${kind}`, { name: `Cost of ${COST_NAMES[kind].toLowerCase()}`, kind: "cost", of }];
  });
  return Object.entries({ ...others, ...Object.fromEntries(kinds), gap }) as [FigureChange["key"], Figure][];
}

/** A figure that neither plan has is left out. */
export function compareFigures(a: CompletedPlan, b: CompletedPlan): FigureChange[] {
  const changes = figuresOf(a, b).map(([key, figure]): FigureChange => {
    const { name, kind, of } = figure;
    const [before, after] = [of(a) ?? null, of(b) ?? null];
    const comparable =
      kind === "cost"
        ? priceAlike(a, b)
        : kind !== "gap" &&
          (kind === "count" || kind === "share" || measureAlike(a, b)) &&
          (!figure.isWeighted || weighAlike(a, b));
    const change = before !== null && after !== null && comparable ? difference(before, after) : null;
    const relative = change !== null && before ? change / before : null;
    const texts: [string, string] = [textOf(kind, before, a), textOf(kind, after, b)];
    return { key, name, values: [before, after], texts, change, relative, changeText: say(kind, change, relative, b) };
  });
  return changes.filter(({ values }) => values.some((value) => value !== null));
}

function difference(before: number, after: number): number {
  return Math.abs(after - before) <= ROUNDING * before ? 0 : after - before;
}

/** A distance that has no unit or name may be of any kind, so it counts as alike. */
export function measureAlike({ terms: a }: CompletedPlan, { terms: b }: CompletedPlan): boolean {
  if ([a, b].filter(({ distance }) => distance === "squared distance").length === 1) return false;
  if (a.unit && b.unit) return a.unit === b.unit;
  return a.distance === b.distance || a.distance === "distance" || b.distance === "distance";
}

/** Whether both are weighted by the same column, or by the same numbers under two names. */
export function weighAlike(a: CompletedPlan, b: CompletedPlan): boolean {
  if (a.terms.weight === b.terms.weight) return true;
  if (!a.result || !b.result || !a.summary || !b.summary) return !a.instance || !b.instance;
  const [first, second] = [
    a.summary.totalWeight / (a.terms.volumeScale ?? 1),
    b.summary.totalWeight / (b.terms.volumeScale ?? 1),
  ];
  return difference(first, second) === 0 && isWeighted(a.result) === isWeighted(b.result);
}

/** Money is money, whatever it pays for. At a rate of 1, it is also in the unit of a plan that has no money. */
export function priceAlike(a: CompletedPlan, b: CompletedPlan): boolean {
  if (a.terms.costKinds && b.terms.costKinds) return true;
  return a.terms.rate === b.terms.rate && measureAlike(a, b) && weighAlike(a, b);
}

function textOf(kind: Figure["kind"], value: number | null, { terms }: CompletedPlan): string {
  if (value === null) return MISSING;
  if (kind === "cost") return terms.costKinds ? formatMoney(value) : formatCost(value, terms);
  if (kind === "gap") return formatGap(value);
  if (kind === "share") return formatShare(value);
  return kind === "distance" ? formatDistance(value, terms.unit) : formatNumber(value);
}

function say(kind: Figure["kind"], change: number | null, relative: number | null, plan: CompletedPlan): string {
  if (change === null) return MISSING;
  if (change === 0) return "same";
  const sign = change < 0 ? "−" : "+";
  if (kind === "share") return `${sign}${tenthsOfPercent(Math.abs(change))} percentage points`;
  const part = relative !== null && kind !== "count" ? ` (${sign}${tenthsOfPercent(Math.abs(relative))}%)` : "";
  return `${sign}${kind === "cost" ? formatNumber(Math.abs(change)) : textOf(kind, Math.abs(change), plan)}${part}`;
}

/** Only nothing reads as 0, and only all as 100. */
function tenthsOfPercent(part: number): string {
  if (part > 0 && part < 0.0005) return formatNumber(Number((100 * part).toPrecision(1)));
  return part >= 0.9995 && part < 1 ? "99.9" : (100 * part).toFixed(1);
}
