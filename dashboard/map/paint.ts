/** Draws one frame of the map. */
import { rgb } from "d3";
import { isFilled } from "../../formats/write/areas.js";
import type { Layout, Position, View } from "../../formats/write/layout.js";
import type { Share } from "../../formats/write/solution.js";
import { centerRadius, dotRadius, INK, MOST_SPOKES, PALETTE, placeLabels } from "../../formats/write/style.js";
import { type AreaPath, drawAreas } from "./areas.js";

export interface Scene {
  layout: Layout;
  /** The centers, largest first, because only the first ones get their names drawn. With no solution, the existing sites. */
  markers: { site: number; name: string | number | null; isExisting: boolean }[];
  assignment: (number | null)[] | null;
  /** The divided points' parts. */
  shares: Map<number, Share[]>;
  colours: Map<number, number>;
  /** Each point's index in `INKS`. */
  inks: Uint8Array;
  areas: AreaPath[];
  /** The points that no center can take. */
  infeasible: number[];
}

export interface Frame {
  context: CanvasRenderingContext2D;
  view: View;
  width: number;
  height: number;
}

const ALARM = "#c8102e";
/** More marks than these are drawn more lightly. */
const FEW_MARKS = 100;

export const INKS = [...PALETTE, INK, "#5b7590", "#d0d7df"];
export const [OUTLIER, UNSOLVED, FADED] = [0, 1, 2].map((offset) => PALETTE.length + offset);

/** Each ink as the four bytes of a pixel. */
const PIXELS = new Uint32Array(
  Uint8Array.from(INKS.map((ink) => rgb(ink)).flatMap(({ r, g, b }) => [r, g, b, 255])).buffer,
);

const layer = new OffscreenCanvas(1, 1);
let image = new ImageData(1, 1);

export function screenPosition({ x, y, scale }: View, flat: Float64Array, index: number): Position {
  return [x + scale * flat[2 * index], y - scale * flat[2 * index + 1]];
}

export function paintScene(frame: Frame, scene: Scene): void {
  const { points, sites } = scene.layout;
  const { shapes } = scene.layout;
  const all = inView(frame, points);
  if (shapes) drawAreas(frame.context, frame.view, scene.layout, scene.areas);
  // A filled polygon needs no dot and no line, unless it is left out or too small to be seen.
  const visible = shapes
    ? all.filter((point) => scene.inks[point] === OUTLIER || !isFilled(shapes[point], frame.view))
    : all;
  const radius = dotRadius(all.length) * Math.min(1, 0.3 + Math.min(frame.width, frame.height) / 800);
  const crowded = all.length > MOST_SPOKES;
  if (sites && sites !== points) drawCandidates(frame, sites);
  if (sites && scene.shares.size <= MOST_SPOKES) drawParts(frame, scene, sites);
  if (crowded) stampPoints(frame, scene, visible, radius);
  else drawPoints(frame, scene, visible, radius);
  drawInfeasible(frame, scene, radius);
  if (sites) drawMarkers(frame, scene, sites, crowded);
}

/** They lie under the points, and are smaller and paler the more there are. */
function drawCandidates(frame: Frame, sites: Float64Array): void {
  const { context, view } = frame;
  const visible = inView(frame, sites);
  if (visible.length > MOST_SPOKES) return;
  const half = dotRadius(visible.length) + (visible.length > FEW_MARKS ? -0.5 : 1.5);
  context.strokeStyle = visible.length > FEW_MARKS ? "#b9c2ce" : "#5d6878";
  context.lineWidth = 1;
  for (const site of visible) {
    const [x, y] = screenPosition(view, sites, site);
    context.strokeRect(x - half, y - half, 2 * half, 2 * half);
  }
}

/** A dashed line goes from a divided point to each of its centers. */
function drawParts({ context, view }: Frame, { layout, shares, colours, inks }: Scene, sites: Float64Array): void {
  context.save();
  context.lineWidth = 1.3;
  context.setLineDash([4, 3]);
  for (const [point, parts] of shares) {
    for (const { site } of parts) {
      if (site === null || inks[point] === FADED) continue;
      context.strokeStyle = PALETTE[colours.get(site) ?? 0];
      context.beginPath();
      context.moveTo(...screenPosition(view, layout.points, point));
      context.lineTo(...screenPosition(view, sites, site));
      context.stroke();
    }
  }
  context.restore();
}

function drawInfeasible({ context, view }: Frame, { layout, infeasible }: Scene, radius: number): void {
  Object.assign(context, { strokeStyle: ALARM, fillStyle: ALARM, lineWidth: 2 });
  for (const point of infeasible) {
    const [x, y] = screenPosition(view, layout.points, point);
    context.beginPath();
    context.arc(x, y, radius, 0, 2 * Math.PI);
    context.fill();
    context.beginPath();
    context.arc(x, y, radius + (infeasible.length > FEW_MARKS ? 2 : 5), 0, 2 * Math.PI);
    context.stroke();
  }
}

