/** The kernels of the heuristics, against plain sums. */
import { expect, test } from "vitest";
import { seededRandom } from "../../../bench/instances.js";
import { SiteFinder } from "../../../solver/costs/site-finder.js";
import { listCheapestSites } from "../../../solver/costs/site-lists.js";
import { allocate, copyIn, withScratch } from "../../../solver/kernels/memory.js";
import { runKernel } from "../../../solver/kernels/threads.js";
import { ClusterCosts } from "../../../solver/primal/cluster-costs.js";
import { seeds } from "../auto/run-auto.js";
import { errorOf, placesFor, total } from "./places.js";

test("a cluster costs the same at each site as its points do one by one", () => {
  let forbidden = 0;
  for (const seed of seeds(0, 48)) {
    const { workspace, problem, usual } = placesFor(seed, { kernelCluster: 1 });
    const [members, sites] = [seeds(3, 1 + seed), seeds(0, 30)];
    const costs = withScratch(() => new ClusterCosts(workspace, members).at(sites, 0));
    for (const site of sites) {
      const plain = problem.openingCost[site] + total(members.map((point) => problem.costs.of(point, site)));
      expect(errorOf(costs[site], plain, usual), `seed ${seed}`).toBeLessThan(1e-12);
      forbidden += Number(plain === Infinity);
    }
  }
  expect(forbidden).toBeGreaterThan(50);
});

test.each([
  ["the kernel", {}],
  ["the table", { tabulatedPairs: 1e6 }],
])("%s lists each point's cheapest sites at the prices, in order", (_, tuning) => {
  let short = 0;
  for (const seed of seeds(200, 48)) {
    const { workspace, prepared, random, usual } = placesFor(seed, tuning);
    const [sites, wanted] = [seeds(7, 10 + (seed % 40)), 1 + (seed % 6)];
    const finder = new SiteFinder(prepared, sites, workspace);
    expect(finder.tree === null).toBe("tabulatedPairs" in tuning);
    const prices = seed % 5 ? Float64Array.from(sites, () => usual * 0.3 * (random() - 0.3)) : null;
    finder.setPrices(prices);
    const lists = listCheapestSites(finder, wanted);
    for (let point = 0; point < prepared.pointCount; point++) {
      const costs = sites.map((site, at) => prepared.cost(point, site) + (prices?.[at] ?? 0) * prepared.demand[point]);
      const cheapest = costs.toSorted((a, b) => a - b || 0);
      const listed = [...lists.subarray(wanted * point, wanted * (point + 1))];
      const found = listed.filter((at) => at >= 0);
      const isRight = listed.every((at, rank) => errorOf(costs[at] ?? Infinity, cheapest[rank], usual) < 1e-12);
      if (!isRight || new Set(found).size < found.length) expect.unreachable(`seed ${seed}, point ${point}`);
      short += Number(found.length < wanted);
    }
  }
  expect(short).toBeGreaterThan(50);
});

test.each([
  ["euclidean", 0],
  ["sqeuclidean", 1],
  ["manhattan", 2],
])("cells pull on centers and load them as a plain sum has it, by %s distance", (metric, kind) => {
  const random = seededRandom(kind);
  const draw = (most: number) => Math.fround(most * random());
  const [count, rows, parts] = [400, 8, 3];
  const cells = seeds(0, count).map(() => ({
    place: [draw(10), draw(10), draw(2)],
    ...{ weight: 0.5 + draw(1), demand: 1, width: 0.5 + draw(1), blur: draw(0.1), penalty: 2 + draw(9), size: draw(2) },
  }));
  // The last row is the outliers.
  const centers = seeds(0, rows).map(() => ({ place: [draw(10), draw(10), draw(2)], price: draw(1) }));

  const plain = centers.map(() => ({ pull: [0, 0, 0], load: 0 }));
  let [value, shared] = [0, 0];
  const owners = cells.map(({ place, weight, width, blur, penalty, size }) => {
    const options = centers.map((center, row) => {
      const apart = place.map((own, axis) => center.place[axis] - own);
      const squared = blur + total(apart.map((own) => own * own));
      const length = [Math.sqrt(squared), squared, total(apart.map(Math.abs))][kind];
      const slopes = apart.map(
        (own) => weight * [own / length, 2 * own, own / Math.max(Math.abs(own), Math.sqrt(blur))][kind],
      );
      return row < rows - 1
        ? { row, slopes, load: 1, cost: weight * length + center.price }
        : { row, slopes: [0, 0, 0], load: size, cost: penalty + center.price * size };
    });
    options.sort((a, b) => a.cost - b.cost);
    const lost = Math.max(0, 0.5 - (options[1].cost - options[0].cost) / width);
    [1 - lost, lost].forEach((share, rank) => {
      const { row, slopes, load } = options[rank];
      plain[row] = {
        load: plain[row].load + share * load,
        pull: plain[row].pull.map((own, axis) => own + share * slopes[axis]),
      };
    });
    value += options[0].cost - (lost * lost * width) / 2;
    shared += Number(lost > 0);
    return options.find(({ row }) => row < rows - 1)?.row;
  });
  expect(shared, metric).toBeGreaterThan(20);

  withScratch(() => {
    const blocks = allocate(Float32Array, 9 * count);
    cells.forEach(({ place, ...rest }, at) => {
      for (const [field, own] of [...place, ...Object.values(rest)].entries())
        blocks[36 * (at >> 2) + 4 * field + (at & 3)] = own;
    });
    const state = copyIn(
      Float32Array,
      centers.flatMap(({ place, price }) => [...place, price]),
    );
    const [lists, found] = [allocate(Int32Array, 3 * count).fill(0), allocate(Int32Array, count)];
    const [room, sums] = [allocate(Float32Array, 4 * (16 + 6 * rows)), allocate(Float32Array, 6 * rows * parts)];
    const inputs = [kind, parts, count / 4, blocks, rows, copyIn(Int32Array, [rows - 1]), state] as const;
    expect(
      errorOf(total(runKernel("pullCenters", parts, ...inputs, 1, lists, found, room, sums)), value, 1),
    ).toBeLessThan(1e-5);
    expect([...found]).toEqual(owners);
    plain.forEach(({ pull, load }, row) => {
      const field = (at: number) => total(seeds(0, parts).map((part) => sums[6 * (part * rows + row) + at]));
      const errors = [...pull.map((own, axis) => errorOf(field(axis), own, 10)), errorOf(field(4), load, 10)];
      expect(Math.max(...errors), `row ${row}`).toBeLessThan(1e-4);
    });
  });
});
