/** The cheapest choice of one count for each zone, `most` in all. `costs[z][n]` is the cost of n centers in zone z. */
export function cheapestCounts(costs: number[][], most: number): { cost: number; counts: number[] } {
  // No zone needs more centers than the count at which it is cheapest.
  const ideals = costs.map((list) => list.reduce((best, cost, count) => (cost < list[best] ? count : best), 0));
  let budget = Math.min(
    most,
    ideals.reduce((total, ideal) => total + ideal, 0),
  );
  let cheapest = new Float64Array(budget + 1);
  const choices = costs.map((list, zone) => {
    const choice = new Int32Array(cheapest.length);
    cheapest = cheapest.map((_, allowed, earlier) => {
      let least = Infinity;
      for (let count = 0; count <= Math.min(allowed, ideals[zone]); count++) {
        const cost = earlier[allowed - count] + list[count];
        if (cost < least) [least, choice[allowed]] = [cost, count];
      }
      return least;
    });
    return choice;
  });
  const cost = cheapest[budget];
  const counts = costs.map(() => 0);
  for (let zone = costs.length - 1; zone >= 0; zone--) {
    counts[zone] = choices[zone][budget];
    budget -= counts[zone];
  }
  return { cost, counts };
}
