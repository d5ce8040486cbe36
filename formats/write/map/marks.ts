/** The points and centers of a map. Marks of one colour share a path and a pixel is drawn once, so files stay small. */
import type { Center } from "../../../shared/schema/result.js";
import { isFilled } from "../areas.js";
import type { Layout, Position, View } from "../layout.js";
import { counted } from "../numbers.js";
import type { CompletedPlan } from "../plan.js";
import { centerName } from "../solution.js";
import { centerRadius, dotRadius, INK, MOST_SPOKES, PALETTE, placeLabels } from "../style.js";
import { escapeXml, tenths, text } from "../svg.js";
import { areaMarks } from "./areas.js";
import { ALARM, cross, DASHES, diamond, GREY, ring, showsClosedSites, square } from "./symbols.js";

export interface Scene {
  plan: CompletedPlan;
  layout: Layout;
  /** Each center's index in the palette, by its site. */
  colours: Map<number, number>;
  /** If given, the points that are not in it are pale. */
  stressed?: Set<number>;
}

export interface Frame {
  view: View;
  width: number;
  height: number;
}

/** Above this many, centers are dots that share one path, and have no tooltips. */
export const MOST_MARKERS = 2000;
/** The width for which the sizes of marks are given. */
const FULL_WIDTH = 1000;

/** Marks shrink less than their map does, so that they can still be seen. */
function shrink({ width }: Frame): number {
  return Math.min(1, Math.sqrt(width / FULL_WIDTH));
}

function place({ view }: Frame, flat: Float64Array, index: number): Position {
  return [tenths(view.x + view.scale * flat[2 * index]), tenths(view.y - view.scale * flat[2 * index + 1])];
}

function stroke(kind: string, data: string, colour: string, style: string): string[] {
  return data ? [`<path class="${kind}" d="${data}" stroke="${colour}" ${style}/>`] : [];
}

/** Dots on whole pixels. Each is a move from the last, and neighbours in a row are one line. */
function pixelRuns(positions: Position[], { width }: Frame): string {
  const stride = width + 2;
  const pixels = Int32Array.from(new Set(positions.map(([x, y]) => Math.round(y) * stride + Math.round(x)))).sort();
  let [data, penX, penY] = ["", 0, 0];
  for (let first = 0, last = 0; first < pixels.length; first = ++last) {
    while (pixels[last + 1] === pixels[last] + 1) last++;
    const [x, y] = [pixels[first] % stride, Math.floor(pixels[first] / stride)];
    data += `m${x - penX} ${y - penY}h${last - first}`;
    [penX, penY] = [x + last - first, y];
  }
  return data;
}

function distinct(positions: Position[], draw: (at: Position) => string): string {
  return [...new Set(positions.map(draw))].join("");
}

/** A filled polygon needs no dot and no line, unless it is left out or divided, or too small to be seen. */
function placeMarks(scene: Scene, frame: Frame, points: number[]): string[] {
  const { plan, layout, colours } = scene;
  const { shapes } = layout;
  if (!shapes) return pointMarks(scene, frame, points);
  const inkOf = (point: number): string => PALETTE[colours.get(plan.assignment?.[point] ?? -1) ?? -1] ?? GREY;
  const divided = new Set(plan.result?.splits?.map(({ point }) => point));
  const marked = points.filter(
    (point) => !isFilled(shapes[point], frame.view) || plan.assignment?.[point] === null || divided.has(point),
  );
  return [...areaMarks(shapes, points, inkOf, frame.view), ...pointMarks(scene, frame, marked)];
}

