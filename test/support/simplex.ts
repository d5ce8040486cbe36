/** The textbook two-phase simplex method on a dense tableau, for the shares of a few points. */

export interface Row {
  /** By variable. None is negative. */
  factors: number[];
  least: number;
  most: number;
}

/** Rows and costs are scaled to a largest entry of 1, and anything below this then counts as 0. */
const ZERO = 1e-12;

const scaleOf = (values: number[]): number => Math.max(0, ...values) || 1;

/** The x ≥ 0 of least cost that keeps every row within its limits, or `null` if there is none. No cost is negative. */
export function minimise(costs: number[], rows: Row[]): number[] | null {
  if (rows.some(({ least, most }) => least > most)) return null;
  const equations = rows.flatMap(({ factors, least, most }) => {
    const scale = scaleOf(factors);
    const sides = least === most ? [[0, most]] : [[1, most], ...(least > 0 ? [[-1, least]] : [])];
    return sides
      .filter(([, limit]) => limit < Infinity)
      .map(([slack, limit]) => ({ factors: factors.map((factor) => factor / scale), slack, limit: limit / scale }));
  });
  // The last column has the limits. An artificial variable has no column, as it never comes back into the basis.
  const width = costs.length + equations.length;
  const table = equations.map(({ factors, slack, limit }, row) => [
    ...factors,
    ...equations.map((_, other) => (other === row ? slack : 0)),
    limit,
  ]);
  const basis = equations.map(({ slack }, row) => (slack === 1 ? costs.length + row : -1));
  const scale = scaleOf(costs);
  const objective = Array.from({ length: width + 1 }, (_, column) => (costs[column] ?? 0) / scale);
  const shortfall = objective.map((_, column) =>
    table.reduce((sum, row, at) => sum - (basis[at] < 0 ? row[column] : 0), 0),
  );

  const pivot = (row: number, column: number): void => {
    const own = table[row].map((value) => value / table[row][column]);
    for (const other of [...table, objective, shortfall]) {
      const factor = other[column];
      if (factor !== 0) for (let at = 0; at <= width; at++) other[at] -= factor * own[at];
    }
    [table[row], basis[row]] = [own, column];
  };
  // Bland's rule, which cannot cycle.
  const descend = (prices: number[]): void => {
    for (let column = 0; column < width; column++) {
      if (prices[column] >= -ZERO) continue;
      const ratio = (row: number): number => Math.max(0, table[row][width]) / table[row][column];
      const [leaving] = [...table.keys()]
        .filter((row) => table[row][column] > 10 * ZERO)
        .sort((a, b) => ratio(a) - ratio(b) || basis[a] - basis[b]);
      if (leaving === undefined) continue;
      pivot(leaving, column);
      column = -1;
    }
  };
  descend(shortfall);
  if (table.some((row, at) => basis[at] < 0 && row[width] > 10 * ZERO)) return null;
  for (const row of table.keys()) {
    const column = basis[row] < 0 ? table[row].findIndex((value, at) => at < width && Math.abs(value) > 1e-10) : -1;
    if (column < 0) continue;
    table[row][width] = 0;
    pivot(row, column);
  }
  descend(objective);
  return costs
    .map((_, column) => table[basis.indexOf(column)]?.[width] ?? 0)
    .map((value) => (value > ZERO ? value : 0));
}
