/** A matrix of costs with its labels, before it is joined to the places. */

export interface Matrix {
  costs: (number | null)[][];
  rowLabels?: string[];
  columnLabels?: string[];
  /** What stands above the row labels. */
  corner?: string;
}

export function turned({ costs, rowLabels, columnLabels }: Matrix): Matrix {
  const columns = costs[0].map((_, column) => costs.map((row) => row[column]));
  return { costs: columns, rowLabels: columnLabels, columnLabels: rowLabels };
}
