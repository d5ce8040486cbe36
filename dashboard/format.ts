/** Values as the pages show them. */
import { stateOf } from "../formats/write/batch-words.js";
import type { Instance } from "../shared/instance.js";
import type { Batch, ResultRow } from "../shared/schema/batch.js";
import type { JobStatus } from "../shared/schema/job.js";
import type { Result } from "../shared/schema/result.js";
import { withinAskedGap } from "../shared/words/proof.js";
import { type Child, h } from "./dom.js";

export function pointName(instance: Instance, point: number): string {
  return String(instance.pointId(point) ?? `point ${point}`);
}

export function siteName(instance: Instance, site: number): string {
  return String(instance.siteId(site) ?? `site ${site}`);
}

export function timeText(iso: string): string {
  return new Date(iso).toLocaleString(undefined, { dateStyle: "medium", timeStyle: "short" });
}

/** The status badge. A completed job shows its outcome instead, which is more informative. */
export function badge(status: JobStatus, result?: Result | ResultRow | null): HTMLElement {
  const proven = { outcome: result?.outcome ?? null, gap: result?.gap ?? null };
  const word = stateOf({ status, ...proven });
  const title = word === "feasible" ? "It meets every limit, but is not proven to be the best" : withinAskedGap(proven);
  return h("span", { class: `badge ${word}`, title: title ?? false }, word);
}

/** The entries of a `dl`. One whose value is `false` is left out. A note gives a figure's unit or meaning. */
export function tiles(values: Record<string, string | [figure: string, note: string] | false>): Child[] {
  return Object.entries(values).map(([name, value]) => {
    if (value === false) return false;
    const [figure, note] = [value].flat();
    return h("div", {}, h("dt", {}, name), h("dd", {}, figure), note && h("dd", { class: "note" }, note));
  });
}

/** A bar that is filled to `share`, from 0 to 1. The figure that it shows must stand beside it. */
export function bar(share: number): HTMLElement {
  return h("progress", { value: share, "aria-hidden": "true" });
}

export function endedCount({ counts }: Batch): number {
  return counts.completed + counts.failed + counts.cancelled;
}
