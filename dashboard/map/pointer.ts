/** Finds the place under the pointer, and names it. */
import type { Position, View } from "../../formats/write/layout.js";
import { formatDistance, formatPart } from "../../formats/write/numbers.js";
import type { Instance } from "../../shared/instance.js";
import { fill, h } from "../dom.js";
import { pointName, siteName } from "../format.js";
import { type Scene, screenPosition } from "./paint.js";

const REACH_PIXELS = 12;
const MARKER_PIXELS = 8;

/** The index of the nearest place within `pixels`, among all or `among` some. */
function nearest(
  view: View,
  flat: Float64Array,
  [left, top]: Position,
  pixels: number,
  among?: number[],
): number | undefined {
  const [x, y] = [(left - view.x) / view.scale, (view.y - top) / view.scale];
  let found: number | undefined;
  let least = (pixels / view.scale) ** 2;
  for (let at = 0; at < (among?.length ?? flat.length / 2); at++) {
    const index = among?.[at] ?? at;
    const squared = (flat[2 * index] - x) ** 2 + (flat[2 * index + 1] - y) ** 2;
    if (squared < least) [found, least] = [index, squared];
  }
  return found;
}

/** A site with a marker comes first, as the marker covers its neighbours. */
export function siteAt(view: View, { layout: { sites }, markers }: Scene, at: Position): number | undefined {
  if (!sites) return undefined;
  const marked = markers.map(({ site }) => site);
  return nearest(view, sites, at, MARKER_PIXELS, marked) ?? nearest(view, sites, at, REACH_PIXELS);
}

function describe(view: View, scene: Scene, instance: Instance, at: Position): [Position, string, string?] | undefined {
  const { points, sites } = scene.layout;
  const site = siteAt(view, scene, at);
  const point = sites === points ? site : nearest(view, points, at, REACH_PIXELS);
  const pixelsTo = ([x, y]: Position): number => Math.hypot(x - at[0], y - at[1]);
  if (sites && sites !== points && site !== undefined) {
    const position = screenPosition(view, sites, site);
    const marker = scene.markers.find((own) => own.site === site);
    if (point === undefined || pixelsTo(position) < pixelsTo(screenPosition(view, points, point)))
      return [position, siteName(instance, site), marker ? (marker.isExisting ? "existing site" : "center") : "site"];
  }
  if (point === undefined) return undefined;
  const named: [Position, string] = [screenPosition(view, points, point), pointName(instance, point)];
  if (scene.infeasible.includes(point)) return [...named, "cannot be served"];
  const center = scene.assignment?.[point];
  if (center === undefined) return named;
  const trip = (to: number): string =>
    `to ${siteName(instance, to)}, ${formatDistance(instance.distance(point, to), instance.unitName)}`;
  const parts = scene.shares
    .get(point)
    ?.map((part) => `${formatPart(part.share)} ${part.site === null ? "left out" : trip(part.site)}`);
  return [...named, parts?.join("; ") ?? (center === null ? "outlier" : trip(center))];
}

export function showTip(tip: HTMLElement, view: View, scene: Scene, instance: Instance, at: Position): void {
  const found = describe(view, scene, instance, at);
  tip.hidden = !found;
  if (!found) return;
  const [[x, y], name, detail] = found;
  fill(tip, h("strong", {}, name), detail);
  const room = tip.parentElement?.clientWidth ?? 0;
  const left = Math.max(0, Math.min(room - tip.offsetWidth, x - tip.offsetWidth / 2));
  tip.style.translate = `${left}px ${y > tip.offsetHeight + 10 ? y - tip.offsetHeight - 10 : y + 10}px`;
}
