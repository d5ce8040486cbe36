/** A plan as a map: land, a grid, the clusters and a scale bar. The SVG file and the reports share it. */
import { touchingCenters } from "../areas.js";
import { gridLines } from "../grid-lines.js";
import { fitView, type Layout, layOut } from "../layout.js";
import type { CompletedPlan } from "../plan.js";
import { colourCenters, INK } from "../style.js";
import { MUTED, tenths, text } from "../svg.js";
import { landPath } from "./land.js";
import { type Frame, MOST_MARKERS, marks, type Scene } from "./marks.js";
import { scaleBar } from "./scale-bar.js";

export type { Frame, Scene };

/** The land and the grid. */
function backdrop(layout: Layout, { view, width, height }: Frame): string[] {
  const land = layout.meridian === null ? null : landPath(layout.meridian, view, width, height);
  const { vertical, horizontal } = gridLines(layout, view, width, height);
  const lines = [
    ...vertical.map(({ at }) => `M${tenths(at)} 0v${height}`),
    ...horizontal.map(({ at }) => `M0 ${tenths(at)}h${width}`),
  ];
  return [
    `<rect width="${width}" height="${height}" fill="${land === null ? "#f8fafc" : "#e4edf5"}"/>`,
    ...(land
      ? [`<path class="land" d="${land}" fill="#fdfdfb" stroke="#bcc7d3" stroke-width="0.7" stroke-linejoin="round"/>`]
      : []),
    `<path d="${lines.join("")}" stroke="#8a9bb0" stroke-opacity="0.18"/>`,
    `<g font-size="10" fill="${MUTED}">`,
    ...vertical.filter(({ at }) => at < width - 40).map(({ at, label }) => text(at + 3, 12, label)),
    ...horizontal.filter(({ at }) => at > 28 && at < height - 30).map(({ at, label }) => text(4, at - 3, label)),
    "</g>",
  ];
}

function scale({ plan, layout }: Scene, { view, width, height }: Frame): string[] {
  const bar = scaleBar(layout, view, height, Math.max(80, width / 7), plan.instance?.unit ?? "km");
  if (!bar) return [];
  return [
    `<path class="scale" d="M10 ${height - 14}v5h${tenths(bar.pixels)}v-5" fill="none" stroke="${INK}" stroke-width="1.3"/>`,
    text(16 + bar.pixels, height - 8, bar.label, 'font-size="11"'),
  ];
}

/** `null` if the plan has no coordinates. Plans of the same data may pass one `layout`. */
export function sceneOf(
  plan: CompletedPlan,
  layout: Layout | null = plan.instance && layOut(plan.instance),
  preferredColour?: (site: number) => number | undefined,
): Scene | null {
  if (!layout) return null;
  const centers = plan.centers ?? [];
  // Clusters this many are too small to tell apart, so the time to give neighbours different colours is not spent.
  const sites = centers.length > MOST_MARKERS ? null : layout.sites;
  const touching = touchingCenters(plan.instance?.neighbours, plan.assignment);
  return { plan, layout, colours: colourCenters(centers, sites, preferredColour, touching) };
}

/** A frame that shows the whole layout, and is at most `tallest` times as high as it is wide. */
export function frameOf(layout: Layout, width: number, tallest: number): Frame {
  const { left, right, bottom, top } = layout.bounds;
  const margin = Math.max(26, width / 24);
  const fitted = ((width - 2 * margin) * (top - bottom)) / (right - left) + 2 * margin;
  const height = Math.round(Math.max(0.35 * width, Math.min(tallest * width, fitted || 0)));
  return { view: fitView(layout, width, height, margin), width, height };
}

/** The elements of a map, for an `svg` element of the frame's size. */
export function drawMap(scene: Scene, frame: Frame): string[] {
  return [...backdrop(scene.layout, frame), ...marks(scene, frame), ...scale(scene, frame)];
}
