/** Reads the tags that state a speed or a time. */
import { KM_IN_A_MILE } from "../streets.js";

const KMH_IN: Record<string, number> = { mph: KM_IN_A_MILE, knots: 1.852 };
const WALKING_PACE = 7;
/** In km/h, for a code such as `DE:urban`. The first that matches counts, so a country's own come first. */
const ZONES: [code: RegExp, limit: number][] = [
  [/^(?:gb|uk):(?:motorway|nsl_dual)$/, 70 * KMH_IN.mph],
  [/^(?:gb|uk):(?:rural|nsl_single)$/, 60 * KMH_IN.mph],
  [/^(?:gb|uk):(?:urban|nsl_restricted)$/, 30 * KMH_IN.mph],
  [/^(?:ru|by):urban$/, 60],
  [/^(?:de|at):rural$/, 100],
  [/^(?:fr|ch|nl|dk|no|fi):rural$/, 80],
  [/:urban$/, 50],
  [/:rural$/, 90],
  [/:(?:trunk|expressway)$/, 100],
  [/:motorway$|^none$/, 130],
  [/:(?:bicycle_road|cyclestreet)$/, 30],
  [/:living_street$|(?:^|:)walk$/, WALKING_PACE],
];

/** A `maxspeed` in km/h: the lowest, if it lists several. `undefined` if it states none, as `signals` does. */
export function speedLimit(value: string | undefined): number | undefined {
  if (value === undefined) return undefined;
  const limits = value
    .slice(0, 100)
    .toLowerCase()
    .split(/[;|]/)
    .map((part) => oneLimit(part.trim()));
  const lowest = Math.min(...limits.filter((limit) => limit >= 1));
  return lowest < Infinity ? lowest : undefined;
}

function oneLimit(text: string): number {
  const [, country, amount, unit] =
    /^(?:([a-z-]+):(?:zone:?)?)?(\d+(?:\.\d+)?) ?(mph|knots|km\/?h|kph)?$/.exec(text) ?? [];
  if (amount === undefined) return ZONES.find(([code]) => code.test(text))?.[1] ?? 0;
  return Number(amount) * (KMH_IN[country === "gb" || country === "uk" ? "mph" : unit] ?? 1);
}

/** A ferry's `duration`, which is minutes, `hh:mm`, `hh:mm:ss` or such as `PT1H30M`. */
export function durationMinutes(value = ""): number | undefined {
  const written = /^(?:(\d+):)?(\d+)(?::(\d+))?$/.exec(value) ?? /^PT(?:(\d+)H)?(?:(\d+)M)?(?:(\d+)S)?$/.exec(value);
  const [, hours = 0, minutes = 0, seconds = 0] = written ?? [];
  const total = 60 * Number(hours) + Number(minutes) + Number(seconds) / 60;
  return total > 0 && total < Infinity ? total : undefined;
}
