/** Checks the locations in a routing engine's reply against those of the points and sites. */
import type { CostContext, Side } from "./labels.js";
import { type Matrix, turned } from "./matrix-shape.js";

/** An engine moves a place to the nearest road, but rarely by more than this many degrees, or about 2 km. */
const SNAP = 0.02;
/** A few places may lie far from any road. */
const LEAST_SHARE = 0.8;

/** Turns the matrix if its sources are the sites, and warns if its locations are not in the order of the files. */
export function byLocations(
  reply: unknown,
  matrix: Matrix,
  { points, sites, choices, notes, warnings }: CostContext,
): Matrix {
  const { sources, targets, destinations = targets } = Object(reply);
  const straight = [follows(sources, points), follows(destinations, sites)];
  if (choices.costRows || !straight.includes(false)) return matrix;
  const crossed = [follows(sources, sites), follows(destinations, points)];
  if (crossed.includes(true) && !crossed.includes(false)) {
    notes.push("The reply's sources lie at the sites, so it was turned.");
    return turned(matrix);
  }
  warnings.push(
    "The reply's locations are not those of the points and sites, in their order. Put the files in the order of the request, or confirm it with --cost-rows.",
  );
  return matrix;
}

/** `undefined` if either list has no latitudes and longitudes. */
function follows(waypoints: unknown, side: Side | undefined): boolean | undefined {
  if (!Array.isArray(waypoints) || !side) return undefined;
  const given = waypoints.flat().map((own) => (Array.isArray(own?.location) ? own.location : [own?.lon, own?.lat]));
  const known = side.places.map((place) => (Array.isArray(place) ? [] : [place?.lon, place?.lat]));
  if (![given, known].every((list) => list.some(([lon]) => typeof lon === "number"))) return undefined;
  const near = known.filter((place, at) =>
    place.every((value, axis) => Math.abs(Number(value) - given[at]?.[axis]) <= SNAP),
  );
  return given.length === known.length && near.length >= LEAST_SHARE * known.length;
}
