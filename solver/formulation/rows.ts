import type { ModelData } from "../engine/highs.js";

/** The sum of these columns, each times its value or else 1, is at most `most`. */
export interface Exclusion {
  columns: number[];
  values?: number[];
  most: number;
}

/** Sparse constraints, written a row at a time: `add` the terms, then end the row with its limits. */
export class Rows {
  private readonly starts: number[] = [0];
  private readonly indices: number[] = [];
  private readonly values: number[] = [];
  private readonly lower: number[] = [];
  private readonly upper: number[] = [];

  add(column: number, coefficient: number = 1): this {
    if (coefficient !== 0) {
      this.indices.push(column);
      this.values.push(coefficient);
    }
    return this;
  }

  addAll(columns: number[]): this {
    for (const column of columns) this.add(column);
    return this;
  }

  addRange([from, to]: [number, number], coefficient: number = 1): this {
    for (let column = from; column < to; column++) this.add(column, coefficient);
    return this;
  }

  atMost(upper: number): void {
    this.end(-Infinity, upper);
  }

  atLeast(lower: number): void {
    this.end(lower, Infinity);
  }

  equal(value: number): void {
    this.end(value, value);
  }

  private end(lower: number, upper: number): void {
    this.starts.push(this.indices.length);
    this.lower.push(lower);
    this.upper.push(upper);
  }

  toModel(numCols: number): Pick<ModelData, "numCols" | "numRows" | "rowLower" | "rowUpper" | "matrix"> {
    const { starts, indices, values, lower, upper } = this;
    const size = { numCols, numRows: lower.length };
    return { ...size, rowLower: lower, rowUpper: upper, matrix: { format: "csr", ...size, starts, indices, values } };
  }
}
