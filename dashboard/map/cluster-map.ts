import { type ZoomTransform, zoomIdentity } from "d3";
import { touchingCenters } from "../../formats/write/areas.js";
import { fitView, layOut, type View } from "../../formats/write/layout.js";
import { counted, formatNumber } from "../../formats/write/numbers.js";
import { colourCenters } from "../../formats/write/style.js";
import type { Instance } from "../../shared/instance.js";
import type { Center, Result } from "../../shared/schema/result.js";
import { type Child, fill, h, onResize } from "../dom.js";
import { areaPaths } from "./areas.js";
import { Backdrop } from "./backdrop.js";
import { addGestures, type Gestures } from "./gestures.js";
import { FADED, INKS, OUTLIER, paintScene, type Scene, UNSOLVED } from "./paint.js";
import { showTip, siteAt } from "./pointer.js";

const MARGIN = 36;
const SETTLE_MILLISECONDS = 150;

/** Points, and their clusters once there is a solution, on a canvas. */
export class ClusterMap {
  readonly element: HTMLElement;
  private readonly canvas: HTMLCanvasElement = h("canvas", { tabindex: 0, role: "img" });
  private readonly tip: HTMLElement = h("div", { class: "tip", hidden: true });
  private readonly message: HTMLElement = h("p", { class: "message" });
  private readonly told: HTMLElement = h("p", { class: "told", "aria-live": "polite" });
  private readonly caption: HTMLElement = h("figcaption", { class: "legend" });
  private readonly backdrop: Backdrop = new Backdrop(() => this.redraw());
  private readonly gestures: Gestures;
  private instance: Instance | undefined;
  private scene: Scene | undefined;
  private centers: Center[] = [];
  private existing: number[] = [];
  /** Whether the data says what is open today, so that a center that is not required may be an old one. */
  private hasToday: boolean = false;
  /** The one center whose cluster is shown. */
  private focus: number | null = null;
  /** If set, all other points are faded. */
  private highlighted: Set<number> | null = null;
  private twin: ClusterMap | undefined;
  private transform: ZoomTransform = zoomIdentity;
  private frame: number = 0;
  /** This timer runs while the view is moving. */
  private settling: number | undefined;

  /** With `onPick`, a click chooses a site. */
  constructor(signal: AbortSignal, onPick?: (site: number) => void) {
    const { canvas, tip } = this;
    this.gestures = addGestures(canvas, (transform) => this.move(transform));
    const layers = [canvas, this.gestures.buttons, this.backdrop.credit, this.told, tip, this.message];
    this.element = h("figure", { class: "card map" }, h("div", { class: "stage" }, ...layers), this.caption);
    canvas.addEventListener("pointermove", (event) => this.hover(event));
    canvas.addEventListener("pointerdown", (event) => this.hover(event));
    canvas.addEventListener("pointerleave", (event) => tip.toggleAttribute("hidden", event.pointerType === "mouse"));
    canvas.addEventListener("click", ({ offsetX, offsetY }) => {
      const site = this.scene && siteAt(this.viewOf(this.scene), this.scene, [offsetX, offsetY]);
      if (site !== undefined) onPick?.(site);
    });
    onResize(canvas, signal, () => this.redraw());
    this.clear();
  }

  clear(message: string = "The points will show here."): void {
    this.scene = undefined;
    this.message.hidden = false;
    fill(this.message, message);
    fill(this.caption);
  }

  /** Says over the map what a click on it did. */
  tell(...children: Child[]): void {
    fill(this.told, ...children);
  }

  setPlaces(instance: Instance): void {
    const layout = layOut(instance);
    this.instance = instance;
    this.element.classList.toggle("blank", !layout);
    if (!layout) {
      this.clear("This data has costs but no coordinates, so there is nothing to draw.");
      return;
    }
    const inks = new Uint8Array(instance.pointCount);
    this.scene = {
      layout,
      markers: [],
      assignment: null,
      shares: new Map(),
      colours: new Map(),
      inks,
      areas: [],
      infeasible: [],
    };
    this.centers = [];
    this.message.hidden = true;
    this.transform = zoomIdentity;
    this.gestures.moveTo(zoomIdentity);
    this.setExisting([]);
    void this.backdrop.load(layout.meridian);
  }

  /** Marks these sites as existing, besides those that the instance requires. */
  setExisting(sites: number[]): void {
    const { instance } = this;
    const all = Array.from({ length: instance?.siteCount ?? 0 }, (_, site) => site);
    this.existing = [...new Set([...sites, ...all.filter((site) => instance?.isRequired(site))])];
    this.update();
  }