function pointMarks({ plan, layout, colours }: Scene, frame: Frame, points: number[]): string[] {
  const { assignment } = plan;
  const count = layout.points.length / 2;
  const crowded = count > MOST_SPOKES;
  const radius = dotRadius(count) * shrink(frame);
  const dots = (kind: string, positions: Position[], colour: string): string[] => {
    const data = crowded ? pixelRuns(positions, frame) : distinct(positions, (at) => `M${at}h0`);
    return stroke(kind, data, colour, `stroke-width="${tenths(2 * radius)}" stroke-linecap="round"`);
  };
  const positionsOf = (some: number[]): Position[] => some.map((point) => place(frame, layout.points, point));
  if (!assignment) return dots("points", positionsOf(points), GREY);

  const groups = PALETTE.map((_, colour) => points.filter((point) => colours.get(assignment[point] ?? -1) === colour));
  const { sites } = layout;
  const line = (point: number, site: number | null): string =>
    sites && site !== null ? `M${place(frame, layout.points, point)}L${place(frame, sites, site)}` : "";
  const divided = new Map(plan.result?.splits?.map(({ point, shares }) => [point, shares]));
  const spokes = (group: number[]): string =>
    crowded ? "" : group.map((point) => (divided.has(point) ? "" : line(point, assignment[point]))).join("");
  const shared = divided.size > MOST_SPOKES ? [] : points.filter((point) => divided.has(point));
  const parts = (colour: number): string =>
    shared
      .flatMap((point) =>
        divided.get(point)?.map(({ site }) => (colours.get(site ?? -1) === colour ? line(point, site) : "")),
      )
      .join("");
  const outliers = positionsOf(points.filter((point) => assignment[point] === null));
  return [
    ...groups.flatMap((group, at) => stroke("spokes", spokes(group), PALETTE[at], 'stroke-width="0.7" opacity="0.3"')),
    ...PALETTE.flatMap((colour, at) => stroke("parts", parts(at), colour, DASHES)),
    ...groups.flatMap((group, at) => dots("points", positionsOf(group), PALETTE[at])),
    // So many crosses would be too small to tell from dots.
    ...(outliers.length > MOST_SPOKES
      ? dots("outliers", outliers, INK)
      : stroke(
          "outliers",
          distinct(outliers, (at) => cross(at, radius + 0.7)),
          INK,
          `stroke-width="${radius < 3 ? 0.9 : 1.5}"`,
        )),
  ];
}

function centerMarks({ layout, colours }: Scene, frame: Frame, centers: Center[], sites: Float64Array): string[] {
  const size = centerRadius(centers.length) * shrink(frame);
  const at = ({ site }: Center): Position => place(frame, sites, site);
  if (centers.length > MOST_MARKERS) {
    const dots = (required: boolean): string =>
      pixelRuns(centers.filter((center) => Boolean(center.required) === required).map(at), frame);
    return [
      ...stroke("centers", dots(false), INK, 'stroke-width="2" stroke-linecap="round"'),
      ...stroke("centers required", dots(true), INK, 'stroke-width="5" stroke-linecap="square"'),
    ];
  }
  const crowded = layout.points.length / 2 > MOST_SPOKES;
  const markers = centers.map((center) => {
    const colour = crowded ? "#fff" : PALETTE[colours.get(center.site) ?? 0];
    const look = center.required
      ? `class="center required" d="${square(at(center), size)}" fill="${colour}" stroke-width="${tenths(size / 2.3)}"`
      : `class="center" d="${diamond(at(center), size)}" fill="${colour}"`;
    return `<path ${look}><title>${escapeXml(centerName(center))}: ${counted(center.size, "point")}</title></path>`;
  });
  const named = centers.filter(({ id }) => id !== null).sort((a, b) => (b.weight ?? b.size) - (a.weight ?? a.size));
  const labels = placeLabels(
    named.map((center) => ({ text: centerName(center), x: at(center)[0], y: at(center)[1] })),
    size,
    frame.width,
  ).map((label) => text(label.x, label.y, label.text));
  return [
    `<g stroke="${INK}" stroke-width="${tenths(size / 5)}">\n${markers.join("\n")}\n</g>`,
    `<g font-weight="600" stroke="#fff" stroke-width="3" stroke-linejoin="round" paint-order="stroke">${labels.join("")}</g>`,
  ];
}

export function marks(scene: Scene, frame: Frame): string[] {
  const { plan, layout, colours, stressed } = scene;
  const { points, sites } = layout;
  const all = Array.from({ length: points.length / 2 }, (_, point) => point);
  const pale = stressed ? all.filter((point) => !stressed.has(point)) : [];
  const closed =
    sites && showsClosedSites(plan)
      ? Array.from({ length: sites.length / 2 }, (_, site) => (colours.has(site) ? [] : [place(frame, sites, site)]))
      : [];
  const stuck = (plan.result?.infeasiblePoints ?? []).map((point) => place(frame, points, point));
  return [
    ...stroke(
      "closed",
      closed
        .flat()
        .map((at) => diamond(at, 4.5 * shrink(frame)))
        .join(""),
      GREY,
      'fill="none"',
    ),
    ...(stressed ? ['<g opacity="0.22">', ...placeMarks(scene, frame, pale), "</g>"] : []),
    ...placeMarks(scene, frame, stressed ? [...stressed] : all),
    ...stroke("infeasible", stuck.map((at) => ring(at, 6)).join(""), ALARM, 'fill="none" stroke-width="2"'),
    ...(sites && plan.centers ? centerMarks(scene, frame, plan.centers, sites) : []),
  ];
}
