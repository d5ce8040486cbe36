/** A bar of a round length, for the corner of a map. */
import type { Unit } from "../../../shared/schema/data.js";
import { EARTH_RADIUS } from "../../../shared/task.js";
import { type Layout, RADIANS, type View } from "../layout.js";
import { formatDistance } from "../numbers.js";

export interface ScaleBar {
  pixels: number;
  label: string;
}

/** If a map's scale varies by more than this factor, the bar names the latitude where it is true. */
const EVEN_SCALE = 1.1;

/** `null` for a picture of more than two dimensions, whose distances are not true. */
export function scaleBar(layout: Layout, view: View, height: number, longest: number, unit: Unit): ScaleBar | null {
  if (layout.caption) return null;
  if (layout.meridian === null) {
    const length = roundDown(longest / view.scale);
    return { pixels: length * view.scale, label: formatDistance(length) };
  }
  const mercatorAt = (pixel: number): number => (view.y - pixel) / view.scale;
  const stretches = [0, height / 2, height].map((pixel) => Math.cosh(mercatorAt(pixel)));
  const perPixel = EARTH_RADIUS[unit] / stretches[1] / view.scale;
  const length = roundDown(longest * perPixel);
  const latitude = Math.round(Math.atan(Math.sinh(mercatorAt(height / 2))) / RADIANS);
  const place = latitude === 0 ? "the equator" : `${Math.abs(latitude)}°${latitude > 0 ? "N" : "S"}`;
  const isEven = Math.max(...stretches) <= EVEN_SCALE * Math.min(...stretches);
  return { pixels: length / perPixel, label: `${formatDistance(length, unit)}${isEven ? "" : ` at ${place}`}` };
}

/** To 1, 2 or 5 times a power of ten. */
function roundDown(value: number): number {
  const power = 10 ** Math.floor(Math.log10(value));
  return ([5, 2].find((digit) => digit * power <= value) ?? 1) * power;
}
