/** Fills the points' polygons. Their paths are built when the colours change, and not for each frame. */
import { areasToFill } from "../../formats/write/areas.js";
import type { Layout, View } from "../../formats/write/layout.js";
import { AREA_OPACITY } from "../../formats/write/style.js";

export interface AreaPath {
  colour: string;
  path: Path2D;
  hasBorders: boolean;
}

/** A path holds few digits, so its coordinates count from the corner of the map, in this many steps across it. */
const STEPS = 1000;

function stepOf({ bounds }: Layout): number {
  return Math.max(bounds.right - bounds.left, bounds.top - bounds.bottom) / STEPS;
}

export function areaPaths(layout: Layout, colourOf: (point: number) => string): AreaPath[] {
  const { shapes = [], bounds } = layout;
  const step = stepOf(layout);
  return [...areasToFill(shapes, shapes.keys(), colourOf)].map(([colour, { rings, isMerged }]) => {
    const path = new Path2D();
    for (const ring of rings) {
      // Closing each ring by a line is far quicker than by closePath, which measures the whole path again.
      for (const [at, [x, y]] of [...ring, ring[0]].entries())
        path[at === 0 ? "moveTo" : "lineTo"]((x - bounds.left) / step, (y - bounds.bottom) / step);
    }
    return { colour, path, hasBorders: !isMerged };
  });
}

export function drawAreas(context: CanvasRenderingContext2D, view: View, layout: Layout, areas: AreaPath[]): void {
  const scale = view.scale * stepOf(layout);
  context.save();
  context.translate(view.x + view.scale * layout.bounds.left, view.y - view.scale * layout.bounds.bottom);
  context.scale(scale, -scale);
  for (const { colour, path, hasBorders } of areas) {
    Object.assign(context, { fillStyle: colour, globalAlpha: AREA_OPACITY });
    context.fill(path);
    Object.assign(context, { strokeStyle: "#fff", globalAlpha: 1, lineWidth: 0.7 / scale, lineJoin: "round" });
    if (hasBorders) context.stroke(path);
  }
  context.restore();
}
