/** Public ids. A batch's jobs are named by its group and their index, so they have ids before they have records. */
import { randomBytes } from "node:crypto";
import type { Subject } from "./types.js";

/** Names a batch, or with `index` a job. `kind` is that of the group. */
export interface Ref {
  group: string;
  kind: Subject;
  index?: number;
}

export function newGroupId(): string {
  return randomBytes(10).toString("hex");
}

export function jobIdOf({ group, kind, index }: Required<Ref>): string {
  return kind === "job" ? `job_${group}` : `job_${group}_${index}`;
}

export function batchIdOf(group: string): string {
  return `batch_${group}`;
}

export function parseId(subject: Subject, id: string): Ref | null {
  const [, prefix, group, index] = /^(job|batch)_([\da-f]{20})(?:_(0|[1-9]\d{0,8}))?$/.exec(id) ?? [];
  if (prefix !== subject) return null;
  if (subject === "batch") return index ? null : { group, kind: "batch" };
  return { group, kind: index ? "batch" : "job", index: Number(index ?? 0) };
}

export function datasetIdOf(hash: string): string {
  return `ds_${hash.slice(0, 32)}`;
}

export function isDatasetId(id: string): boolean {
  return /^ds_[\da-f]{32}$/.test(id);
}
