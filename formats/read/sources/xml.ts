import { Parser } from "saxen";

interface XmlVisitor {
  /** `attribute` reads one of the element's attributes. */
  open?(element: string, attribute: (name: string) => string | undefined): void;
  /** `text` is what the element holds, if it has no elements inside it. */
  close?(element: string, text: string): void;
}

/** Walks through XML without building it. Names lose their prefix. A document's own entities are never expanded. */
export function walkXml(xml: Buffer | undefined, { open, close }: XmlVisitor): void {
  if (!xml) return;
  const parser = new Parser();
  let text = "";
  parser.on("openTag", (element, attributes, decode) => {
    text = "";
    open?.(localName(element), (name) => {
      const all = attributes();
      const value = all[name] ?? all[Object.keys(all).find((key) => localName(key) === name) ?? name];
      return value && decode(value);
    });
  });
  parser.on("text", (piece, decode) => {
    text += decode(piece);
  });
  parser.on("cdata", (piece) => {
    text += piece;
  });
  parser.on("closeTag", (element) => {
    close?.(localName(element), text);
    text = "";
  });
  parser.parse(xml.toString("utf8").replace(/^\ufeff/, ""));
}

/** Whether an attribute is set, in either of the ways that XML Schema allows. */
export function isTrue(attribute: string | undefined): boolean {
  return attribute === "1" || attribute === "true";
}

function localName(name: string): string {
  return name.slice(name.indexOf(":") + 1);
}
