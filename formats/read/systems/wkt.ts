/** Parses the well-known text of a coordinate system, such as `UNIT["Meter",1.0]`. */

export interface WktNode {
  /** In capitals. */
  keyword: string;
  /** The names and numbers, as text. */
  values: string[];
  children: WktNode[];
}

const LONGEST_TEXT = 20_000;
const TOKEN = /"((?:[^"]|"")*)"|(\w+)\s*[[(]|([\])])|([^\s,"[\]()]+)/g;

/** `undefined` if the text is not one whole node. */
export function parseWkt(text: string): WktNode | undefined {
  if (text.length > LONGEST_TEXT) return undefined;
  const open: WktNode[] = [];
  for (const [, quoted, keyword, closing, bare] of text.matchAll(TOKEN)) {
    const parent = open.at(-1);
    if (keyword) {
      const node: WktNode = { keyword: keyword.toUpperCase(), values: [], children: [] };
      parent?.children.push(node);
      open.push(node);
    } else if (!parent) return undefined;
    else if (!closing) parent.values.push(quoted ?? bare);
    // Esri writes a system of heights after the first node.
    else if (open.pop() && open.length === 0) return parent;
  }
  return undefined;
}

export function childrenOf(node: WktNode | undefined, keyword: RegExp): WktNode[] {
  return node?.children.filter((child) => keyword.test(child.keyword)) ?? [];
}

export function childOf(node: WktNode | undefined, keyword: RegExp): WktNode | undefined {
  return childrenOf(node, keyword)[0];
}

/** The number that follows a node's name, or `NaN`. */
export function numberOf(node: WktNode | undefined, position = 1): number {
  return Number(node?.values[position]);
}

/** A name in lower case, with letters and digits only. */
export function nameOf(node: WktNode | undefined): string {
  return (node?.values[0] ?? "").toLowerCase().replace(/[^a-z0-9]/g, "");
}
