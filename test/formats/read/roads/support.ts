import type { OsmNode, OsmWay } from "../../../../bench/roads/write-pbf.js";
import { openRoads, type RoadOptions } from "../../../../formats/read/roads/index.js";
import type { Data } from "../../../../shared/schema/data.js";

/** The kilometres in a hundredth of a degree along the equator. */
export const STEP = 1.113195;

export function tagsOf(text: string): Record<string, string> {
  return Object.fromEntries(text.split(/ (?=[\w:]+=)/).map((tag) => tag.split("=")));
}

export function osmXml(nodes: OsmNode[], ways: OsmWay[]): Buffer {
  const tagged = (tags = {}) =>
    Object.entries(tags)
      .map(([k, v]) => `<tag k="${k}" v="${v}"/>`)
      .join("");
  const elements = [
    ...nodes.map(({ id, lon, lat, tags }) => `<node id="${id}" lat="${lat}" lon="${lon}">${tagged(tags)}</node>`),
    ...ways.map(
      (way, id) => `<way id="${id}">${way.nodes.map((ref) => `<nd ref="${ref}"/>`).join("")}${tagged(way.tags)}</way>`,
    ),
  ];
  return Buffer.from(`<?xml version="1.0"?>\n<osm version="0.6">\n${elements.join("\n")}\n</osm>\n`);
}

/** Each line is its vertices as in WKT, and then its other cells. */
export function linesCsv(lines: (string | number)[][], columns = ""): { bytes: Buffer; axes: "x,y" } {
  const rows = lines.map(([line, ...cells]) => [`"LINESTRING (${line})"`, ...cells].join());
  return { bytes: Buffer.from([`wkt${columns && `,${columns}`}`, ...rows].join("\n")), axes: "x,y" };
}

/** A row for each point, whichever form the table has. */
export function matrixOf({ points = [], sites = points, costs, pairs = [] }: Data): (number | null)[][] {
  const rows = costs ?? points.map(() => sites.map((): number | null => null));
  for (const [point, site, cost] of pairs) rows[point][site] = cost;
  return rows;
}

export async function routed(
  file: Parameters<typeof openRoads>[0],
  data: Data,
  options: RoadOptions & { maxDistance?: number } = {},
) {
  const roads = await openRoads(file, options);
  const table = roads.table(data, options);
  const { distanceUnit } = roads;
  const [notes, warnings] = [
    [...roads.notes, ...table.notes],
    [...roads.warnings, ...table.warnings],
  ];
  return { data: table.data, costs: matrixOf(table.data), distanceUnit, notes, warnings };
}
