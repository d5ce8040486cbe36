/** Country outlines from Natural Earth, which the build puts among the dashboard's assets. */
import { readFileSync } from "node:fs";
import { type GeoPermissibleObjects, geoMercator, geoPath } from "d3-geo";
import { feature } from "topojson-client";
import { builtPath } from "../../../shared/package.js";
import type { Position, View } from "../layout.js";

/** The largest scale, in pixels a radian, at which outlines are drawn. Beyond it they are visibly inaccurate. */
const LAST_SCALE = 40_000;
/** Below this the coarse outlines look the same as the fine ones. */
const FINE_SCALE = 600;
/** Outlines are cut this many pixels outside the picture, so that the cut gets no visible border. */
const OVERHANG = 4;

const loaded = new Map<string, GeoPermissibleObjects>();

function countries(detail: "50m" | "110m"): GeoPermissibleObjects {
  const known = loaded.get(detail);
  if (known) return known;
  const atlas = JSON.parse(readFileSync(builtPath("public", "assets", `countries-${detail}.json`), "utf8"));
  const shapes = feature(atlas, atlas.objects.countries);
  loaded.set(detail, shapes);
  return shapes;
}

/** The land in view as the data of a path, or `null` if the view is too close for these outlines. */
export function landPath(meridian: number, { x, y, scale }: View, width: number, height: number): string | null {
  if (scale > LAST_SCALE) return null;
  const projection = geoMercator()
    .rotate([-meridian, 0])
    .scale(scale)
    .translate([x, y])
    .clipExtent([
      [-OVERHANG, -OVERHANG],
      [width + OVERHANG, height + OVERHANG],
    ]);
  const rings: Position[][] = [];
  const nothing = (): void => {};
  geoPath(projection, {
    moveTo: (across: number, down: number): void => void rings.push([[across, down]]),
    lineTo(across: number, down: number): void {
      const ring = rings[rings.length - 1];
      const [lastAcross, lastDown] = ring[ring.length - 1];
      // Detail within a pixel would only make the file larger.
      if (Math.hypot(across - lastAcross, down - lastDown) >= 1) ring.push([across, down]);
    },
    arc: nothing,
    beginPath: nothing,
    closePath: nothing,
  })(countries(scale < FINE_SCALE ? "110m" : "50m"));
  return rings
    .filter((ring) => ring.length > 2)
    .map((ring) => `M${ring.map((position) => position.map((pixels) => Number(pixels.toFixed(1)))).join(" ")}z`)
    .join("");
}
