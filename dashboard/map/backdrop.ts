/** What lies behind the points: country outlines, street-map tiles, the grid and the scale bar. */
import { gridLines } from "../../formats/write/grid-lines.js";
import type { Layout } from "../../formats/write/layout.js";
import { scaleBar } from "../../formats/write/map/scale-bar.js";
import type { Unit } from "../../shared/schema/data.js";
import { fill, h } from "../dom.js";
import { Countries } from "./countries.js";
import type { Frame } from "./paint.js";
import { TileLayer } from "./tiles.js";

/** The bar starts clear of the latitudes' labels. */
const BAR_LEFT = 52;
const LONGEST_BAR_PIXELS = 110;

export class Backdrop {
  /** The tiles' attribution, or what could not be loaded. */
  readonly credit: HTMLElement = h("p", { class: "credit", hidden: true });
  private countries: Countries | undefined;
  private tiles: TileLayer | null = null;
  private meridian: number | null = null;
  private failure: string | null = null;

  constructor(private readonly redraw: () => void) {}

  async load(meridian: number | null): Promise<void> {
    if (meridian === this.meridian) return;
    this.meridian = meridian;
    this.countries = undefined;
    this.failure = null;
    if (meridian === null) return;
    try {
      const [countries, tiles] = await Promise.all([
        Countries.load(meridian),
        this.tiles ?? TileLayer.load(this.redraw),
      ]);
      this.tiles = tiles;
      if (meridian === this.meridian) this.countries = countries;
    } catch {
      this.failure = "The background map could not be loaded.";
    }
    this.redraw();
  }

  draw(frame: Frame, layout: Layout, unit: Unit, moving: boolean): void {
    const { context, view, width, height } = frame;
    context.fillStyle = "#fdfdfb";
    context.fillRect(0, 0, width, height);
    this.countries?.draw(context, view, width, height, moving);
    const hasTiles = layout.meridian !== null && this.tiles?.draw(frame, layout.meridian, moving);
    const text = (hasTiles ? this.tiles?.server.credit : this.failure) ?? "";
    if (this.credit.textContent !== text) fill(this.credit, text);
    this.credit.hidden = !text;

    const { vertical, horizontal } = gridLines(layout, view, width, height);
    context.fillStyle = "#5d687814";
    for (const { at } of vertical) context.fillRect(Math.round(at), 0, 1, height);
    for (const { at } of horizontal) context.fillRect(0, Math.round(at), width, 1);
    context.fillStyle = "#5d6878";
    context.font = "10px system-ui, sans-serif";
    for (const { at, label } of vertical) {
      if (at > 40 && at + 4 + context.measureText(label).width < width) context.fillText(label, at + 4, height - 5);
    }
    for (const { at, label } of horizontal) context.fillText(label, 5, at - 4);

    const bar = scaleBar(layout, view, height, LONGEST_BAR_PIXELS, unit);
    if (!bar) return;
    context.fillRect(BAR_LEFT, 26, bar.pixels, 2);
    context.fillText(bar.label, BAR_LEFT, 21);
  }
}
