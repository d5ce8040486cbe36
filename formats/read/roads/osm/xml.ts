/** OpenStreetMap XML, as the main site, Overpass and JOSM write it. */
import { InputError, messageOf } from "../../../../shared/errors.js";
import { walkXml } from "../../sources/xml.js";
import { quote } from "../../words.js";
import { damaged, type Scan, type Visitor } from "./elements.js";

type Attribute = (name: string) => string | undefined;

export function xmlScan(bytes: Buffer): Scan {
  return (visitor) => {
    try {
      scan(bytes, visitor);
    } catch (error) {
      throw error instanceof InputError ? error : damaged(quote(messageOf(error).split("\n")[0]));
    }
  };
}

function idOf(text = ""): number {
  if (!/^-?\d{1,15}$/.test(text)) throw damaged(`${quote(text)} is not the id of a node`);
  return Number(text);
}

function scan(bytes: Buffer, { node, way }: Visitor): void {
  /** Set within an element that the visitor takes. */
  let tags: Map<string, string> | undefined;
  let nodes: number[] = [];
  let position: [id: number, lon: number, lat: number] = [0, 0, 0];
  const positionOf = (attribute: Attribute, id: string): typeof position => [
    idOf(attribute(id)),
    Number(attribute("lon") || undefined),
    Number(attribute("lat") || undefined),
  ];
  walkXml(bytes, {
    open(element: string, attribute: Attribute): void {
      if ((element === "node" && node) || (element === "way" && way)) {
        // JOSM keeps what was deleted until it is uploaded.
        tags = attribute("action") === "delete" || attribute("visible") === "false" ? undefined : new Map();
        nodes = [];
        if (element === "node") position = positionOf(attribute, "id");
      } else if (element === "tag") tags?.set(attribute("k") ?? "", attribute("v") ?? "");
      else if (element === "nd") {
        if (tags) nodes.push(idOf(attribute("ref")));
        // Overpass's `out geom` gives the positions within the way.
        if (node && attribute("lat") && attribute("ref")) node(...positionOf(attribute, "ref"));
      }
    },
    close(element: string, text: string): void {
      // Overpass ends an answer that it could not finish in this way.
      if (element === "remark" && text.includes("error")) throw damaged(quote(text.trim()));
      if (!tags || (element !== "node" && element !== "way")) return;
      if (element === "node") node?.(...position, tags);
      else way?.(nodes, tags);
      tags = undefined;
    },
  });
}
