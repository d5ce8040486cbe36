/** Maps as the figures of a report. */
import { drawMap, type Frame, frameOf, type Scene } from "../map/index.js";
import { legendOf } from "../map/symbols.js";
import { type Content, Html, html } from "./html.js";
import { icon } from "./parts.js";

/** The widths, in pixels, of the page and of half of it. A phone is about as wide as the half. */
export const FULL_WIDTH = 900;
export const HALF_WIDTH = 440;

function picture(scene: Scene, frame: Frame, description: string, look = ""): Html {
  const box = `0 0 ${frame.width} ${frame.height}`;
  const elements = new Html(drawMap(scene, frame).join("\n"));
  return html`<svg class="map ${look}" viewBox="${box}" role="img" aria-label="${description}">${elements}</svg>`;
}

function legend(scenes: Scene[], remark?: string): Html {
  const entries = legendOf(scenes.map(({ plan }) => plan)).map(
    ({ name, symbol }) => html`<span>${icon(symbol)}${name}</span>`,
  );
  const remarks = [remark, scenes[0].layout.caption].map((text) => text && html`<span>${text}</span>`);
  return html`<p class="legend muted">${entries}${remarks}</p>`;
}

/** It is drawn again for phones, because its names would be too small to read if it were only scaled down. */
export function fullMap(scene: Scene): Html {
  const description = "A map of the points and their centers";
  const wide = picture(scene, frameOf(scene.layout, FULL_WIDTH, 0.75), description, "wide");
  const narrow = picture(scene, frameOf(scene.layout, HALF_WIDTH, 1.2), description, "narrow");
  return html`<figure>${wide}${narrow}${legend([scene])}</figure>\n`;
}

/** Maps of half the page's width, two in a row. */
export function smallMaps(maps: { title: string; scene: Scene }[], remark?: string): Content {
  if (maps.length === 0) return null;
  const figures = maps.map(({ title, scene }) => {
    const map = picture(scene, frameOf(scene.layout, HALF_WIDTH, 1), `A map of ${title}`);
    return html`<figure><figcaption class="title">${title}</figcaption>${map}</figure>\n`;
  });
  const scenes = maps.map(({ scene }) => scene);
  return html`<div class="pictures">${figures}</div>${legend(scenes, remark)}\n`;
}
