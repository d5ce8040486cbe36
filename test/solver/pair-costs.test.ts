import { expect, test } from "vitest";
import { matrixOf, PairCosts } from "../../solver/costs/pair-costs.js";
import { seeds } from "./auto/run-auto.js";

/** The points fill two blocks of the transposition and part of a third. */
const rows = seeds(0, 70).map((point) => seeds(0, 3).map((site) => (point % 9 === site ? null : 10 * point + site)));
const sources = { geometry: null, listed: null, matrix: matrixOf(rows) };

test.each([
  ["no weights and no reach", 1, Infinity],
  ["weights", 2, Infinity],
  ["weights of zero", 0, Infinity],
  ["a reach", 1, 301],
])("with %s, a matrix gives the same costs by pair, as a table and restricted", (_, weight, reach) => {
  const costs = new PairCosts(sources, new Float64Array(rows.length).fill(weight), reach);
  const table = costs.tabulate(3);
  const [points, sites] = [seeds(0, 70).reverse(), [2, 0, 1]];
  const restricted = costs.restrictedTo(points, sites, null);
  for (const [point, row] of rows.entries()) {
    const plain = row.map((apart) => (apart === null || apart > reach ? Infinity : weight * apart));
    expect(row.map((_, site) => costs.distance(point, site))).toEqual(row.map((apart) => apart ?? Infinity));
    expect(row.map((_, site) => costs.of(point, site))).toEqual(plain);
    expect(row.map((_, site) => table[site * rows.length + point])).toEqual(plain);
    expect(row.map((_, site) => restricted.of(points.indexOf(point), sites.indexOf(site)))).toEqual(plain);
  }
});