/** A new center is a diamond, and an existing site is a square with a heavy edge. */
function drawMarkers(
  { context, view, width, height }: Frame,
  scene: Scene,
  sites: Float64Array,
  crowded: boolean,
): void {
  const markers = scene.markers
    .map((marker) => ({ ...marker, at: screenPosition(view, sites, marker.site) }))
    .filter(({ at: [x, y] }) => x >= 0 && x <= width && y >= 0 && y <= height)
    .slice(0, MOST_SPOKES);
  const size = centerRadius(markers.length);
  context.lineJoin = "miter";
  for (const { site, isExisting, at } of markers) {
    const colour = scene.colours.get(site);
    const half = size * (isExisting ? 0.8 : Math.SQRT1_2);
    context.save();
    context.translate(...at);
    context.rotate(isExisting ? 0 : Math.PI / 4);
    context.fillStyle = crowded || colour === undefined ? "#fff" : PALETTE[colour];
    context.fillRect(-half, -half, 2 * half, 2 * half);
    Object.assign(context, { strokeStyle: INK, lineWidth: size / (isExisting ? 2.5 : 5) });
    context.strokeRect(-half, -half, 2 * half, 2 * half);
    context.restore();
  }
  Object.assign(context, {
    font: "600 12px system-ui, sans-serif",
    fillStyle: INK,
    strokeStyle: "#fff",
    lineWidth: 3,
    lineJoin: "round",
  });
  const names = markers.flatMap(({ name, at: [x, y] }) => (name === null ? [] : { text: String(name), x, y }));
  for (const { text, x, y } of placeLabels(names, size, width)) {
    context.strokeText(text, x, y);
    context.fillText(text, x, y);
  }
}

function inView({ view, width, height }: Frame, flat: Float64Array): Uint32Array {
  const indexes = new Uint32Array(flat.length / 2);
  let count = 0;
  for (let index = 0; index < indexes.length; index++) {
    const x = view.x + view.scale * flat[2 * index];
    const y = view.y - view.scale * flat[2 * index + 1];
    if (x >= 0 && x < width && y >= 0 && y < height) indexes[count++] = index;
  }
  return indexes.subarray(0, count);
}

function drawPoints(
  { context, view }: Frame,
  { layout, assignment, shares, inks }: Scene,
  visible: Uint32Array,
  radius: number,
): void {
  context.lineWidth = 1 / devicePixelRatio;
  context.globalAlpha = 0.3;
  for (const point of visible) {
    const site = assignment?.[point] ?? null;
    if (site === null || !layout.sites || inks[point] === FADED || shares.has(point)) continue;
    context.strokeStyle = INKS[inks[point]];
    context.beginPath();
    context.moveTo(...screenPosition(view, layout.points, point));
    context.lineTo(...screenPosition(view, layout.sites, site));
    context.stroke();
  }
  Object.assign(context, { globalAlpha: 1, strokeStyle: INK, lineWidth: 1.5 });
  for (const point of visible) {
    const [x, y] = screenPosition(view, layout.points, point);
    context.beginPath();
    if (inks[point] === OUTLIER) {
      for (const arm of [radius + 1, -radius - 1]) {
        context.moveTo(x - radius - 1, y - arm);
        context.lineTo(x + radius + 1, y + arm);
      }
      context.stroke();
    } else {
      context.fillStyle = INKS[inks[point]];
      context.arc(x, y, radius, 0, 2 * Math.PI);
      context.fill();
    }
  }
}

/** Writes pixels directly, as a canvas call for each of very many points would take several frames. */
function stampPoints(
  { context, view, width, height }: Frame,
  { layout, inks }: Scene,
  visible: Uint32Array,
  radius: number,
): void {
  const { points } = layout;
  const ratio = context.canvas.width / width;
  // The buffer has a margin as wide as a mark, so that drawing needs no bounds check at the edges.
  const margin = Math.ceil((radius + 1) * ratio);
  const [columns, rows] = [context.canvas.width + 2 * margin, context.canvas.height + 2 * margin];
  if (image.width !== columns || image.height !== rows) {
    image = new ImageData(columns, rows);
    [layer.width, layer.height] = [columns, rows];
  }
  const pixels = new Uint32Array(image.data.buffer).fill(0);
  const disc: number[] = [];
  const cross: number[] = [];
  for (let dy = -margin; dy <= margin; dy++) {
    for (let dx = -margin; dx <= margin; dx++) {
      if (Math.hypot(dx - 0.3, dy - 0.3) <= Math.max(1, radius * ratio)) disc.push(dy * columns + dx);
      if (Math.abs(dx) === Math.abs(dy)) cross.push(dy * columns + dx);
    }
  }
  for (const point of visible) {
    const column = Math.floor((view.x + view.scale * points[2 * point]) * ratio) + margin;
    const row = Math.floor((view.y - view.scale * points[2 * point + 1]) * ratio) + margin;
    for (const offset of inks[point] === OUTLIER ? cross : disc)
      pixels[row * columns + column + offset] = PIXELS[inks[point]];
  }
  layer.getContext("2d")?.putImageData(image, 0, 0);
  context.drawImage(layer, margin, margin, columns - 2 * margin, rows - 2 * margin, 0, 0, width, height);
}
