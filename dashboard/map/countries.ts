/** Country outlines from the bundled Natural Earth data, projected once into the plane of a layout. */
import { geoMercator, geoPath } from "d3";
import { feature } from "topojson-client";
import type { View } from "../../formats/write/layout.js";

type Atlas = Parameters<typeof feature>[0];

interface Outline {
  path: Path2D;
  /** Left, top, right and bottom, with y pointing down. */
  box: number[];
}

/** The largest scale, in pixels a radian, at which outlines are drawn. Beyond it they are visibly inaccurate. */
const LAST_SCALE = 40_000;
/** Below this the coarse outlines look the same as the fine ones. */
const FINE_SCALE = 450;

export class Countries {
  private constructor(
    private readonly coarse: Outline[],
    private readonly fine: Outline[],
  ) {}

  static async load(meridian: number): Promise<Countries> {
    const [coarse, fine] = await Promise.all([outlines("110m", meridian), outlines("50m", meridian)]);
    return new Countries(coarse, fine);
  }

  /** While the view is `moving`, the coarse outlines keep it smooth. */
  draw(context: CanvasRenderingContext2D, { x, y, scale }: View, width: number, height: number, moving: boolean): void {
    if (scale > LAST_SCALE) return;
    context.save();
    context.fillStyle = "#e4edf5";
    context.fillRect(0, 0, width, height);
    context.transform(scale, 0, 0, scale, x, y);
    context.fillStyle = "#fdfdfb";
    context.strokeStyle = "#bcc7d3";
    context.lineWidth = 1 / (scale * devicePixelRatio);
    for (const { path, box } of moving || scale < FINE_SCALE ? this.coarse : this.fine) {
      const [left, top, right, bottom] = box.map((edge, side) => scale * edge + (side % 2 === 0 ? x : y));
      if (right < 0 || left > width || bottom < 0 || top > height) continue;
      context.fill(path);
      context.stroke(path);
    }
    context.restore();
  }
}

async function outlines(detail: string, meridian: number): Promise<Outline[]> {
  const atlas: Atlas = await (await fetch(`assets/countries-${detail}.json`)).json();
  const countries = feature(atlas, atlas.objects.countries);
  const projection = geoMercator().rotate([-meridian, 0]).scale(1).translate([0, 0]);
  return ("features" in countries ? countries.features : []).map((country) => {
    const path = new Path2D();
    // d3 asks for `beginPath` in its types, but never calls it.
    geoPath(projection, Object.assign(path, { beginPath(): void {} }))(country);
    return { path, box: geoPath(projection).bounds(country).flat() };
  });
}
