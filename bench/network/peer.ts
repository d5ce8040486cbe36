/** The textbook model of a network, for native HiGHS. */

import { Instance } from "../../shared/instance.js";
import { resolveModel } from "../../shared/schema/model.js";
import { several } from "../hunt/dice.js";
import type { BenchRequest } from "../instances.js";
import { runPeer } from "../peer.js";
import type { Measurement } from "../solver/setup.js";

/** The request in plain numbers. It must have no outliers, and no limit but those of network design and on loads. */
function describe({ data, model }: BenchRequest): object {
  const instance = new Instance(data, resolveModel(model));
  const { pointCount, siteCount } = instance;
  const { groups = [], budget, fixedAssignments } = instance.model;
  const fixed = new Map(fixedAssignments);
  const bySite = <Value>(read: (site: number) => Value): Value[] => several(siteCount, read);
  const costOf = (point: number, site: number): number | null => {
    const distance = instance.distance(point, site);
    if (distance === null || instance.isExcluded(site) || (fixed.get(point) ?? site) !== site) return null;
    return (
      instance.weight(point) * (instance.freight(distance) + instance.unitCost(site) + instance.moveCost(point, site))
    );
  };
  const kinds = [undefined, ...instance.kinds].map((kind) => {
    const demand = several(pointCount, (point) => instance.demand(point, kind));
    const all = demand.reduce((sum, own) => sum + own);
    return {
      demand,
      capacity: bySite((site) => Math.min(all, instance.capacity(site, kind))),
      minLoad: bySite((site) => instance.minLoad(site, kind)),
    };
  });
  const siteRows = [
    ...groups.map(({ sites, min = 0, max = siteCount }) => ({
      values: bySite((site) => Number(sites.includes(site))),
      least: min,
      most: max,
    })),
    ...(budget === undefined ? [] : [{ values: bySite((site) => instance.openingCost(site)), least: 0, most: budget }]),
    { values: bySite((site) => Number(instance.isExcluded(site))), least: 0, most: 0 },
  ];
  return {
    costs: several(pointCount, (point) => bySite((site) => costOf(point, site))),
    maySplit: several(pointCount, (point) => instance.maySplit(point)),
    openingCost: bySite((site) => instance.openingCost(site) - instance.closingCost(site)),
    constant: bySite((site) => instance.closingCost(site)).reduce((sum, own) => sum + own),
    kinds,
    siteRows,
  };
}

/** It stops at `gap`, which then counts as proven. */
export function measurePeer(request: BenchRequest, seconds: number, gap: number): Promise<Measurement> {
  return runPeer("network", { ...describe(request), seconds, gap });
}
