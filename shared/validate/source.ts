/** The rules of `data.source`. */
import type { Data } from "../schema/data.js";
import type { Fault, Path } from "./faults.js";

export function* sourceFaults({ source }: Data, pointCount: number, path: Path): Generator<Fault> {
  const shapes = source?.polygons?.shapes.length ?? pointCount;
  if (shapes !== pointCount) {
    const detail = `has ${shapes} entries, but there are ${pointCount} points`;
    yield { path: [...path, "source", "polygons", "shapes"], detail };
  }
  if (!source?.columns) return;
  const { names, rows, numeric = [] } = source.columns;
  const at = [...path, "source", "columns"];
  if (rows.length !== pointCount) {
    yield { path: [...at, "rows"], detail: `has ${rows.length} rows, but there are ${pointCount} points` };
  }
  for (const [row, { length }] of rows.entries()) {
    if (length === names.length) continue;
    yield { path: [...at, "rows", row], detail: `has ${length} cells, but there are ${names.length} names` };
  }
  const stray = numeric.find((column) => column >= names.length);
  if (stray !== undefined) {
    yield { path: [...at, "numeric"], detail: `names column ${stray}, but there are ${names.length}, numbered from 0` };
  }
}
