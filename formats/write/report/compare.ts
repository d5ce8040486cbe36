/** A comparison as a report: what changed, both maps, the centers and the points that moved. */
import { type Comparison, comparePlans } from "../compare.js";
import { comparisonTables, describeChange, readingNotes } from "../compare-text.js";
import { type Layout, layOut, RADIANS, wrapDegrees } from "../layout.js";
import { sceneOf } from "../map/index.js";
import { type CompletedPlan, completePlan, type Plan } from "../plan.js";
import { inFormTerms } from "../setting-names.js";
import type { Content } from "./html.js";
import { smallMaps } from "./maps.js";
import * as parts from "./parts.js";

const MOST_ROWS = 30;
const LETTERS = ["A", "B"];

export function comparisonReport(a: Plan, b: Plan, comparison: Comparison = comparePlans(a, b)): string {
  const titles = comparison.titles.map((title, side) => `${LETTERS[side]}: ${title}`);
  const [figures, ...others] = comparisonTables(comparison, MOST_ROWS).map(parts.textTable);
  return parts.page({ title: "Two plans compared", facts: [...titles, parts.dayOf()] }, [
    parts.lead(describeChange(comparison)),
    comparison.sentences.map((sentence, side) => sentence && parts.paragraph(`${LETTERS[side]}: ${sentence}`)),
    parts.notes(comparison.notes.map(inFormTerms)),
    maps([completePlan(a), completePlan(b)], titles, comparison),
    figures,
    others,
    parts.readingSection(readingNotes(comparison)),
  ]);
}

/** A layout whose bounds also hold the other's places, so that both maps have one scale. */
function widened(own: Layout | null, other: Layout | null): Layout | null {
  if (!own || !other || own.caption || other.caption || (own.meridian === null) !== (other.meridian === null))
    return own;
  const shift = wrapDegrees((other.meridian ?? 0) - (own.meridian ?? 0)) * RADIANS;
  const bounds = {
    left: Math.min(own.bounds.left, other.bounds.left + shift),
    right: Math.max(own.bounds.right, other.bounds.right + shift),
    bottom: Math.min(own.bounds.bottom, other.bounds.bottom),
    top: Math.max(own.bounds.top, other.bounds.top),
  };
  return { ...own, bounds };
}

function maps([a, b]: CompletedPlan[], titles: string[], { centers, points }: Comparison): Content {
  const layouts = [a, b].map(({ instance }) => instance && layOut(instance));
  const first = sceneOf(a, widened(layouts[0], layouts[1]));
  const earlier = new Map(centers?.kept.map(([before, after]) => [after.site, first?.colours.get(before.site)]));
  const second = sceneOf(b, widened(layouts[1], layouts[0]), (site) => earlier.get(site));
  const moved = points?.moved.length ? points.moved : null;
  const shown = [first, second].flatMap((scene, side) => {
    const stressed = moved ? new Set(moved.map(({ points }) => points[side])) : undefined;
    return scene ? [{ title: titles[side], scene: { ...scene, stressed } }] : [];
  });
  return smallMaps(shown, moved ? "Points that did not move are pale." : undefined);
}