  /** Two maps that are given the same `coloured`, which holds the centers of both, give a site the same colour. */
  setSolution({ assignment, splits, centers, summary, infeasiblePoints = [] }: Result, coloured?: Center[]): void {
    const { scene } = this;
    if (!scene) return;
    scene.infeasible = infeasiblePoints;
    if (assignment && centers) {
      // A new center prefers the colour that one of its points had, so a cluster keeps its colour when its center moves.
      const earlier = new Map<number | null, number | undefined>();
      scene.assignment?.forEach((site, point) => {
        if (site !== null) earlier.set(assignment[point], scene.colours.get(site));
      });
      const kept = scene.colours;
      scene.colours = colourCenters(
        coloured ?? centers,
        scene.layout.sites,
        (site) => kept.get(site) ?? earlier.get(site),
        touchingCenters(coloured ? [] : this.instance?.neighbours, assignment),
      );
      scene.assignment = assignment;
      scene.shares = new Map(splits?.map(({ point, shares }) => [point, shares]));
      this.hasToday = Boolean(summary?.today);
      this.centers = centers.toSorted((a, b) => b.size - a.size);
      if (this.focus !== null && !scene.colours.has(this.focus)) this.focus = null;
    }
    this.update();
  }

  colourOf(site: number): number {
    return this.scene?.colours.get(site) ?? 0;
  }

  toggleFocus(site: number): void {
    this.focus = this.focus === site ? null : site;
    this.update();
  }

  highlight(points: number[] | null): void {
    this.highlighted = points && new Set(points);
    this.update();
  }

  /** Makes two maps pan and zoom together, if they show the same area. */
  link(other: ClusterMap): void {
    if (JSON.stringify(this.scene?.layout.bounds) !== JSON.stringify(other.scene?.layout.bounds)) return;
    [this.twin, other.twin] = [other, this];
  }

  private update(): void {
    const { scene, instance, focus, highlighted, centers } = this;
    if (!scene || !instance) return;
    const { layout, inks, assignment, shares, colours, infeasible } = scene;
    inks.fill(UNSOLVED);
    assignment?.forEach((site, point) => {
      const inFocus = focus === null || site === focus || shares.get(point)?.some((part) => part.site === focus);
      if (!inFocus || highlighted?.has(point) === false) inks[point] = FADED;
      else inks[point] = site === null ? OUTLIER : (colours.get(site) ?? 0);
    });
    scene.areas = areaPaths(layout, (point) => INKS[inks[point] === OUTLIER ? UNSOLVED : inks[point]]);
    const existing = new Set(this.existing);
    scene.markers = (assignment ? centers.map(({ site }) => site) : this.existing)
      .filter((site) => focus === null || site === focus)
      .map((site) => ({ site, name: instance.siteId(site), isExisting: existing.has(site) }));

    const counts = [
      `${counted(inks.length, "point")}${assignment ? ` and ${counted(centers.length, "center")}` : ""}`,
      existing.size > 0 && `with ${counted(existing.size, "existing site")}`,
      infeasible.length > 0 && `with ${formatNumber(infeasible.length)} that cannot be served`,
    ];
    this.canvas.ariaLabel = `Map of ${counts.filter(Boolean).join(", ")}. Arrow keys move it; plus and minus zoom.`;
    const key = (mark: string, text: string): HTMLElement => h("span", { class: mark }, text);
    fill(
      this.caption,
      layout.shapes ? h("span", {}, "Each area is a point.") : key("point", "Point"),
      layout.sites && layout.sites !== layout.points && key("site", "Candidate site"),
      existing.size > 0 && key("center existing", "Existing site"),
      centers.length > existing.size && key("center", existing.size > 0 && !this.hasToday ? "New center" : "Center"),
      assignment?.includes(null) && key("outlier", "Outlier"),
      infeasible.length > 0 && key("unserved", "Cannot be served"),
      shares.size > 0 && layout.sites && h("span", {}, "A dashed line is a part of a divided point."),
      layout.caption,
    );
    this.redraw();
  }

  private move(transform: ZoomTransform): void {
    if (transform === this.transform) return;
    this.transform = transform;
    this.twin?.gestures.moveTo(transform);
    this.tip.hidden = true;
    clearTimeout(this.settling);
    this.settling = setTimeout(() => {
      this.settling = undefined;
      this.redraw();
    }, SETTLE_MILLISECONDS);
    this.redraw();
  }

  private viewOf({ layout }: Scene): View {
    const { clientWidth: width, clientHeight: height } = this.canvas;
    const { x, y, scale } = fitView(layout, width, height, Math.min(MARGIN, width / 16));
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
      const frame = { context, view: this.viewOf(scene), width, height };
      this.backdrop.draw(frame, scene.layout, this.instance?.unit ?? "km", this.settling !== undefined);
      paintScene(frame, scene);
    });
  }

  private hover({ offsetX, offsetY }: PointerEvent): void {
    const { scene, instance } = this;
    if (scene && instance && this.settling === undefined)
      showTip(this.tip, this.viewOf(scene), scene, instance, [offsetX, offsetY]);
  }
}
