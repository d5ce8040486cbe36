/** The money of a pair where it is more than weight times distance. */
import { pickRows } from "../support/arrays.js";

export interface Tariff {
  /** By point: its weight as the request has it. `Problem.weight` is this times `rate`. */
  readonly volume: Float64Array;
  /** For a unit of volume and of `PairCosts.distance`. */
  readonly rate: number;
  /** These three are for a unit of volume. */
  readonly minCharge: number;
  readonly moveCost: number;
  readonly unitCost: Float64Array;
  /** By point. It is -1 for a point that moves freely, and -2 if its site is not in the problem. */
  readonly currentSite: Int32Array;
}

export function chargeFor(tariff: Tariff, point: number, site: number, distance: number): number {
  const current = tariff.currentSite[point];
  const move = current === site || current === -1 ? 0 : tariff.moveCost;
  return tariff.volume[point] * (Math.max(tariff.rate * distance, tariff.minCharge) + tariff.unitCost[site] + move);
}

/** By point: at least its cost at any site within the distance. */
export function chargeAtMost({ volume, rate, minCharge, unitCost, moveCost }: Tariff, distance: number): Float64Array {
  const most =
    Math.max(rate * distance, minCharge) + unitCost.reduce((dearest, own) => Math.max(dearest, own)) + moveCost;
  return volume.map((own) => own * most);
}

export function restrictTariff(tariff: Tariff, points: number[], sites: number[]): Tariff {
  const positions = new Map([[-1, -1], ...sites.map((site, at): [number, number] => [site, at])]);
  return {
    ...tariff,
    volume: pickRows(tariff.volume, points),
    unitCost: pickRows(tariff.unitCost, sites),
    currentSite: Int32Array.from(points, (point) => positions.get(tariff.currentSite[point]) ?? -2),
  };
}
