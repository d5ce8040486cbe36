import { type ZoomTransform, zoomIdentity } from "d3";
import { fitView, layOut, type View } from "../../formats/write/layout.js";
import { formatNumber } from "../../formats/write/numbers.js";
import { colourCenters } from "../../formats/write/style.js";
import type { Instance } from "../../shared/instance.js";
import type { Result } from "../../shared/schema/result.js";
import { fill, h, onResize } from "../dom.js";
import { Countries } from "./countries.js";
import { addGestures, type Gestures } from "./gestures.js";
import { FADED, OUTLIER, paintGrid, paintScene, type Scene, screenPosition, UNSOLVED } from "./paint.js";

const MARGIN = 36;
const REACH_PIXELS = 12;
const SETTLE_MILLISECONDS = 150;

/** Points, and their clusters once there is a solution, on a canvas. */
export class ClusterMap {
  readonly element: HTMLElement;
  private readonly canvas: HTMLCanvasElement = h("canvas", { tabindex: 0, role: "img" });
  private readonly tip: HTMLElement = h("div", { class: "tip", hidden: true });
  private readonly message: HTMLElement = h("p", { class: "message" });
  private readonly caption: HTMLElement = h("figcaption", { class: "legend" });
  private readonly gestures: Gestures;
  private instance: Instance | undefined;
  private scene: Scene | undefined;
  private countries: Countries | undefined;
  private transform: ZoomTransform = zoomIdentity;
  private frame: number = 0;
  /** This timer runs while the view is moving. */
  private settling: number | undefined;

  constructor(signal: AbortSignal) {
    this.gestures = addGestures(this.canvas, (transform) => this.move(transform));
    const stage = h("div", { class: "stage" }, this.canvas, this.gestures.buttons, this.tip, this.message);
    this.element = h("figure", { class: "card map" }, stage, this.caption);
    this.canvas.addEventListener("pointermove", (event) => this.hover(event));
    this.canvas.addEventListener("pointerdown", (event) => this.hover(event));
    this.canvas.addEventListener("pointerleave", (event) =>
      this.tip.toggleAttribute("hidden", event.pointerType === "mouse"),
    );
    onResize(this.canvas, signal, () => this.redraw());
    this.clear();
  }

  clear(message: string = "The points will show here."): void {
    this.scene = undefined;
    this.countries = undefined;
    this.message.hidden = false;
    fill(this.message, message);
    fill(this.caption);
  }

  setPlaces(instance: Instance): void {
    const layout = layOut(instance);
    this.instance = instance;
    if (!layout) {
      this.clear("This data has costs but no coordinates, so there is nothing to draw.");
      return;
    }
    const inks = new Uint8Array(instance.pointCount);
    this.scene = { layout, centers: [], assignment: null, colours: new Map(), inks, focus: null };
    this.message.hidden = true;
    this.transform = zoomIdentity;
    this.gestures.reset();
    this.recolour(this.scene);
    if (layout.meridian === null) return;
    Countries.load(layout.meridian).then(
      (countries) => {
        if (this.scene?.layout === layout) this.countries = countries;
        this.redraw();
      },
      () => this.caption.append("The country outlines could not be loaded."),
    );
  }

  setSolution({ assignment, centers }: Result): void {
    const { scene } = this;
    if (!scene || !assignment || !centers) return;
    // A new center prefers the colour that one of its points had, so a cluster keeps its colour when its center moves.
    const earlier = new Map<number | null, number | undefined>();
    scene.assignment?.forEach((site, point) => {
      if (site !== null) earlier.set(assignment[point], scene.colours.get(site));
    });
    const kept = scene.colours;
    scene.colours = colourCenters(centers, scene.layout.sites, (site) => kept.get(site) ?? earlier.get(site));
    scene.centers = centers.toSorted((a, b) => b.size - a.size);
    scene.assignment = assignment;
    if (scene.focus !== null && !scene.colours.has(scene.focus)) scene.focus = null;
    this.recolour(scene);
  }

  colourOf(site: number): number {
    return this.scene?.colours.get(site) ?? 0;
  }

  toggleFocus(site: number): void {
    if (!this.scene) return;
    this.scene.focus = this.scene.focus === site ? null : site;
    this.recolour(this.scene);
  }

