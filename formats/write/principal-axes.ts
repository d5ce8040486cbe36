/** The plane in which many-dimensional points spread most: two principal components, by power iteration. */

type Vector = readonly number[];

/** The axes come from an even sample of about this many values, so that the time does not grow with the input. */
const SAMPLE_VALUES = 200_000;
const ITERATIONS = 40;

interface Plane {
  project(point: Vector): [number, number];
  /** The part of the variance that the plane shows, from 0 to 1. */
  explainedVariance: number;
}

export function principalPlane(count: number, pointAt: (index: number) => Vector): Plane {
  const dimensions = pointAt(0).length;
  const size = Math.min(count, Math.ceil(SAMPLE_VALUES / dimensions));
  const sample = Array.from({ length: size }, (_, index) => pointAt(Math.floor((index * count) / size)));
  const mean = sample[0].map((_, axis) => sample.reduce((sum, point) => sum + point[axis] / size, 0));
  const offsets = sample.map((point) => point.map((value, axis) => value - mean[axis]));
  // Offsets are divided by the largest one, so that their squares neither overflow nor underflow.
  const unit = offsets.reduce((most, row) => row.reduce((own, value) => Math.max(own, Math.abs(value)), most), 0) || 1;
  const rest = offsets.map((row) => row.map((value) => value / unit));
  const total = variance(rest);
  const [first, second] = [takeAxis(rest), takeAxis(rest)];
  return {
    project: (point: Vector): [number, number] => {
      const offset = point.map((value, axis) => value - mean[axis]);
      return [dot(offset, first), dot(offset, second)];
    },
    explainedVariance: total === 0 ? 1 : 1 - variance(rest) / total,
  };
}

/** Finds the direction of most spread, and removes it from the rows. */
function takeAxis(rows: number[][]): Vector {
  let axis = normalised(rows.reduce((longest, row) => (dot(row, row) > dot(longest, longest) ? row : longest)));
  for (let iteration = 0; iteration < ITERATIONS; iteration++) {
    const next = axis.map(() => 0);
    for (const row of rows) addScaled(next, row, dot(row, axis));
    axis = normalised(next);
  }
  for (const row of rows) addScaled(row, axis, -dot(row, axis));
  return axis;
}

function normalised(vector: Vector): number[] {
  const length = Math.sqrt(dot(vector, vector));
  // Anything this short is the rounding error left by an earlier axis.
  return vector.map((value) => (length > 1e-12 ? value / length : 0));
}

function variance(rows: Vector[]): number {
  return rows.reduce((sum, row) => sum + dot(row, row), 0);
}

function addScaled(target: number[], vector: Vector, factor: number): void {
  for (let axis = 0; axis < target.length; axis++) target[axis] += factor * vector[axis];
}

function dot(left: Vector, right: Vector): number {
  let sum = 0;
  for (let axis = 0; axis < left.length; axis++) sum += left[axis] * right[axis];
  return sum;
}
