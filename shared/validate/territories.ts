/** The rules of `data.neighbours`, and what `model.contiguous` needs. */
import type { Instance } from "../instance.js";
import type { Data } from "../schema/data.js";
import type { Model } from "../schema/model.js";
import { describeStray, type Fault, type Path } from "./faults.js";

export function* neighbourFaults({ neighbours = [] }: Data, pointCount: number, path: Path): Generator<Fault> {
  for (let index = 0; index < neighbours.length; index++) {
    for (let end = 0; end < 2; end++) {
      const detail = describeStray("point", neighbours[index][end], pointCount);
      if (detail) yield { path: [...path, "neighbours", index, end], detail };
    }
  }
}

/** A list of sites may repeat the points, to give each its own limits and costs. */
function sitesRepeatPoints(instance: Instance): boolean {
  const agree = (a: unknown, b: unknown): boolean => a === null || b === null || String(a) === String(b);
  for (let at = 0; at < instance.pointCount && !instance.sitesArePoints; at++) {
    const [point, site] = [instance.pointCoordinates(at), instance.siteCoordinates(at)];
    if (!(point && site ? agree(point, site) : agree(instance.pointId(at), instance.siteId(at)))) return false;
  }
  return instance.siteCount === instance.pointCount;
}

/** `ready`, or what keeps data with neighbours from contiguous districts. */
export type Territories = "ready" | "otherSites" | "splits";

export function territoriesOf(instance: Instance): Territories {
  return !sitesRepeatPoints(instance) ? "otherSites" : instance.allowsSplits ? "splits" : "ready";
}

const NEEDS: Record<Exclude<Territories, "ready"> | "none", string> = {
  none: "needs data.neighbours, the points that touch. A file of polygons gives them",
  otherSites: "needs the sites to be the points, in the same order, as each center serves its own point",
  splits: "cannot go with split demand, as each point lies in one district",
};

/** `territories` is absent for data with no neighbours. */
export function* contiguityFaults({ contiguous, splitDemand }: Model, territories?: Territories): Generator<Fault> {
  const lack = splitDemand ? "splits" : (territories ?? "none");
  if (contiguous && lack !== "ready") yield { path: ["model", "contiguous"], detail: NEEDS[lack] };
}
