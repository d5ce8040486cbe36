/** The column names that mean something in a table of costs. */
import { hasName, NAMES } from "../vocabulary.js";
import { wordsOf } from "../words.js";

const COST_WORDS =
  /^(?:costs?|dist|time|durations?|minutes?|mins?|seconds|secs?|hours?|km|mi|kilomet(?:er|re)s?|miles?|met(?:er|re)s?|length|value|kosten|entfernung|impedance)$|^distan|time$|zeit$/;
export const NOT_COST_WORDS =
  /^(?:rank|id|oid|fid|objectid|index|lat|lon|lng|latitude|longitude|x|y|demand|weight|pop|population|shape|departure|arrival)$/;

const END_SUFFIX = "(?:o?id|fid|vid|name|no|nr|number|code|key|index|idx|label|zone|node|place)?";
/** The two ends of a pair in a long table: by the direction of travel, and by the role in the model. */
const DIRECTIONS = {
  point: new RegExp(
    `^(?:id)?(?:from|origins?|orig|origen|origem|origine|partenza|depart|source|src|start|input|in|von|o|i)${END_SUFFIX}$`,
  ),
  site: new RegExp(
    `^(?:id)?(?:to|destinations?|dest|destino|destinazione|arrivo|arrivee|dst|target|end|near|nach|ziel|d|j)${END_SUFFIX}$`,
  ),
};
const ROLES = {
  point: new RegExp(
    `^(?:(?:demand)?point|customer|client|cust|kunde|tract|incident)${END_SUFFIX}$|^demand(?:id|name)$`,
  ),
  site: new RegExp(
    `^(?:site|facility|depot|warehouse|hub|plant|candidate|cent(?:er|re)|dc|supplier|lager)${END_SUFFIX}$`,
  ),
};

const LABEL_WORDS = /^(?:zones?|taz|nodes?|shops?|stores|blocks?|districts?|areas?|regions?)$/;

/** Whether a name in the corner, such as `store_id` or `zone`, says that labels stand below it. */
export function namesLabels(name: string): boolean {
  return (
    [NAMES.id, NAMES.code, NAMES.name, NAMES.index, NAMES.number, LABEL_WORDS].some((pattern) =>
      hasName(name, pattern),
    ) ||
    (name.length > 1 && pairEnd(name) !== undefined) ||
    /^(?:id|no)$/.test(wordsOf(name).at(-1) ?? "")
  );
}

export function namesCost(name: string): boolean {
  const words = wordsOf(name);
  return words.some((word) => COST_WORDS.test(word)) && !words.some((word) => NOT_COST_WORDS.test(word));
}

/** Whether a name such as `customer` or `depot_id` stands for a point or for a site. */
export function roleOf(name: string): "point" | "site" | undefined {
  // In `from_warehouse`, the role counts and not the direction.
  const role = name.replace(/^(?:from|to)[_ ]/i, "");
  return (["point", "site"] as const).find((end) => hasName(role, ROLES[end]));
}

/** The role that a place's own label gives it, as in "Depot 1", "DC2" or "North warehouse". */
export function labelRole(label: string): "point" | "site" | undefined {
  // A shopping center or a town center may as well be a point.
  const words = wordsOf(label.replace(/\d+/g, " ")).filter((word) => !/^cent(?:er|re)$/.test(word));
  return words.map(roleOf).find(Boolean);
}

export function namesOrigin(name: string): boolean {
  return hasName(name, DIRECTIONS.point);
}

/** The end of a pair that a column of a long table names. An origin is a point, and a destination a site. */
export function pairEnd(name: string): "point" | "site" | undefined {
  return roleOf(name) ?? (["point", "site"] as const).find((end) => hasName(name, DIRECTIONS[end]));
}
