/** The column names that mean something, compared without letter case, accents, spacing or a unit in brackets. */
import { keyOf, withoutUnit, wordsOf } from "./words.js";

const AXES = {
  lat: /^(?:lat|latitud[eo]?|latitudine|lattitude|breitengrad|breedtegraad)$/,
  lon: /^(?:lon|lng|long|longitud[eo]?|longitudine|longtitude|langengrad|laengengrad|lengtegraad)$/,
  x: /^(?:x|xcoord|xcoordinate|xpos|easting)$/,
  y: /^(?:y|ycoord|ycoordinate|ypos|northing)$/,
  z: /^(?:z|zcoord|zcoordinate|zpos)$/,
};

export type Axis = keyof typeof AXES;

export const NAMES = {
  id: /^(?:id|identifier)$/,
  code: /^(?:code|key|iata|icao|sku|zip|zipcode|postcode|plz)$|^(?:point|site|store|customer|location|facility|node)(?:id|no|number|code)$/,
  name: /^(?:name|label|title|nom|nombre|city|town|place|stadt|ort|ville|location|site|store|customer|facility|point)$|.name$/,
  index: /^(?:|unnamed\d*|index|idx|level\d|row|rowid|rownames?|rownumber|no|nr|number|fid|objectid|rank)$/,
  demand: /^demands?$/,
  weight: /^weights?$/,
  capacity: /^(?:capacity|cap)$/,
  openingCost: /^(?:opening|open|fixed|setup)costs?$/,
  required: /^(?:required|mustopen)$/,
};

/** The sheet to read for each purpose, when one workbook holds them all. */
export const SHEETS = {
  point: /^(?:points|customers|clients)$/,
  site: /^(?:sites|candidates|candidatesites|depots|facilities)$/,
  costs: /^(?:costs|distances|(?:cost|distance)?matrix)$/,
};

export const TOTAL = /^(?:grand )?(?:totals?|sum|summe|gesamt|totaal|totale):?$/i;

/** Words for numbers that say how much, when or which, and so are not a position. */
const NOT_A_POSITION =
  /^(?:id|index|no|nr|code|zip|zipcode|postcode|plz|fips|phone|year|date|rank|class|label|cluster|target|group|category|pop\d*|population\d*|inhabitants|residents|einwohner|households|people|count|total|quantity|qty|amount|orders|sales|revenue|demand|capacity|cost)$/;

export function hasName(name: string, pattern: RegExp): boolean {
  return pattern.test(keyOf(withoutUnit(name)));
}

export function namesNoPosition(name: string): boolean {
  return (
    [NAMES.index, NAMES.code, NAMES.name].some((pattern) => hasName(name, pattern)) ||
    wordsOf(name).some((word) => NOT_A_POSITION.test(word))
  );
}

/** The columns named for an axis: `lat` itself or, failing that, such as `pickup_lat`. */
export function axisColumns(names: string[], axis: Axis): number[] {
  const columns = [...names.keys()];
  const exact = columns.filter((column) => hasName(names[column], AXES[axis]));
  if (exact.length > 0) return exact;
  return columns.filter((column) => wordsOf(withoutUnit(names[column])).some((word) => AXES[axis].test(word)));
}

export function namesAxes(names: string[]): boolean {
  const has = (axis: Axis): boolean => names.some((name) => hasName(name, AXES[axis]));
  return (has("lat") && has("lon")) || (has("x") && has("y"));
}
