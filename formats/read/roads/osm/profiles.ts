/** What the tags of OpenStreetMap mean for each way of travel. docs/roads.md states these rules for users. */
import type { Travel } from "../../../../shared/schema/file.js";
import type { Speeds } from "../streets.js";
import type { Tags } from "./elements.js";
import { durationMinutes, speedLimit } from "./speeds.js";

export interface Road {
  speeds: Speeds;
  /** Whether a place may join the network here. */
  hasEntry: boolean;
  /** The time of a whole crossing by ferry, which then overrides the speeds. */
  minutes?: number;
}

interface Profile {
  /** The keys that grant or deny access, from the most specific. `access` comes after them. */
  keys: string[];
  /** The speed between a place and its road, and on a kind of road that only a tag opens. */
  slowSpeed: number;
  unpavedSpeed: number;
  /** The barriers that stop it unless a tag lets it through. */
  barriers: RegExp;
}

const WALK = 5;
const RIDE = 15;
const FERRY = 15;
/** A speed limit counts up to this many times the usual speed of its road, as a farm lane may have a limit of 100. */
const MOST_OVER_USUAL = 2;

export const PROFILES: Record<Travel, Profile> = {
  car: {
    keys: ["motorcar", "motor_vehicle", "vehicle"],
    slowSpeed: 15,
    unpavedSpeed: 30,
    barriers:
      /^(?:wall|fence|stile|kissing_gate|(?:full-height_)?turnstile|bollard|block|chain|planter|log|debris|bus_trap|sump_buster|(?:cycle|motorcycle|jersey)_barrier)$/,
  },
  bike: {
    keys: ["bicycle", "vehicle"],
    slowSpeed: 10,
    unpavedSpeed: 10,
    barriers: /^(?:wall|fence|stile|kissing_gate|(?:full-height_)?turnstile)$/,
  },
  foot: { keys: ["foot"], slowSpeed: WALK, unpavedSpeed: WALK, barriers: /^(?:wall|fence)$/ },
};

/** The usual km/h on each kind of `highway`. A way of travel that has none needs a tag of its own. */
const HIGHWAYS = new Map<string, Partial<Record<Travel, number>>>(
  Object.entries({
    motorway: { car: 100 },
    motorway_link: { car: 60 },
    trunk: { car: 80, bike: RIDE, foot: WALK },
    trunk_link: { car: 50, bike: RIDE, foot: WALK },
    primary: { car: 60, bike: RIDE, foot: WALK },
    primary_link: { car: 40, bike: RIDE, foot: WALK },
    secondary: { car: 50, bike: RIDE, foot: WALK },
    secondary_link: { car: 40, bike: RIDE, foot: WALK },
    tertiary: { car: 40, bike: RIDE, foot: WALK },
    tertiary_link: { car: 30, bike: RIDE, foot: WALK },
    unclassified: { car: 40, bike: RIDE, foot: WALK },
    residential: { car: 30, bike: RIDE, foot: WALK },
    road: { car: 30, bike: RIDE, foot: WALK },
    service: { car: 15, bike: RIDE, foot: WALK },
    track: { car: 15, bike: 10, foot: WALK },
    living_street: { car: 10, bike: 10, foot: WALK },
    cycleway: { bike: RIDE, foot: WALK },
    path: { bike: 10, foot: WALK },
    footway: { bike: WALK, foot: WALK },
    pedestrian: { bike: WALK, foot: WALK },
    bridleway: { foot: WALK },
    corridor: { foot: WALK },
    platform: { foot: WALK },
    steps: { foot: 2.5 },
    busway: {},
  }),
);

const GRANTS = /^(?:yes|designated|official|permissive|destination|customers|dismount|optional_sidepath)$/;
const DENIES =
  /^(?:no|private|permit|restricted|residents|delivery|agricultural|forestry|military|emergency|psv|bus|taxi|use_sidepath)$/;
const UNPAVED = /^(?:unpaved|gravel|dirt|earth|ground|grass|mud|sand)$/;
const CYCLEWAYS = ["cycleway", "cycleway:left", "cycleway:right", "cycleway:both"];
const DIRECTIONS = ["forward", "backward"] as const;

