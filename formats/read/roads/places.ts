/** The positions and names of the places that are routed. The data has not been validated yet. */
import { InputError } from "../../../shared/errors.js";
import { formatCount } from "../../../shared/limits.js";
import type { Data } from "../../../shared/schema/data.js";
import type { PlaceKind } from "../places/types.js";
import { count, quote } from "../words.js";

const MOST_NAMES = 10;

export interface Places {
  kind: PlaceKind;
  /** Longitude and latitude, or x and y. */
  positions: number[][];
  nameOf(place: number): string;
}

export function placesOf({ points, sites }: Data, kind: PlaceKind, isPlanar: boolean): Places {
  const list: unknown = kind === "site" ? (sites ?? points) : points;
  if (!Array.isArray(list) || list.length === 0)
    throw new InputError(`Roads need a list of ${kind}s with coordinates.`);
  const nameOf = (place: number): string => {
    const id: unknown = list[place]?.id;
    return typeof id === "string" || typeof id === "number" ? quote(id) : `number ${place + 1}`;
  };
  const positions = list.map((place, at): number[] => {
    const { lat, lon, coords } = Array.isArray(place) ? { coords: place } : Object(place);
    const position: unknown = lat === undefined ? coords : [lon, lat];
    const isValid = Array.isArray(position) && position.length >= 2 && position.every(Number.isFinite);
    if (!isValid) throw new InputError(`The ${kind} ${nameOf(at)} has no position, which roads need for every place.`);
    if (isPlanar && lat !== undefined) {
      throw new InputError(
        `The ${kind}s are in degrees, but the roads are planar. Export the roads in WGS 84, or as a shapefile with its .prj file.`,
      );
    }
    if (!isPlanar && lat === undefined) {
      throw new InputError(
        `The ${kind}s are planar, but the roads were read in degrees. If the ${kind}s are degrees too, name their columns ` +
          "with --lat and --lon. If both are in one plane, set --axes to x,y.",
      );
    }
    if (position.length > 2)
      throw new InputError(
        `The ${kind} ${nameOf(at)} has ${position.length} coordinates, and roads have two. Choose them with --coords.`,
      );
    return position;
  });
  return { kind, positions, nameOf };
}

/** One sentence that names the first of the chosen places, or none if there are none. */
export function describePlaces(
  { kind, nameOf }: Places,
  chosen: number[],
  what: string,
  detail?: (place: number) => string,
): string[] {
  if (chosen.length === 0) return [];
  const names = chosen.slice(0, MOST_NAMES).map((place) => nameOf(place) + (detail ? ` (${detail(place)})` : ""));
  const more = chosen.length > names.length ? ` and ${formatCount(chosen.length - names.length)} more` : "";
  return [`${what}: ${count(chosen.length, kind)}, namely ${names.join(", ")}${more}.`];
}
