/** How clusters look, in the SVG and the dashboard alike. */
import type { Center } from "../../shared/schema/result.js";

/** Okabe and Ito's colours, which colour-blind readers can tell apart, with Paul Tol's indigo and wine. */
export const PALETTE = ["#0072b2", "#e69f00", "#009e73", "#cc79a7", "#56b4e9", "#d55e00", "#332288", "#882255"];
export const INK = "#1c2430";
export const AREA_OPACITY = 0.62;

/** Above this many points, lines to the centers would only hide them, and centers are white to stand out. */
export const MOST_SPOKES = 4000;
const MOST_LABELS = 40;

/** How many of a colour's latest centers, from left to right, a new one is compared with. */
const REMEMBERED = 32;

export function dotRadius(pointCount: number): number {
  return Math.max(0.9, Math.min(4.5, 22 / pointCount ** 0.3));
}

export function centerRadius(centerCount: number): number {
  return Math.max(2.5, Math.min(8, 20 / centerCount ** 0.3));
}

/**
 * Each center's index in the palette, chosen so that neighbours differ. A `preferred` colour is kept unless a nearby
 * center has it, so that colours do not flicker while a job runs. Districts that are `touching` differ if they can.
 */
export function colourCenters(
  centers: Center[],
  sites: Float64Array | null,
  preferred?: (site: number) => number | undefined,
  touching?: Map<number, Set<number>>,
): Map<number, number> {
  if (!sites) return new Map(centers.map(({ site }, index) => [site, index % PALETTE.length]));
  const holders: number[][] = PALETTE.map(() => []);
  const colours = new Map<number, number>();
  // Where no center will be forgotten, those with a wish choose first, so that a new center does not take their colour.
  const turn = ({ site }: Center): number => Number(centers.length <= REMEMBERED && preferred?.(site) === undefined);
  for (const { site } of centers.toSorted((a, b) => turn(a) - turn(b) || sites[2 * a.site] - sites[2 * b.site])) {
    const distanceTo = (other: number): number =>
      Math.hypot(sites[2 * site] - sites[2 * other], sites[2 * site + 1] - sites[2 * other + 1]);
    const taken = new Set(Array.from(touching?.get(site) ?? [], (other) => colours.get(other)));
    const clearances = holders.map((others, own) =>
      taken.has(own) ? 0 : Math.min(...others.slice(-REMEMBERED).map(distanceTo)),
    );
    const widest = Math.max(...clearances);
    const wish = preferred?.(site);
    const colour = wish !== undefined && clearances[wish] >= 0.7 * widest ? wish : clearances.indexOf(widest);
    holders[colour].push(site);
    colours.set(site, colour);
  }
  return colours;
}

export interface Label {
  text: string;
  x: number;
  y: number;
}

/** Places names beside or above their markers, in 12-pixel type, and drops those that would cover a marker or a name. */
export function placeLabels(markers: Label[], radius: number, width: number): Label[] {
  const placed: (Label & { length: number })[] = [];
  const obstacles = markers.slice(0, MOST_LABELS);
  // A name that ends close to another marker would be read as that marker's.
  const clearance = radius + 20;
  for (const marker of obstacles) {
    const letters = [...marker.text];
    const text = letters.length > 28 ? `${letters.slice(0, 27).join("")}…` : marker.text;
    const length = 7.5 * Math.min(letters.length, 28);
    const spot = [
      { x: marker.x + radius + 5, y: marker.y + 4 },
      { x: marker.x - radius - 5 - length, y: marker.y + 4 },
      { x: marker.x - length / 2, y: marker.y - radius - 5 },
    ].find(
      ({ x, y }) =>
        x >= 0 &&
        x + length <= width &&
        obstacles.every(
          (other) =>
            other === marker ||
            Math.abs(other.y + 4 - y) > radius + 5 ||
            other.x + clearance < x ||
            other.x - clearance > x + length,
        ) &&
        placed.every((other) => Math.abs(other.y - y) > 14 || x > other.x + other.length || x + length < other.x),
    );
    if (spot) placed.push({ text, ...spot, length });
  }
  return placed;
}
