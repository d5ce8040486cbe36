/** A sweep's grid, addressed by job number. Nothing is expanded, so its size can be checked first. */
import type { Range, Sweep } from "./schema/batch.js";
import type { Model } from "./schema/model.js";
import type { Solver } from "./schema/solver.js";

export interface Axis {
  /** Such as `model.maxCenters`. */
  key: string;
  /** It is a bigint because a range can have more values than a number counts exactly. */
  length: bigint;
  at(position: number): unknown;
}

/** The number as it is written, `digits` × 10^`exponent`. */
function toDecimal(value: number): { digits: bigint; exponent: number } {
  const [mantissa, power] = value.toExponential().split("e");
  const [whole, fraction = ""] = mantissa.split(".");
  return { digits: BigInt(whole + fraction), exponent: Number(power) - fraction.length };
}

/** Counts in whole units of the finest decimal place, so 0.1 + 2 × 0.1 is 0.3, and `to` is hit exactly. */
function rangeAxis(key: string, range: Range): Axis {
  const decimals = [range.from, range.to, range.step ?? 1].map(toDecimal);
  const unit = Math.min(...decimals.map(({ exponent }) => exponent));
  const [from, to, step] = decimals.map(({ digits, exponent }) => digits * 10n ** BigInt(exponent - unit));
  return {
    key,
    length: to < from ? 0n : (to - from) / step + 1n,
    at: (position: number): number => Number(`${from + BigInt(position) * step}e${unit}`),
  };
}

export function sweepAxes(sweep: Sweep): Axis[] {
  return Object.entries(sweep).map(([key, values]) =>
    Array.isArray(values)
      ? { key, length: BigInt(values.length), at: (position: number): unknown => values[position] }
      : rangeAxis(key, values),
  );
}

export function sweepSize(axes: Axis[]): bigint {
  return axes.reduce((size, axis) => size * axis.length, 1n);
}

/** Each key's value in job number `index`. The last key varies fastest. */
export function sweepParams(axes: Axis[], index: number): Record<string, unknown> {
  const params: Record<string, unknown> = {};
  let stride = Number(sweepSize(axes));
  for (const { key, length, at } of axes) {
    stride /= Number(length);
    params[key] = at(Math.floor(index / stride) % Number(length));
  }
  return params;
}

/** The model and solver of the job that has these `params`. */
export function sweepJob(
  defaults: { model?: Model; solver?: Solver },
  params: Record<string, unknown>,
): { model: Model; solver: Solver } {
  const job = { model: { ...defaults.model }, solver: { ...defaults.solver } };
  for (const [key, value] of Object.entries(params)) {
    const [section, name] = key.split(".");
    if (section === "model" || section === "solver") (job[section] as Record<string, unknown>)[name] = value;
  }
  return job;
}
