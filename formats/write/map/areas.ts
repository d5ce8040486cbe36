/** The points' polygons, filled in the colours of their centers. */
import type { Ring, Shape } from "../../polygons/shapes.js";
import { areasToFill } from "../areas.js";
import type { View } from "../layout.js";
import { AREA_OPACITY } from "../style.js";
import { tenths } from "../svg.js";

/** In pixels. A corner this near the last one would only make the file larger. */
const FINEST_STEP = 0.7;

function ringPath(ring: Ring, { x, y, scale }: View): string {
  const corners: number[][] = [];
  for (const [across, up] of ring) {
    const [corner, last] = [[tenths(x + scale * across), tenths(y - scale * up)], corners.at(-1)];
    if (!last || Math.hypot(corner[0] - last[0], corner[1] - last[1]) >= FINEST_STEP) corners.push(corner);
  }
  return corners.length > 2 ? `M${corners.join(" ")}z` : "";
}

export function areaMarks(shapes: Shape[], points: number[], inkOf: (point: number) => string, view: View): string[] {
  return [...areasToFill(shapes, points, inkOf)].map(
    ([ink, { rings, isMerged }]) =>
      `<path class="areas" d="${rings.map((ring) => ringPath(ring, view)).join("")}" fill="${ink}" fill-opacity="${AREA_OPACITY}"${isMerged ? "" : ' stroke="#fff" stroke-width="0.6" stroke-linejoin="round"'}/>`,
  );
}
