/** A solution as a GeoPackage: the layers points, centers, lines and territories, in the input's own system. */
import type { Center } from "../../shared/schema/result.js";
import { dissolved } from "../polygons/dissolve.js";
import { decodePolygons } from "../polygons/encoding.js";
import { closed, mapShape, type Shape, tidied } from "../polygons/shapes.js";
import { withDatabase } from "../sqlite.js";
import { addLayer, type Feature, type Layer, startGeoPackage } from "./geopackage-tables.js";
import { keptColumns, renamed } from "./kept-columns.js";
import { outputSystem } from "./output-system.js";
import { pointFields, pointRows, type TableCell } from "./rows.js";
import { type Solution, sharesOf } from "./solution.js";

const FIGURES = ["size", "load", "weight", "meanDistance", "maxDistance", "required", "pieces"] as const;
const KEYS = ["fid", "geom"];
/** SQLite allows 2,000, and the rest are left for a result's own. */
const MOST_KEPT = 1900;

function centerFields({ instance, centers }: Solution): { names: string[]; cellsOf(center: Center): TableCell[] } {
  const figures = FIGURES.filter((name) => centers.some((center) => center[name] !== undefined));
  const kinds = renamed(
    instance.kinds.slice(0, MOST_KEPT).map((kind) => ({ name: `loads.${kind}`, kind })),
    [],
  );
  return {
    names: ["id", "site", ...figures, ...kinds.map(({ name }) => name)],
    cellsOf: (center: Center): TableCell[] => [
      center.id ?? center.site,
      center.site,
      ...figures.map((name) => center[name]),
      ...kinds.map(({ kind }) => center.loads?.[kind]),
    ],
  };
}

function* layersOf(
  solution: Solution,
  move: (position: readonly number[]) => number[],
  decimals: number,
): Generator<Layer> {
  const { data, instance, assignment, centers, result } = solution;
  const shapes = instance.polygons && decodePolygons(instance.polygons).map((shape) => tidied(mapShape(shape, move)));
  const placeOf = (position: readonly number[] | null): number[] | undefined => (position ? move(position) : undefined);
  const positions = assignment.map((_, point) => placeOf(instance.pointCoordinates(point)));
  const sites = new Map(centers.map(({ site }) => [site, placeOf(instance.siteCoordinates(site))]));
  const fields = pointFields(instance);
  const kept = keptColumns(data, instance, [...fields, ...KEYS], true).slice(0, MOST_KEPT);
  const rowsAt = pointRows(
    solution,
    kept.map(({ value }) => value),
  );
  const areaOf = (shape: Shape): unknown[] | undefined => (shape.length > 0 ? closed(shape) : undefined);
  yield {
    name: "points",
    type: shapes ? "MULTIPOLYGON" : "POINT",
    columns: [...fields, ...kept.map(({ name }) => name)],
    features: assignment.flatMap((_, point) =>
      rowsAt(point).map((cells) => ({ cells, coordinates: shapes ? areaOf(shapes[point]) : positions[point] })),
    ),
  };

  const { names, cellsOf } = centerFields(solution);
  const ofCenters = (at: (center: Center) => unknown[] | undefined): Feature[] =>
    centers.map((center) => ({ cells: cellsOf(center), coordinates: at(center) }));
  yield { name: "centers", type: "POINT", columns: names, features: ofCenters(({ site }) => sites.get(site)) };

  const [partsOf, ownRows] = [sharesOf(assignment, result.splits), pointRows(solution, [])];
  const lines = positions.flatMap((from, point) =>
    ownRows(point).flatMap((cells, part): Feature[] => {
      const to = sites.get(partsOf(point)[part].site ?? -1);
      // A line of no length is not a valid geometry.
      return from && to && from.join() !== to.join() ? [{ cells, coordinates: [from, to] }] : [];
    }),
  );
  yield { name: "lines", type: "LINESTRING", columns: fields, features: lines };

  if (!shapes) return;
  const members = new Map(centers.map(({ site }): [number | null, Shape[]] => [site, []]));
  for (const [point, site] of assignment.entries()) members.get(site)?.push(shapes[point]);
  const features = ofCenters(({ site }) => areaOf(dissolved(members.get(site) ?? [], decimals)));
  yield { name: "territories", type: "MULTIPOLYGON", columns: names, features };
}

export async function solutionGeoPackage(solution: Solution): Promise<Uint8Array> {
  const system = await outputSystem(solution.data, solution.instance);
  return withDatabase(null, (db) => {
    const id = startGeoPackage(db, system);
    for (const layer of layersOf(solution, system.move, system.decimals)) addLayer(db, layer, id);
    db.run("COMMIT");
    return db.export();
  });
}
