/** Street-map tiles from the operator's tile server, for views too close for the country outlines. */
import { RADIANS } from "../../formats/write/layout.js";
import type { Tiles } from "../../shared/tiles.js";
import type { Frame } from "./paint.js";

const TILE_PIXELS = 256;
/** At the first level, a wide map shows a few hundred kilometres. Most servers have the last. */
const [FIRST_LEVEL, LAST_LEVEL] = [9, 18];
/** A tile that has not arrived is stood in for by one up to this many levels coarser. */
const COARSER_LEVELS = 4;
const MOST_KEPT = 400;
/** Tiles are drawn pale, so that the points stand out. */
const OPACITY = 0.6;

export class TileLayer {
  /** By `z/x/y`, least recently used first. */
  private readonly images: Map<string, HTMLImageElement> = new Map();

  private constructor(
    readonly server: Tiles,
    private readonly onLoad: () => void,
  ) {}

  /** `null` if the service names no tile server. */
  static async load(onLoad: () => void): Promise<TileLayer | null> {
    const server: Tiles | null = await (await fetch("assets/tiles.json")).json();
    return server && new TileLayer(server, onLoad);
  }

  /** Returns whether it drew any tile. It asks for none while the view is `moving`. */
  draw({ context, view, width, height }: Frame, meridian: number, moving: boolean): boolean {
    const world = 2 * Math.PI * view.scale;
    const level = Math.min(LAST_LEVEL, Math.round(Math.log2(world / TILE_PIXELS)));
    if (level < FIRST_LEVEL) return false;
    const count = 2 ** level;
    const size = world / count;
    const left = view.x - view.scale * (meridian * RADIANS + Math.PI);
    const top = view.y - world / 2;
    let drewAny = false;
    for (let row = Math.max(0, Math.floor(-top / size)); row < count && top + row * size < height; row++) {
      for (let column = Math.floor(-left / size); left + column * size < width; column++) {
        const source = this.sourceOf(level, ((column % count) + count) % count, row, moving);
        if (!source) continue;
        // Whole pixels leave no seams.
        const [x, y] = [Math.round(left + column * size), Math.round(top + row * size)];
        const box = [x, y, Math.round(left + (column + 1) * size) - x, Math.round(top + (row + 1) * size) - y] as const;
        context.drawImage(source.image, source.x, source.y, source.size, source.size, ...box);
        context.fillStyle = `rgb(255 255 255 / ${1 - OPACITY})`;
        context.fillRect(...box);
        drewAny = true;
      }
    }
    return drewAny;
  }

  /** The square of a loaded picture that covers a tile. */
  private sourceOf(
    level: number,
    column: number,
    row: number,
    moving: boolean,
  ): { image: HTMLImageElement; x: number; y: number; size: number } | undefined {
    for (let up = 0; up <= COARSER_LEVELS; up++) {
      const image = this.imageOf(level - up, column >> up, row >> up, up === 0 && !moving);
      if (!image?.complete || image.naturalWidth === 0) continue;
      const size = image.naturalWidth / 2 ** up;
      return { image, x: (column % 2 ** up) * size, y: (row % 2 ** up) * size, size };
    }
    return undefined;
  }

  private imageOf(z: number, x: number, y: number, mayFetch: boolean): HTMLImageElement | undefined {
    const key = `${z}/${x}/${y}`;
    let image = this.images.get(key);
    if (!image && !mayFetch) return undefined;
    if (!image) {
      // Public servers refuse a request that does not say which site it is for.
      image = Object.assign(new Image(), { referrerPolicy: "origin", onload: this.onLoad });
      image.src = this.server.url.replaceAll("{z}", `${z}`).replaceAll("{x}", `${x}`).replaceAll("{y}", `${y}`);
    }
    this.images.delete(key);
    this.images.set(key, image);
    const [oldest] = this.images.keys();
    if (this.images.size > MOST_KEPT) this.images.delete(oldest);
    return image;
  }
}
