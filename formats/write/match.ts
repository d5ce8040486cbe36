/** Finds the same point, or the same site, in two plans whose data may differ. */
import type { CompletedPlan } from "./plan.js";

/** `order` is a guess: the places have nothing else to go by, and there are as many in each plan. */
export type MatchedBy = "dataset" | "id" | "coordinates" | "order";

export interface Matching {
  /** `null` if no place could be matched. */
  by: MatchedBy | null;
  /** The index in the second plan of a place of the first. */
  partner(index: number): number | undefined;
}

/** Each place's key by its index. `null` unless all have one. */
type Keys = Map<number, string> | null;

interface Places {
  count: number | null;
  ids: Keys;
  coordinates: Keys;
}

export function matchPoints(a: CompletedPlan, b: CompletedPlan): Matching {
  const places = ({ instance, assignment }: CompletedPlan): Places => ({
    count: instance?.pointCount ?? assignment?.length ?? null,
    ids: instance && keysOf(instance.pointCount, (point) => instance.pointId(point)),
    coordinates: instance && keysOf(instance.pointCount, (point) => instance.pointCoordinates(point)),
  });
  return sameData(a, b) ? byIndex("dataset") : match(places(a), places(b));
}

/** Without its data, a plan knows only the sites that it opens. */
export function matchSites(a: CompletedPlan, b: CompletedPlan): Matching {
  if (sameData(a, b)) return byIndex("dataset");
  const bothHaveData = a.instance && b.instance;
  const places = ({ instance, centers, assignment }: CompletedPlan): Places => ({
    count: (bothHaveData ? instance?.siteCount : assignment?.length) ?? null,
    ids: instance
      ? keysOf(instance.siteCount, (site) => instance.siteId(site))
      : centers?.every(({ id }) => id !== null)
        ? new Map(centers.map(({ site, id }) => [site, String(id)]))
        : null,
    coordinates: instance && keysOf(instance.siteCount, (site) => instance.siteCoordinates(site)),
  });
  return match(places(a), places(b));
}

export function sameData(a: CompletedPlan, b: CompletedPlan): boolean {
  return Boolean((a.data && a.data === b.data) || (a.datasetId && a.datasetId === b.datasetId));
}

function byIndex(by: MatchedBy): Matching {
  return { by, partner: (index: number): number => index };
}

function keysOf(count: number, keyOf: (index: number) => unknown): Keys {
  const keys = new Map<number, string>();
  for (let index = 0; index < count; index++) {
    const key = keyOf(index);
    if (key === null) return null;
    keys.set(index, String(key));
  }
  return keys;
}

function match(a: Places, b: Places): Matching {
  const keyed = [["id", a.ids, b.ids] as const, ["coordinates", a.coordinates, b.coordinates] as const];
  for (const [by, first, second] of keyed) {
    const partners = first && second && pairUp(first, second);
    if (partners?.size) return { by, partner: (index: number): number | undefined => partners.get(index) };
  }
  const hasKeys = keyed.some(([, first, second]) => first && second);
  if (!hasKeys && a.count !== null && a.count === b.count) return byIndex("order");
  return { by: null, partner: (): undefined => undefined };
}

/** Places that share a key are paired in their order. */
function pairUp(first: Map<number, string>, second: Map<number, string>): Map<number, number> {
  const waiting = new Map<string, number[]>();
  for (const [index, key] of [...second].reverse()) {
    const queue = waiting.get(key);
    if (queue) queue.push(index);
    else waiting.set(key, [index]);
  }
  const partners = new Map<number, number>();
  for (const [index, key] of first) {
    const partner = waiting.get(key)?.pop();
    if (partner !== undefined) partners.set(index, partner);
  }
  return partners;
}