/** What the first of the keys that has a known value says. Of several values, one that grants is enough. */
function accessBy(tags: Tags, keys: string[]): boolean | undefined {
  for (const key of keys) {
    if (!tags.has(key)) continue;
    const values = `${tags.get(key)}`.split(";").map((value) => value.trim());
    if (values.some((value) => GRANTS.test(value))) return true;
    if (values.some((value) => DENIES.test(value))) return false;
  }
  return undefined;
}

/** Gives the function that judges a way. It returns `undefined` for one that is closed, or is no road. */
export function roadRules(travel: Travel): (tags: Tags) => Road | undefined {
  const directed = (keys: string[]): string[][] =>
    DIRECTIONS.map((side) => keys.flatMap((key) => [`${key}:${side}`, key]));
  const [ownKeys, generalKeys] = [directed(PROFILES[travel].keys), directed(["access"])];
  return (tags) => {
    const highway = tags.get("highway") ?? "";
    const isFerry = tags.get("route") === "ferry";
    const kind = isFerry ? { bike: FERRY, foot: FERRY } : HIGHWAYS.get(highway);
    if (!kind || tags.get("impassable") === "yes" || tags.get("smoothness") === "impassable") return undefined;
    const usual = travel !== "car" && tags.get("motorroad") === "yes" ? undefined : kind[travel];
    const allowed = directionsOf(tags, travel);
    const speeds = DIRECTIONS.map((side, at) => {
      const own = accessBy(tags, ownKeys[at]);
      if (!allowed[at] || !(own ?? (usual !== undefined && accessBy(tags, generalKeys[at]) !== false))) return 0;
      return isFerry ? FERRY : speedOn(tags, travel, side, usual ?? PROFILES[travel].slowSpeed);
    }) as Speeds;
    if (speeds[0] + speeds[1] === 0) return undefined;
    if (isFerry) return { speeds, hasEntry: false, minutes: durationMinutes(tags.get("duration")) };
    return { speeds, hasEntry: !highway.startsWith("motorway") && tags.get("tunnel") !== "yes" };
  };
}

function speedOn(tags: Tags, travel: Travel, side: string, usual: number): number {
  const limit = speedLimit(tags.get(`maxspeed:${side}`) ?? tags.get("maxspeed") ?? tags.get("maxspeed:type"));
  const most = UNPAVED.test(tags.get("surface") ?? "") ? PROFILES[travel].unpavedSpeed : Infinity;
  if (travel === "foot") return usual;
  if (travel === "car") return Math.min(limit ?? usual, MOST_OVER_USUAL * usual, most);
  const sign = tags.get("bicycle");
  if (sign === "dismount" || tags.get("highway") === "steps") return WALK;
  // On a footway the bike is pushed, unless it may be ridden there.
  const own =
    sign === "designated" ? RIDE : usual === WALK && GRANTS.test(sign ?? "") ? PROFILES.bike.slowSpeed : usual;
  return Math.min(own, limit ?? own, most);
}

function directionsOf(tags: Tags, travel: Travel): [forward: boolean, backward: boolean] {
  const own = PROFILES[travel].keys.map((key) => tags.get(`oneway:${key}`)).find((value) => value !== undefined);
  const hasContraflow = travel === "bike" && CYCLEWAYS.some((key) => isContraflow(tags, key));
  const isImplied = tags.get("highway") === "motorway" || /^(?:roundabout|circular)$/.test(tags.get("junction") ?? "");
  const value = own ?? (travel === "foot" || hasContraflow ? "no" : (tags.get("oneway") ?? (isImplied ? "yes" : "no")));
  // A reversible road changes its direction with the hour, so neither can be counted on.
  return [!/^(?:-1|reverse|reversible)$/.test(value), !/^(?:yes|true|1|reversible)$/.test(value)];
}

function isContraflow(tags: Tags, key: string): boolean {
  const against = tags.get("oneway") === "-1" ? "yes" : "-1";
  return tags.get(key)?.startsWith("opposite") || ["no", against].includes(tags.get(`${key}:oneway`) ?? "");
}

/** Whether a node stops this way of travel. */
export function isBarrier(tags: Tags, travel: Travel): boolean {
  const barrier = tags.get("barrier");
  if (barrier === undefined) return false;
  const { keys, barriers } = PROFILES[travel];
  const isShut = barriers.test(barrier) || tags.get("locked") === "yes" || accessBy(tags, ["access"]) === false;
  return !(accessBy(tags, keys) ?? !isShut);
}
