/** HTML in which every value is escaped unless it is `Html` itself, so that users' text stays text. */
import { escapeXml } from "../svg.js";

export class Html {
  constructor(readonly source: string) {}
}

export type Content = Html | string | false | null | undefined | Content[];

function render(content: Content): string {
  if (Array.isArray(content)) return content.map(render).join("");
  return content instanceof Html ? content.source : escapeXml(content || "");
}

/** An attribute that takes a value needs double quotes. */
export function html(parts: TemplateStringsArray, ...values: Content[]): Html {
  return new Html(parts.map((part, at) => part + render(values[at])).join(""));
}
