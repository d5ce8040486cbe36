/** The column names that mean something, compared without letter case, accents, spacing or a unit in brackets. */
import { keyOf, withoutUnit, wordsOf } from "./words.js";

const AXES = {
  lat: /^(?:lat|latitud[eo]?|latitudine|lattitude|breitengrad|breedtegraad)$/,
  lon: /^(?:lon|lng|long|longitud[eo]?|longitudine|longtitude|langengrad|laengengrad|lengtegraad)$/,
  x: /^(?:x|xcoord|xcoordinate|xpos|eastings?|rechtswert|ostwert)$/,
  y: /^(?:y|ycoord|ycoordinate|ypos|northings?|hochwert|nordwert)$/,
  z: /^(?:z|zcoord|zcoordinate|zpos)$/,
};

export type Axis = keyof typeof AXES;

export const NAMES = {
  id: /^(?:id|identifier)$/,
  code: /^(?:code|key|iata|icao|sku|zip|zipcode|postcode|plz)$|^(?:point|site|store|customer|location|facility|node)(?:id|no|number|code)$/,
  name: /^(?:name|label|title|nom|nombre|city|town|place|stadt|ort|ville|location|site|store|customer|facility|point)$|.name$/,
  index: /^(?:|unnamed\d*|index|idx|level\d|row|rowid|rownames?|rownumber|no|nr|number|fid|objectid|rank)$/,
  /** The last word of a name such as `store_no`, or the end of one such as `Filialnummer`. */
  number: /(?:num|number|nummer|numero|nbr|nr|code|codigo|key|ref|geoid\d*|fips|identifiant|identificador|kennung)$/,
  /** The first word of a name such as `Identifiant station`. */
  idFirst: /^(?:id|identifi(?:er|ant|cador|cativo)|code|codigo|codice|kennung)$/,
  postal: /zip|postcode|postalcode|cod(?:e|igo)postal|plz/,
  notAnId: /phone|fax|tel|house|haus|street|count/,
  /** An index that a program added, and that the user does not think of as a name. */
  addedIndex: /^(?:|unnamed\d*|index|idx|level\d|rownames?)$/,
  class: /^(?:class|species|variety|target|label|cluster)$/,
  demand: /^demands?$/,
  weight: /^weights?$/,
  capacity: /^(?:capacity|cap)$/,
  openingCost: /^(?:opening|open|fixed|setup)costs?$/,
  required: /^(?:required|mustopen)$/,
  minLoad: /^min(?:imum)?load$/,
  split: /^(?:split|maysplit|splitdemand)$/,
  currentSite: /^currentsite(?:id)?$/,
  fixedSite: /^fixed(?:site(?:id)?|assignment|to)$/,
  unitCost: /^(?:unitcosts?|costperunit)$/,
  closingCost: /^clos(?:ing|ure|e)costs?$/,
  excluded: /^excluded?$/,
  group: /^groups?$/,
};

/** Words that make a column look meant for a field of the model, though they are not enough to use it. */
export const FIELD_WORDS = {
  demand: /^(?:demand[aes]?|domanda|vraag)$|^demand|demand$|bedarf|nachfrage/,
  weight: /^(?:weights?|gewicht|gewichtung|poids|peso|wgt)$/,
  capacity: /capacit|capacidad|kapazit|^(?:cap|supply|throughput|max(?:load|demand|units))$/,
  openingCost: /^(?:costs?|rent|couts?|costos?)$|kosten$|^(?:opening|open|fixed|fix|setup)costs?/,
  required: /^(?:required|must|mandatory|existing|forced?|fixed|open|status|facilitytype)$/,
  minLoad: /^min(?:imum|dest)?(?:load|demand|units|size|throughput|volume|cap|capacity|menge|auslastung)$/,
  split: /^(?:split|splittable|divisible)$/,
  currentSite: /^(?:current|todays?|existing|present)(?:site|depot|warehouse|dc|hub|plant|facility|cent(?:er|re))/,
  fixedSite: /^(?:fixed|pinned|locked|forced)(?:site|depot|warehouse|dc|hub|plant|facility|cent(?:er|re))|^mustuse$/,
  unitCost: /^(?:handling|inbound|(?:unit|variable|production)costs?)$|^costper|^unitcost/,
  closingCost: /^(?:closing|closure|shutdown|exit)$|^closingcost/,
  excluded: /^(?:excluded?|forbidden|banned|unavailable)$/,
};

