/** Draws one frame of the map. */
import { rgb } from "d3";
import { gridLines } from "../../formats/write/grid-lines.js";
import type { Layout, Position, View } from "../../formats/write/layout.js";
import { centerName } from "../../formats/write/solution.js";
import { centerRadius, dotRadius, INK, MOST_SPOKES, PALETTE, placeLabels } from "../../formats/write/style.js";
import type { Center } from "../../shared/schema/result.js";

export interface Scene {
  layout: Layout;
  /** The centers, largest first, because only the first ones get their names drawn. */
  centers: Center[];
  assignment: (number | null)[] | null;
  colours: Map<number, number>;
  /** Each point's index in `INKS`. */
  inks: Uint8Array;
  /** The one center whose cluster is shown. */
  focus: number | null;
}

interface Frame {
  context: CanvasRenderingContext2D;
  view: View;
  width: number;
  height: number;
}

const INKS = [...PALETTE, INK, "#5b7590", "#d0d7df"];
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

export function paintGrid({ context, view, width, height }: Frame, layout: Layout): void {
  const { vertical, horizontal } = gridLines(layout, view, width, height);
  context.fillStyle = "#5d687814";
  for (const { at } of vertical) context.fillRect(Math.round(at), 0, 1, height);
  for (const { at } of horizontal) context.fillRect(0, Math.round(at), width, 1);
  context.fillStyle = "#5d6878";
  context.font = "10px system-ui, sans-serif";
  for (const { at, label } of vertical) if (at > 40) context.fillText(label, at + 4, height - 5);
  for (const { at, label } of horizontal) context.fillText(label, 5, at - 4);
}

export function paintScene(frame: Frame, scene: Scene): void {
  const { context, view, width, height } = frame;
  const { points, sites } = scene.layout;
  const visible = inView(frame, points);
  const radius = dotRadius(visible.length) * Math.min(1, 0.3 + Math.min(width, height) / 800);
  const crowded = visible.length > MOST_SPOKES;
  if (crowded) stampPoints(frame, scene, visible, radius);
  else drawPoints(frame, scene, visible, radius);
  if (!sites) return;

  if (sites !== points) {
    const candidates = inView(frame, sites);
    context.strokeStyle = "#7c8898";
    context.lineWidth = 1;
    for (const site of candidates.length > MOST_SPOKES ? [] : candidates) {
      const [x, y] = screenPosition(view, sites, site);
      context.strokeRect(x - 3, y - 3, 6, 6);
    }
  }
  const markers = scene.centers
    .filter(({ site }) => scene.focus === null || site === scene.focus)
    .map((center) => ({ center, at: screenPosition(view, sites, center.site) }))
    .filter(({ at: [x, y] }) => x >= 0 && x <= width && y >= 0 && y <= height)
    .slice(0, MOST_SPOKES);
  const size = centerRadius(markers.length);
  context.strokeStyle = INK;
  context.lineWidth = size / 5;
  for (const {
    center,
    at: [x, y],
  } of markers) {
    context.fillStyle = crowded ? "#fff" : PALETTE[scene.colours.get(center.site) ?? 0];
    context.beginPath();
    for (const [dx, dy] of [
      [0, -size],
      [size, 0],
      [0, size],
      [-size, 0],
    ])
      context.lineTo(x + dx, y + dy);
    context.closePath();
    context.fill();
    context.stroke();
  }
  const named = markers.filter(({ center }) => center.id !== null);
  Object.assign(context, {
    font: "600 12px system-ui, sans-serif",
    fillStyle: INK,
    strokeStyle: "#fff",
    lineWidth: 3,
    lineJoin: "round",
  });
  for (const { text, x, y } of placeLabels(
    named.map(({ center, at: [x, y] }) => ({ text: centerName(center), x, y })),
    size,
    width,
  )) {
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
  { layout, assignment, inks }: Scene,
  visible: Uint32Array,
  radius: number,
): void {
  context.lineWidth = 1 / devicePixelRatio;
  context.globalAlpha = 0.3;
  for (const point of visible) {
    const site = assignment?.[point] ?? null;
    if (site === null || !layout.sites || inks[point] === FADED) continue;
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
