/** The shapes on a map, and the legend that explains them. */
import type { Position } from "../layout.js";
import type { CompletedPlan } from "../plan.js";
import { AREA_OPACITY, INK, PALETTE } from "../style.js";
import { tenths } from "../svg.js";

export const GREY = "#8793a3";
export const ALARM = "#c2251c";
/** The line from a divided point to each of its centers. */
export const DASHES = 'stroke-width="1.3" stroke-dasharray="4 3"';
/** Closed sites are drawn if there are at most this many sites. More would hide the points. */
export const MOST_CLOSED_SITES = 500;

export interface LegendEntry {
  name: string;
  /** An element around the origin, at most 16 pixels wide. */
  symbol: string;
}

export function cross([x, y]: Position, arm: number): string {
  const [from, span] = [tenths(arm), tenths(2 * arm)];
  return `M${tenths(x - from)} ${tenths(y - from)}l${span} ${span}m0-${span}l-${span} ${span}`;
}

export function diamond([x, y]: Position, radius: number): string {
  const reach = tenths(radius);
  return `M${x} ${tenths(y - reach)}l${reach} ${reach}l-${reach} ${reach}l-${reach}-${reach}z`;
}

export function square([x, y]: Position, radius: number): string {
  const side = tenths(1.6 * radius);
  return `M${tenths(x - side / 2)} ${tenths(y - side / 2)}h${side}v${side}h-${side}z`;
}

export function ring([x, y]: Position, radius: number): string {
  return `M${tenths(x - radius)} ${y}a${radius} ${radius} 0 1 0 0-.01z`;
}

export function showsClosedSites({ instance, centers }: CompletedPlan): boolean {
  if (!instance || instance.sitesArePoints || !instance.siteCoordinates(0)) return false;
  return instance.siteCount <= MOST_CLOSED_SITES && instance.siteCount > (centers?.length ?? 0);
}

export function centerSymbol(isRequired: boolean | undefined, colour: string): string {
  return isRequired
    ? `<path d="${square([0, 0], 6.5)}" fill="${colour}" stroke="${INK}" stroke-width="2.8"/>`
    : `<path d="${diamond([0, 0], 6.5)}" fill="${colour}" stroke="${INK}" stroke-width="1.4"/>`;
}

/** The symbols that the maps of these plans use. */
export function legendOf(plans: CompletedPlan[]): LegendEntry[] {
  const placed = plans.filter(({ instance }) => instance?.siteCoordinates(0));
  const centers = placed.flatMap((plan) => plan.centers ?? []);
  const hasRequired = centers.some(({ required }) => required);
  // Where the data says what is open today, a center that is not required may be an old one.
  const areNew = hasRequired && !plans.some(({ summary }) => summary?.today);
  const hasAreas = plans.some(({ instance }) => instance?.polygons);
  const colour = plans.some(({ centers }) => centers) ? PALETTE[0] : GREY;
  const entries: [unknown, string, string][] = [
    [!hasAreas, "point", `<circle r="3.5" fill="${colour}"/>`],
    [hasAreas, "point's area", `<path d="${square([0, 0], 7)}" fill="${colour}" fill-opacity="${AREA_OPACITY}"/>`],
    [centers.some(({ required }) => !required), areNew ? "new center" : "center", centerSymbol(false, PALETTE[0])],
    [hasRequired, "existing site", centerSymbol(true, PALETTE[0])],
    [plans.some(showsClosedSites), "closed site", `<path d="${diamond([0, 0], 4.5)}" fill="none" stroke="${GREY}"/>`],
    [
      placed.some(({ result }) => result?.splits?.length),
      "part of a point",
      `<path d="M-8 0H8" stroke="${PALETTE[0]}" ${DASHES}/>`,
    ],
    [
      plans.some(({ result }) => result?.outliers?.length),
      "outlier",
      `<path d="${cross([0, 0], 4)}" stroke="${INK}" stroke-width="1.5"/>`,
    ],
    [
      plans.some(({ result }) => result?.infeasiblePoints?.length),
      "no center can take it",
      `<path d="${ring([0, 0], 6)}" fill="none" stroke="${ALARM}" stroke-width="2"/>`,
    ],
  ];
  return entries.filter(([isUsed]) => isUsed).map(([, name, symbol]) => ({ name, symbol }));
}