/** The sheet to read for each purpose, when one workbook holds them all. */
export const SHEETS = {
  point: /^(?:points|customers|clients|demandpoints)$/,
  site: /^(?:candidate|potential)?(?:sites?|candidates|depots?|facilities|warehouses?|hubs|plants|dcs|distributioncent(?:er|re)s)$/,
  costs:
    /^(?:driv(?:e|ing)|travel|road|walk(?:ing)?|transit|transport|shipping|freight|od)?(?:costs?|distances?|times?|durations?|minutes|(?:cost|distance|time)?matrix)(?:km|mi|miles|min|minutes)?$|^(?:fahrzeiten|entfernungen|distancias)$/,
  settings: /^settings$/,
  groups: /^(?:site)?groups$/,
};

/** The columns of siteq's own CSV result. */
export const RESULT_COLUMNS = ["id", "center", "distance", "outlier", "point", "site"];

export const ADDRESS_WORDS =
  /^(?:address\d?|addr|adresse|adres|anschrift|street|strasse|straße|direccion|indirizzo|endereco|postcode|zip|zipcode|plz)$/;
export const AREA_WORDS =
  /^(?:region|district|province|county|state|country|municipality|commune|ward|tract|barangay|kreis|gemeinde|departement|municipio)$/;
export const POSITION_WORDS = /coord|koord|locat|posit|geo|gps|point|lat.*(?:lon|lng)|(?:lon|lng).*lat|^xy$/;
const MEASURE_WORDS = /length|width|height|depth|^(?:mass|radius|diameter|perimeter)$/;
const SERIES =
  /^(?:[xvf]|pca?|dim|dimension|feat|feature|emb|embedding|comp|component|umap|tsne|coord|var|col|column|attr|axis)\d+$|^[xyz]$/;

export const FOOTNOTE = /^(?:#|\* |(?:source|notes?|quelle)\s*:|\(\d+ rows)/i;
export const TOTAL = /^(?:grand )?(?:totals?|sum|summe|gesamt|totaal|totale):?$/i;

/** Words for numbers that say how much, when or which, and so are not a position. */
const NOT_A_POSITION =
  /^(?:id|index|no|nr|code|zip|zipcode|postcode|plz|fips|phone|year|date|rank|class|label|cluster|target|group|category|pop\d*|population\d*|inhabitants|residents|einwohner|households|people|count|total|quantity|qty|amount|orders|sales|revenue|demand|capacity|cost)$/;

export function hasName(name: string, pattern: RegExp): boolean {
  return pattern.test(keyOf(withoutUnit(name)));
}

export function namesNoPosition(name: string): boolean {
  return [NAMES.index, NAMES.code, NAMES.name].some((pattern) => hasName(name, pattern)) || namesAmount(name);
}

export function namesAmount(name: string): boolean {
  return wordsOf(name).some((word) => NOT_A_POSITION.test(word));
}

export function namesMeasurement(name: string): boolean {
  return SERIES.test(keyOf(name)) || wordsOf(name).some((word) => MEASURE_WORDS.test(word));
}

export function isResult(names: string[]): boolean {
  return RESULT_COLUMNS.every((name) => names.includes(name));
}

/** The columns named for an axis: `lat` itself or, failing that, such as `pickup_lat`. */
export function axisColumns(names: string[], axis: Axis): number[] {
  const columns = [...names.keys()];
  const exact = columns.filter((column) => hasName(names[column], AXES[axis]));
  if (exact.length > 0) return exact;
  return columns.filter((column) => {
    const words = wordsOf(withoutUnit(names[column]));
    return (
      words.some((word) => AXES[axis].test(word)) && !words.some((word) => /^(?:viewport|bounds|bbox)$/.test(word))
    );
  });
}

export function namesAxes(names: string[]): boolean {
  const has = (axis: Axis): boolean => names.some((name) => hasName(name, AXES[axis]));
  return (has("lat") && has("lon")) || (has("x") && has("y"));
}