  private recolour({ layout, inks, assignment, centers, colours, focus }: Scene): void {
    inks.fill(UNSOLVED);
    assignment?.forEach((site, point) => {
      if (focus !== null && site !== focus) inks[point] = FADED;
      else inks[point] = site === null ? OUTLIER : (colours.get(site) ?? 0);
    });
    const counts = `${formatNumber(inks.length)} points${assignment ? ` and ${formatNumber(centers.length)} centers` : ""}`;
    this.canvas.ariaLabel = `Map of ${counts}. Arrow keys move it; plus and minus zoom.`;
    const key = (mark: string, text: string): HTMLElement => h("span", { class: mark }, text);
    fill(
      this.caption,
      key("point", "Point"),
      layout.sites && layout.sites !== layout.points && key("site", "Candidate site"),
      assignment && key("center", "Center"),
      assignment && key("outlier", "Outlier"),
      layout.caption,
    );
    this.redraw();
  }

  private move(transform: ZoomTransform): void {
    if (transform === this.transform) return;
    this.transform = transform;
    this.tip.hidden = true;
    clearTimeout(this.settling);
    this.settling = setTimeout(() => {
      this.settling = undefined;
      this.redraw();
    }, SETTLE_MILLISECONDS);
    this.redraw();
  }

  private viewOf({ layout }: Scene): View {
    const { x, y, scale } = fitView(layout, this.canvas.clientWidth, this.canvas.clientHeight, MARGIN);
    return { x: this.transform.applyX(x), y: this.transform.applyY(y), scale: this.transform.k * scale };
  }

  private redraw(): void {
    cancelAnimationFrame(this.frame);
    this.frame = requestAnimationFrame(() => {
      const { canvas, scene } = this;
      const { clientWidth: width, clientHeight: height } = canvas;
      const context = canvas.getContext("2d", { alpha: false });
      if (!scene || !context || width === 0) return;
      const size = { width: Math.round(width * devicePixelRatio), height: Math.round(height * devicePixelRatio) };
      if (canvas.width !== size.width || canvas.height !== size.height) Object.assign(canvas, size);
      context.setTransform(size.width / width, 0, 0, size.height / height, 0, 0);
      context.fillStyle = "#fdfdfb";
      context.fillRect(0, 0, width, height);
      const frame = { context, view: this.viewOf(scene), width, height };
      this.countries?.draw(context, frame.view, width, height, this.settling !== undefined);
      paintGrid(frame, scene.layout);
      paintScene(frame, scene);
    });
  }

  private hover({ offsetX, offsetY }: PointerEvent): void {
    const { scene, instance, tip, canvas } = this;
    if (!scene || !instance || this.settling !== undefined) return;
    const view = this.viewOf(scene);
    const point = nearestPoint(
      scene.layout.points,
      (offsetX - view.x) / view.scale,
      (view.y - offsetY) / view.scale,
      REACH_PIXELS / view.scale,
    );
    tip.hidden = point < 0;
    if (point < 0) return;
    const site = scene.assignment?.[point];
    const served = (center: number): string =>
      `to ${instance.siteId(center) ?? `site ${center}`}, ${formatNumber(instance.distance(point, center))}${instance.metric === "haversine" ? " km" : ""}`;
    fill(
      tip,
      h("strong", {}, String(instance.pointId(point) ?? `point ${point}`)),
      site !== undefined && (site === null ? "outlier" : served(site)),
    );
    const [x, y] = screenPosition(view, scene.layout.points, point);
    const left = Math.max(0, Math.min(canvas.clientWidth - tip.offsetWidth, x - tip.offsetWidth / 2));
    tip.style.translate = `${left}px ${y > tip.offsetHeight + 10 ? y - tip.offsetHeight - 10 : y + 10}px`;
  }
}

/** -1 if no point is within `reach`. */
function nearestPoint(points: Float64Array, x: number, y: number, reach: number): number {
  let nearest = -1;
  let least = reach ** 2;
  for (let point = 0; 2 * point < points.length; point++) {
    const squared = (points[2 * point] - x) ** 2 + (points[2 * point + 1] - y) ** 2;
    if (squared < least) [nearest, least] = [point, squared];
  }
  return nearest;
}
