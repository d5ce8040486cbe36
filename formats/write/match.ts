/**
 * Finds the same point, or the same site, in two plans whose data may differ. It goes by the user's own ids and by
 * position on the map. An id that the reader made depends on the file's other rows, so it is never used.
 */
import { Instance } from "../../shared/instance.js";
import { hasMadeUpIds } from "../../shared/words/terms.js";
import type { CompletedPlan } from "./plan.js";

/** `order` is a guess: the places have nothing else to go by, and there are as many in each plan. */
export type MatchedBy = "dataset" | "id" | "coordinates" | "order";

export interface Matching {
  /** `null` if no place could be matched. */
  by: MatchedBy | null;
  /** The index in the second plan of a place of the first. */
  partner(index: number): number | undefined;
  /** How many were paired in their order, because several share their id or position. */
  ambiguous: number;
  /** How many were paired by id, though their positions differ. */
  displaced: number;
  /** Whether the ids were passed over, because most stand for another place in each plan, as row numbers do. */
  idsDisagree: boolean;
}

/** Each place's key by its index. `null` unless all have one. */
type Keys = Map<number, string> | null;

interface Places {
  count: number | null;
  ids: Keys;
  coordinates: Keys;
  /** Tells apart places that share their id or position. */
  detail(index: number): string;
}

type Key = (places: Places, index: number) => string | undefined;

/** A spreadsheet may drop the last digits of a coordinate. */
const DIGITS = 10;
const CERTAIN = { ambiguous: 0, displaced: 0, idsDisagree: false };

export function matchPoints(a: CompletedPlan, b: CompletedPlan): Matching {
  const places = (plan: CompletedPlan): Places => {
    const { instance, assignment, data } = plan;
    // The amounts tell points apart only as they were given, before any volumeScale.
    const given = data && new Instance(data);
    return {
      count: instance?.pointCount ?? assignment?.length ?? null,
      ids: hasMadeUpIds(plan, "points") ? null : instance && keysOf(instance.pointCount, (at) => instance.pointId(at)),
      coordinates: instance && keysOf(instance.pointCount, (point) => position(instance.pointCoordinates(point))),
      detail: (point: number): string => `${given?.weight(point)} ${given?.demand(point)}`,
    };
  };
  return sameData(a, b) ? byIndex("dataset") : match(places(a), places(b));
}

/** Without its data, a plan knows only the sites that it opens. `points` is the match of the points, if it is made. */
export function matchSites(a: CompletedPlan, b: CompletedPlan, points: Matching | null): Matching {
  if (sameData(a, b)) return byIndex("dataset");
  if (points?.ambiguous === 0 && a.instance?.sitesArePoints && b.instance?.sitesArePoints) return points;
  const bothHaveData = a.instance && b.instance;
  const idsOf = ({ instance, centers }: CompletedPlan): Keys => {
    if (instance) return keysOf(instance.siteCount, (site) => instance.siteId(site));
    return centers?.every(({ id }) => id !== null) ? new Map(centers.map(({ site, id }) => [site, String(id)])) : null;
  };
  const places = (plan: CompletedPlan): Places => {
    const { instance, assignment, centers } = plan;
    const open = new Set(centers?.map(({ site }) => site));
    return {
      count: (bothHaveData ? instance?.siteCount : assignment?.length) ?? null,
      ids: hasMadeUpIds(plan, "sites") ? null : idsOf(plan),
      coordinates: instance && keysOf(instance.siteCount, (site) => position(instance.siteCoordinates(site))),
      detail: (site: number): string => String(open.has(site)),
    };
  };
  return match(places(a), places(b));
}

export function sameData(a: CompletedPlan, b: CompletedPlan): boolean {
  return Boolean((a.data && a.data === b.data) || (a.datasetId && a.datasetId === b.datasetId));
}

function byIndex(by: MatchedBy): Matching {
  return { by, partner: (index: number): number => index, ...CERTAIN };
}

function position(coordinates: readonly number[] | null): string | null {
  return coordinates?.map((value) => value.toPrecision(DIGITS)).join() ?? null;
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

const byId: Key = ({ ids }, index) => ids?.get(index);
const byPosition: Key = ({ coordinates }, index) => coordinates?.get(index);
const byDetail: Key = (places, index) => places.detail(index);
const byBoth: Key = (places, index) => `${byPosition(places, index)} ${byId(places, index)}`;

/** Pairs places by one key after another. Each key gets those that the keys before it have left. */
class Pairing {
  readonly partners = new Map<number, number>();
  ambiguous: number = 0;
  private readonly taken = new Set<number>();

  constructor(
    private readonly a: Places,
    private readonly b: Places,
  ) {}

  /** Returns how many it paired. */
  add(key: Key): number {
    const { a, b, partners, taken } = this;
    const before = partners.size;
    const others = groups(b, unpaired(b, taken), key);
    for (const [text, own] of groups(a, others.size > 0 ? unpaired(a, partners) : [], key)) {
      const found = others.get(text) ?? [];
      if (own.length > 1 || found.length > 1) {
        const alike = groups(b, found, byDetail);
        for (const [detail, some] of groups(a, own, byDetail)) this.pairInOrder(some, alike.get(detail) ?? []);
      }
      this.pairInOrder(
        own.filter((index) => !partners.has(index)),
        found.filter((index) => !taken.has(index)),
      );
    }
    return partners.size - before;
  }

  private pairInOrder(own: number[], found: number[]): void {
    const count = Math.min(own.length, found.length);
    if (own.length > 1 || found.length > 1) this.ambiguous += count;
    for (let at = 0; at < count; at++) {
      this.partners.set(own[at], found[at]);
      this.taken.add(found[at]);
    }
  }
}

function unpaired({ ids, coordinates }: Places, paired: { has(index: number): boolean }): number[] {
  return [...((ids ?? coordinates)?.keys() ?? [])].filter((index) => !paired.has(index));
}

function groups(places: Places, indexes: number[], key: Key): Map<string | undefined, number[]> {
  const found = new Map<string | undefined, number[]>();
  for (const index of indexes) {
    const text = key(places, index);
    const group = found.get(text);
    if (group) group.push(index);
    else found.set(text, [index]);
  }
  return found;
}

function matchingOf(by: MatchedBy, { partners, ambiguous }: Pairing, more?: Partial<Matching>): Matching {
  const partner = (index: number): number | undefined => partners.get(index);
  return { ...CERTAIN, by: partners.size > 0 ? by : null, partner, ambiguous, ...more };
}

function match(a: Places, b: Places): Matching {
  const [haveIds, havePositions] = [a.ids && b.ids, a.coordinates && b.coordinates];
  const pairing = new Pairing(a, b);
  if (!haveIds || !havePositions) {
    if (haveIds || havePositions) pairing.add(haveIds ? byId : byPosition);
    else if (a.count !== null && a.count === b.count) return byIndex("order");
    return matchingOf(haveIds ? "id" : "coordinates", pairing);
  }
  const agreeing = pairing.add(byBoth);
  const displaced = pairing.add(byId);
  // Ids that put several places where other places were, while each position is still there, are not names.
  if (displaced > 1) {
    const positional = new Pairing(a, b);
    positional.add(byBoth);
    if (positional.add(byPosition) > displaced / 2) return matchingOf("coordinates", positional, { idsDisagree: true });
  }
  const renamed = pairing.add(byPosition);
  return matchingOf(renamed > agreeing + displaced ? "coordinates" : "id", pairing, { displaced });
}
