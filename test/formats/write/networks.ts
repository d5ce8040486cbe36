/** A small network with every rule, and a plan for it. Places are on a line, a degree of the equator apart. */
import { planOf } from "./plans.js";

const at = (lon: number) => ({ lat: 0, lon });
export const DATA = {
  points: [
    { id: "Ames", ...at(0), weight: 10, demand: 10, demands: { orders: 4 }, currentSite: 0 },
    { id: "Bend", ...at(1), weight: 20, demand: 20, demands: { orders: 8 }, currentSite: 0 },
    { id: "Cody", ...at(3), weight: 30, demand: 30, demands: { orders: 2 }, currentSite: 2 },
    { id: "Dale", ...at(9), weight: 40, demand: 40, demands: { orders: 6 } },
  ],
  sites: [
    { id: "West", ...at(0), openingCost: 100, unitCost: 2, capacities: { orders: 10 } },
    { id: "East", ...at(4), openingCost: 200, unitCost: 1 },
    { id: "Old", ...at(3), closingCost: 50 },
    { id: "Spare", ...at(6), closingCost: 900 },
  ],
  source: { reading: { used: { weight: "pallets", demand: "pallets" } } },
};
export const MODEL = {
  splitDemand: true,
  capacity: 70,
  capacities: { orders: 12 },
  groups: [{ name: "Coast", sites: [1, 2], max: 1 }],
  excludedSites: [2],
  fixedAssignments: [[0, 0]],
  budget: 300,
  rate: 0.01,
  moveCost: 3,
  outlierPenalty: 7,
};
export const split = (point: number, ...shares: [number | null, number][]) => ({
  point,
  shares: shares.map(([site, share]) => ({ site, share })),
});
/** A quarter of Bend goes East, three quarters of Dale are left out, Old closes and Spare is idle. */
export const SPLITS = [split(1, [0, 0.75], [1, 0.25]), split(3, [null, 0.75], [1, 0.25])];

export const network = (model = {}, splits = SPLITS) =>
  planOf(DATA, { ...MODEL, ...model }, [0, 0, 1, null], { splits, idle: [3] });
