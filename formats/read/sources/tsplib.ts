/** The nodes of a TSPLIB file, with their demands if it has them. */
import { InputError } from "../../../shared/errors.js";
import type { Limits } from "../../../shared/limits.js";
import { type Cell, mostRows, tooMany } from "../grid.js";
import type { Table } from "../table.js";
import { count, quote } from "../words.js";

const START = 10_000;

export function isTsplib(text: string): boolean {
  const start = text.slice(0, START);
  return /^[ \t]*DIMENSION[ \t]*:/m.test(start) && /^[ \t]*(?:NODE_COORD|EDGE_WEIGHT)_SECTION/m.test(start);
}

export function tsplibTable(text: string, limits: Limits): Table {
  const field = (name: string): string | undefined =>
    new RegExp(`^[ \\t]*${name}[ \\t]*:[ \\t]*(\\S+)`, "m").exec(text.slice(0, START))?.[1];
  const type = field("EDGE_WEIGHT_TYPE") ?? "EUC_2D";
  const nodes = section(text, "NODE_COORD_SECTION", limits);
  if (nodes.length === 0 || !/^(?:(?:EUC|CEIL|MAN)_[23]D|ATT|GEOM?)$/.test(type)) {
    const fix = "Give coordinates, or the distances as a table with --costs";
    throw new InputError(`The TSPLIB file has no coordinates that give its distances (type ${quote(type)}). ${fix}.`);
  }
  if (nodes.length !== Number(field("DIMENSION"))) {
    throw new InputError(
      `The file has ${count(nodes.length, "node")}, but its DIMENSION is ${quote(field("DIMENSION") ?? "")}.`,
    );
  }
  const geographic = type.startsWith("GEO");
  const axes = geographic ? ["lat", "lon"] : ["x", "y", "z"].slice(0, type.endsWith("3D") ? 3 : 2);
  const demands = new Map(section(text, "DEMAND_SECTION", limits).map(([node, demand]) => [node, demand]));
  const names = ["id", ...axes, ...(demands.size > 0 ? ["demand"] : [])];
  const rows = nodes.map(([node, ...values], index) => {
    const position = axes.map((_, axis) => (type === "GEO" ? degreesOf(values[axis]) : (values[axis] ?? "")));
    return { number: index + 1, cells: [node, ...position, ...(demands.size > 0 ? [demands.get(node) ?? ""] : [])] };
  });
  return {
    format: "tsplib",
    names,
    header: names,
    rows,
    rowNoun: "Record",
    geometry: geographic ? { lat: "lat", lon: "lon" } : { coords: axes.join() },
    ...(type.startsWith("MAN") && { metric: "manhattan" }),
    notes: [`Distances are not rounded or scaled as TSPLIB's ${type} is.`],
    warnings: [],
  };
}

function section(text: string, name: string, limits: Limits): string[][] {
  const start = text.indexOf(name);
  if (start < 0) return [];
  const lines = text
    .slice(start)
    .split(/[\r\n]+/, mostRows(limits))
    .slice(1);
  const end = lines.findIndex((line) => /^\s*[A-Z]/.test(line));
  const filled = (end < 0 ? lines : lines.slice(0, end)).filter((line) => line.trim() !== "");
  if (filled.length > limits.points) throw tooMany("points", limits, "points");
  return filled.map((line) => line.trim().split(/\s+/, 4));
}

/** The type GEO writes 38 degrees and 24 minutes as 38.24. */
function degreesOf(text: string | undefined): Cell {
  const value = Number(text);
  return Number.isFinite(value) ? Math.trunc(value) + ((value - Math.trunc(value)) * 5) / 3 : (text ?? "");
}
