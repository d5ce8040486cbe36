/** The parts that every SVG picture has: the page with its headings, and text. */
import { INK } from "./style.js";

/** The height of the headings. A picture starts below it. */
export const HEADER_HEIGHT = 64;
export const MUTED = "#5d6878";

interface SvgPage {
  width: number;
  /** Includes `HEADER_HEIGHT`. */
  height: number;
  title: string;
  subtitle: string;
}

export function svgPage({ width, height, title, subtitle }: SvgPage, elements: string[]): string {
  return [
    `<svg xmlns="http://www.w3.org/2000/svg" width="${width}" height="${height}" viewBox="0 0 ${width} ${height}" role="img" font-family="system-ui, sans-serif" font-size="12" fill="${INK}">`,
    `<title>${escapeXml(title)}</title>`,
    '<rect width="100%" height="100%" fill="#fff"/>',
    text(16, 28, title, 'font-size="18" font-weight="600"'),
    text(16, 49, subtitle, `font-size="13" fill="${MUTED}"`),
    ...elements,
    "</svg>\n",
  ].join("\n");
}

export function text(x: number, y: number, content: string, attributes?: string): string {
  return `<text x="${tenths(x)}" y="${tenths(y)}"${attributes ? ` ${attributes}` : ""}>${escapeXml(content)}</text>`;
}

/** Rounds to a tenth of a pixel, which keeps the file small. */
export function tenths(pixels: number): number {
  return Math.round(pixels * 10) / 10;
}

/** Control characters and unpaired surrogates become spaces, because XML cannot hold them even when escaped. */
export function escapeXml(content: string): string {
  return content.replace(/[\p{Cc}\p{Cs}\ufffe\uffff]/gu, " ").replace(/[<>&"]/g, (mark) => `&#${mark.charCodeAt(0)};`);
}
