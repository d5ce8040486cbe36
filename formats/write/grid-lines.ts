/** Labelled lines of round coordinates behind a picture. */
import { ticks } from "d3-array";
import { type Layout, mercatorY, RADIANS, type View, wrapDegrees } from "./layout.js";

interface GridLine {
  /** In pixels. */
  at: number;
  label: string;
}

const PIXELS_APART = 130;
const MOST_DEGREES_APART = 20;

export function gridLines(
  { meridian }: Layout,
  view: View,
  width: number,
  height: number,
): { vertical: GridLine[]; horizontal: GridLine[] } {
  const [left, right] = [-view.x / view.scale, (width - view.x) / view.scale];
  const [bottom, top] = [(view.y - height) / view.scale, view.y / view.scale];
  const across = (x: number, label: string): GridLine => ({ at: view.x + view.scale * x, label });
  const down = (y: number, label: string): GridLine => ({ at: view.y - view.scale * y, label });
  if (meridian === null) {
    const step = PIXELS_APART / view.scale;
    return {
      vertical: multiples(step, left, right).map((x) => across(x, exactly(x))),
      horizontal: multiples(step, bottom, top).map((y) => down(y, exactly(y))),
    };
  }
  const step = Math.min(MOST_DEGREES_APART, PIXELS_APART / view.scale / RADIANS);
  const longitude = (x: number): number => meridian + Math.max(-180, Math.min(180, x / RADIANS));
  const latitude = (y: number): number => Math.min(80, Math.max(-80, Math.atan(Math.sinh(y)) / RADIANS));
  return {
    vertical: multiples(step, longitude(left), longitude(right)).map((lon) =>
      across((lon - meridian) * RADIANS, compass(wrapDegrees(lon), "E", "W")),
    ),
    horizontal: multiples(step, latitude(bottom), latitude(top)).map((lat) =>
      down(mercatorY(lat), compass(lat, "N", "S")),
    ),
  };
}

/** The multiples of a round number near `step` that lie between `from` and `to`. */
function multiples(step: number, from: number, to: number): number[] {
  return ticks(from, to, (to - from) / step);
}

function compass(degrees: number, positive: string, negative: string): string {
  return `${exactly(Math.abs(degrees))}°${degrees % 180 === 0 ? "" : degrees > 0 ? positive : negative}`;
}

function exactly(value: number): string {
  return String(Number(value.toPrecision(12)));
}
