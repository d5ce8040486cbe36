/** The cheapest choice of one count for each zone, from `least` to `most` in all. `costs[z][n]` is that of n centers in zone z. */
export function cheapestCounts(costs: number[][], most: number, least: number = 0): { cost: number; counts: number[] } {
  // A zone with `least` centers meets that limit alone. So it never needs more than at its cheapest count from there up.
  const limits = costs.map((list) =>
    list.reduce(
      (best, cost, count) => (count > best && cost < list[best] ? count : best),
      Math.min(least, list.length - 1),
    ),
  );
  const budget = Math.min(
    most,
    limits.reduce((total, limit) => total + limit, 0),
  );
  let cheapest = new Float64Array(budget + 1).fill(Infinity, 1);
  const choices = costs.map((list, zone) => {
    const choice = new Int32Array(cheapest.length);
    cheapest = cheapest.map((_, total, earlier) => {
      let best = Infinity;
      for (let count = 0; count <= Math.min(total, limits[zone]); count++) {
        const cost = earlier[total - count] + list[count];
        if (cost < best) [best, choice[total]] = [cost, count];
      }
      return best;
    });
    return choice;
  });
  const cost = cheapest.subarray(least).reduce((best, other) => Math.min(best, other), Infinity);
  const counts = costs.map(() => 0);
  for (let zone = costs.length - 1, total = cheapest.indexOf(cost, least); zone >= 0 && cost < Infinity; zone--) {
    counts[zone] = choices[zone][total];
    total -= counts[zone];
  }
  return { cost, counts };
}
