/** Every technique, reduction and dominance rule declares what it is valid for, and runs only on such problems. */
import type { Feature } from "./features.js";

/** Whatever relaxes a feature works as if it were not there. Its bounds hold, and its solutions are only candidates. */
type Stance = "handles" | "relaxes" | "refuses";

/** Only a declaration makes one, so a misspelt step of a proof does not pass for it. */
export type DeclaredName = string & { readonly isDeclared: true };

export interface Declaration<Kind extends string = string> {
  readonly kind: Kind;
  /** A switch of this name in `Tuning` turns it off. */
  readonly name: DeclaredName;
  /** "any" is for what knows the rules only through the formulation or the feasibility test. */
  readonly features: Record<Feature, Stance> | "any";
  /** It builds on these, and so refuses what they refuse. */
  readonly needs: Declaration[];
  /** The features that it and those all accept. It is `null` if that is any. */
  readonly accepted: ReadonlySet<string> | null;
}

/** The start of most declarations. Never add to it: a new feature must not compile until each of them has answered. */
export const BASE_MODEL = {
  maxCenters: "handles",
  minCenters: "handles",
  maxOutliers: "handles",
  minCoverage: "handles",
  maxDistance: "handles",
  outlierPenalty: "handles",
  demand: "handles",
  weight: "handles",
  capacity: "handles",
  minLoad: "handles",
  openingCost: "handles",
  required: "handles",
} as const;

type Answer<Names extends Feature, Own> = Record<Names, Own>;

/** These four answer for several rules of network design at once. As with `BASE_MODEL`, never add to them. */
export function onCharges<Own extends Stance>(own: Own): Answer<"minCharge" | "moveCost" | "unitCost", Own> {
  return { minCharge: own, moveCost: own, unitCost: own };
}

export function onSiteRules<Own extends Stance>(
  own: Own,
): Answer<"groups" | "budget" | "excludedSites" | "closingCost", Own> {
  return { groups: own, budget: own, excludedSites: own, closingCost: own };
}

export function onFurtherLoads<Own extends Stance>(own: Own): Answer<"capacities" | "minLoads", Own> {
  return { capacities: own, minLoads: own };
}

export function onNetwork<Own extends Stance>(
  own: Own,
): Answer<
  "split" | keyof (ReturnType<typeof onCharges> & ReturnType<typeof onSiteRules> & ReturnType<typeof onFurtherLoads>),
  Own
> {
  return { split: own, ...onCharges(own), ...onSiteRules(own), ...onFurtherLoads(own) };
}

export const DECLARATIONS: Declaration[] = [];

function acceptedBy(features: Declaration["features"], needs: Declaration[]): Set<string> | null {
  if (features === "any") return null;
  const isNeeded = (feature: string): boolean => needs.every(({ accepted }) => accepted?.has(feature) ?? true);
  const own = Object.entries(features).filter(([feature, stance]) => stance !== "refuses" && isNeeded(feature));
  return new Set(own.map(([feature]) => feature));
}

function declarer<Kind extends string, Allowed extends Stance>(
  kind: Kind,
): (name: string, features: Record<Feature, Allowed> | "any", ...needs: Declaration[]) => Declaration<Kind> {
  return (name, features, ...needs) => {
    const accepted = acceptedBy(features, needs);
    const declaration = { kind, name: name as DeclaredName, features, needs, accepted };
    DECLARATIONS.push(declaration);
    return declaration;
  };
}

/** Only these may raise the bound. */
export const declareBound = declarer<"bound", Stance>("bound");
export const declareHeuristic = declarer<"heuristic", Stance>("heuristic");
/** A reduction rules out feasible solutions because others are as good, so it cannot ignore a rule. */
export const declareReduction = declarer<"reduction", "handles" | "refuses">("reduction");

/** A feature that has no answer is refused. */
export function stanceOf({ features, accepted }: Declaration, feature: Feature): Stance {
  return features === "any" ? "handles" : accepted?.has(feature) ? features[feature] : "refuses";
}

/** `used` are the features of a problem. */
export function admits(used: Feature[], { accepted }: Declaration): boolean {
  return !accepted || used.every((feature) => accepted.has(feature));
}

/** Whether it relaxes none of them. */
export function isExactFor(used: Feature[], declaration: Declaration): boolean {
  return used.every((feature) => stanceOf(declaration, feature) === "handles");
}

const leftOutLines = new Map<Feature, string[]>();

/** For the log: each feature that keeps something out, and what that is. */
export function describeLeftOut(used: Feature[]): string[] {
  for (const feature of used.filter((own) => !leftOutLines.has(own))) {
    const names = DECLARATIONS.filter((own) => stanceOf(own, feature) === "refuses").map(({ name }) => name);
    leftOutLines.set(feature, names.length > 0 ? [`Left out because of ${feature}: ${names.sort().join(", ")}`] : []);
  }
  return used.flatMap((feature) => leftOutLines.get(feature) ?? []);
}
