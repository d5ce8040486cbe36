/** Panning and zooming by mouse, touch, keys and buttons, without trapping the page's own scrolling. */
import { select, type ZoomTransform, zoom, zoomIdentity, zoomTransform } from "d3";
import { button, h } from "../dom.js";

const STEP_PIXELS = 60;
const STEP_FACTOR = 1.6;
/** A press that moves less than this is still a click. */
const CLICK_PIXELS = 4;

export interface Gestures {
  buttons: HTMLElement;
  moveTo(transform: ZoomTransform): void;
}

export function addGestures(canvas: HTMLCanvasElement, onMove: (transform: ZoomTransform) => void): Gestures {
  const target = select(canvas);
  const behaviour = zoom<HTMLCanvasElement, unknown>()
    .scaleExtent([0.1, 1e5])
    .clickDistance(CLICK_PIXELS)
    // A touchpad's pinch comes as small wheel steps with Ctrl. A mouse's large steps must not be scaled up like them.
    .wheelDelta(({ deltaY, deltaMode, ctrlKey }: WheelEvent) =>
      Math.max(-0.4, Math.min(0.4, -deltaY * (deltaMode ? 0.1 : ctrlKey ? 0.02 : 0.003))),
    )
    .filter((event: WheelEvent & TouchEvent) => {
      if (event.type === "wheel") return event.ctrlKey || event.metaKey || document.activeElement === canvas;
      return event.type === "touchstart" ? event.touches.length > 1 : !event.button;
    })
    .on("start", ({ sourceEvent }) => sourceEvent && canvas.focus({ preventScroll: true }))
    .on("zoom", ({ transform }) => onMove(transform));
  target.call(behaviour);
  const pan = (right: number, down: number): void => {
    const step = STEP_PIXELS / zoomTransform(canvas).k;
    behaviour.translateBy(target, -right * step, -down * step);
  };
  const zoomIn = (): void => behaviour.scaleBy(target, STEP_FACTOR);
  const zoomOut = (): void => behaviour.scaleBy(target, 1 / STEP_FACTOR);
  const moveTo = (transform: ZoomTransform): void => {
    if (transform !== zoomTransform(canvas)) behaviour.transform(target, transform);
  };
  const reset = (): void => moveTo(zoomIdentity);
  const keys = new Map<string, () => void>([
    ["ArrowLeft", (): void => pan(-1, 0)],
    ["ArrowRight", (): void => pan(1, 0)],
    ["ArrowUp", (): void => pan(0, -1)],
    ["ArrowDown", (): void => pan(0, 1)],
    ["+", zoomIn],
    ["=", zoomIn],
    ["-", zoomOut],
    ["0", reset],
  ]);
  canvas.addEventListener("keydown", (event) => {
    const act = keys.get(event.key);
    if (!act || event.ctrlKey || event.metaKey || event.altKey) return;
    event.preventDefault();
    act();
  });
  const buttons = h(
    "div",
    { class: "zoom" },
    button("+", zoomIn, { "aria-label": "Zoom in" }),
    button("−", zoomOut, { "aria-label": "Zoom out" }),
    button("Fit", reset),
  );
  return { buttons, moveTo };
}
