/** Builds elements. Strings only ever become text nodes, so a user's text cannot become markup. */
import { messageOf } from "../shared/errors.js";

export type Child = Node | string | false | null | undefined;
type Attributes = Record<string, string | number | boolean | undefined>;

export function h<Tag extends keyof HTMLElementTagNameMap>(
  tag: Tag,
  attributes: Attributes = {},
  ...children: Child[]
): HTMLElementTagNameMap[Tag] {
  const element = document.createElement(tag);
  for (const [name, value] of Object.entries(attributes)) {
    if (value !== undefined && value !== false) element.setAttribute(name, value === true ? "" : String(value));
  }
  fill(element, ...children);
  return element;
}

/** Gives the focus to `element`, or to the nearest one around it that is shown, so that the keyboard keeps its place. */
function focusNear(element: Element | null): void {
  if (!(element instanceof HTMLElement)) return;
  if (element.getClientRects().length === 0) focusNear(element.parentElement);
  else {
    if (!element.hasAttribute("tabindex")) element.tabIndex = -1;
    element.focus({ preventScroll: true });
  }
}

/**
 * Replaces an element's content. If the focus was in it, it goes to the new element with the same `data-focus`, or
 * failing that to the element itself.
 */
export function fill(element: Element, ...children: Child[]): void {
  const focused = element.contains(document.activeElement) && document.activeElement;
  element.replaceChildren(...children.filter((child): child is Node | string => Boolean(child)));
  if (!focused) return;
  const name = focused.getAttribute("data-focus");
  if (name) element.querySelector<HTMLElement>(`[data-focus="${CSS.escape(name)}"]`)?.focus({ preventScroll: true });
  if (!element.contains(document.activeElement)) focusNear(element);
}

/** Hides or shows an element. The focus stays near it. */
export function setHidden(element: HTMLElement, isHidden: boolean): void {
  const hadFocus = element.contains(document.activeElement);
  element.hidden = isHidden;
  if (isHidden && hadFocus) focusNear(element.parentElement);
}

/** Scrolls back to the start of an element whose content has been replaced from a control at its end. */
export function showStart(element: Element): void {
  if (element.getBoundingClientRect().top < 0) element.scrollIntoView();
}

const postponed = new WeakMap<Element, number>();

/**
 * Like `fill`, for content that updates. It skips unchanged content, and waits while a click is under way so that the
 * click is not lost.
 */
export function refresh(element: Element, ...children: Child[]): void {
  clearTimeout(postponed.get(element));
  if (element.hasChildNodes() && element.matches(":has(:is(a, button, input):active)")) {
    postponed.set(
      element,
      setTimeout(() => refresh(element, ...children), 100),
    );
    return;
  }
  const fresh = [...h("div", {}, ...children).childNodes];
  const isSame =
    fresh.length === element.childNodes.length && fresh.every((node, at) => node.isEqualNode(element.childNodes[at]));
  if (!isSame) fill(element, ...fresh);
}

export function link(href: string, text: string, attributes: Attributes = {}): HTMLAnchorElement {
  return h("a", { href, "data-focus": href, ...attributes }, text);
}

export function button(text: string, onClick: () => void, attributes: Attributes = {}): HTMLButtonElement {
  const element = h("button", { type: "button", "data-focus": text, ...attributes }, text);
  element.addEventListener("click", onClick);
  return element;
}

export function select(
  options: [value: string, text: string][],
  value: string,
  onChange: (value: string) => void,
): HTMLSelectElement {
  const element = h(
    "select",
    {},
    ...options.map(([own, text]) => h("option", { value: own, selected: own === value }, text)),
  );
  element.addEventListener("change", () => onChange(element.value));
  return element;
}

export function field(label: string, control: HTMLElement, help?: string): HTMLLabelElement {
  control.setAttribute("aria-label", label);
  if (help) control.setAttribute("aria-description", help);
  control.dataset.focus = label;
  return h("label", { class: "field" }, h("span", {}, label), control, help && h("small", {}, help));
}

export function checkBox(text: string, checked: boolean, onChange: (checked: boolean) => void): HTMLLabelElement {
  const box = h("input", { type: "checkbox", checked, "data-focus": text });
  box.addEventListener("change", () => onChange(box.checked));
  return h("label", { class: "check" }, box, text);
}

export function card(title: string, ...children: Child[]): HTMLElement {
  return h("section", { class: "card" }, h("h2", {}, title), ...children);
}

export function notice(kind: "error" | "warning" | "info", text: string): HTMLElement {
  return h("p", { class: `notice ${kind}`, role: kind === "error" ? "alert" : undefined }, text);
}

/** A button whose work can fail. It ignores clicks while it works, and shows a failure in `errors`. */
export function action(
  text: string,
  errors: Element,
  work: () => Promise<unknown>,
  attributes: Attributes = {},
): HTMLButtonElement {
  const run = async (): Promise<void> => {
    if (element.ariaBusy) return;
    element.ariaBusy = "true";
    fill(errors);
    await work().catch((error: unknown) => fill(errors, notice("error", messageOf(error))));
    element.ariaBusy = null;
  };
  const element = button(text, run, attributes);
  return element;
}

export function download(name: string, content: BlobPart): void {
  const href = URL.createObjectURL(new Blob([content], { type: "application/octet-stream" }));
  h("a", { href, download: name }).click();
  setTimeout(() => URL.revokeObjectURL(href), 60_000);
}

/** Calls `redraw` whenever the element's size changes, until the page is left. */
export function onResize(element: Element, signal: AbortSignal, redraw: () => void): void {
  const observer = new ResizeObserver(() => requestAnimationFrame(redraw));
  observer.observe(element);
  signal.addEventListener("abort", () => observer.disconnect());
}
