/** The rows of a sweep show its values, and those of a list of sites are indexes. Listed jobs can show the ids. */
import { kebabCase } from "../formats/read/words.js";
import { InputError } from "../shared/errors.js";
import { type BatchRequest, batchRequestSchema } from "../shared/schema/batch.js";
import { sweepAxes, sweepJob, sweepParams, sweepSize } from "../shared/sweep.js";
import { parseShape } from "../shared/validate/shape.js";
import type { Variant } from "./rules.js";

const LONGEST_LABEL = 200;

/** Replaces the request's sweep by its jobs. `named` has the values of some of its keys, with their labels. */
export function labelJobs(request: BatchRequest, named: Map<string, Variant[]>, mostJobs: number): void {
  const { sweep = {}, jobs } = parseShape(batchRequestSchema, request);
  const axes = sweepAxes(sweep);
  const size = Number(sweepSize(axes));
  // Validation refuses these, and names the cause.
  if (jobs || size === 0 || axes.some(({ key }) => !/^(?:model|solver)\./.test(key))) return;
  if (size > mostJobs) throw new InputError(`The sweep has more than ${mostJobs} jobs, which is the limit.`);
  const positions = axes.map((axis) => ({ ...axis, at: (position: number): number => position }));
  request.sweep = undefined;
  request.jobs = Array.from({ length: size }, (_, index) => {
    const params = sweepParams(axes, index);
    const parts = Object.entries(sweepParams(positions, index)).flatMap(([key, position]) => {
      const value = params[key] ?? "none";
      const plain = `${kebabCase(key.replace(/^\w+\./, ""))} ${typeof value === "object" ? JSON.stringify(value) : value}`;
      return named.get(key)?.[Number(position)].label ?? plain;
    });
    return { ...sweepJob({}, params), label: parts.join(", ").slice(0, LONGEST_LABEL) };
  });
}
