import { type PlotOptions, plot } from "@observablehq/plot";

export const BLUE = "#0072b2";
export const ORANGE = "#d55e00";

/** A chart that the page's security policy allows: the style sheet has the rules that Plot would inline. */
export function chart(options: PlotOptions): Element {
  const element = plot({ ...options, className: "plot" });
  for (const style of element.querySelectorAll("style")) style.remove();
  return element;
}
