/** What a planner reports of a solution: how much is served, from how far, and each center's part. */
import { loadColumns } from "../../formats/write/network.js";
import { formatDistance, formatGap, formatNumber, formatShare } from "../../formats/write/numbers.js";
import { centerName } from "../../formats/write/solution.js";
import { PALETTE } from "../../formats/write/style.js";
import type { Instance } from "../../shared/instance.js";
import type { Job } from "../../shared/schema/job.js";
import type { Center, Result } from "../../shared/schema/result.js";
import { leftOutCount, unitOf, wholeOf } from "../../shared/words/terms.js";
import { button, type Child, card, h, refresh } from "../dom.js";
import { bar, tiles } from "../format.js";
import type { ClusterMap } from "../map/cluster-map.js";
import { type Column, SortableTable } from "../table.js";

const CENTER_ROWS = 20;
const LONG_TRIP = 100;

/** The cost leads only where it is the goal. */
export function leadingFigures(solution: Result | null, { model, result, progress }: Job): Child[] {
  const { summary, centers, cost, terms } = solution ?? {};
  const latest = result ?? progress;
  const unit = unitOf(solution);
  const extras = [cost?.opening && "opening costs", cost?.outliers && "penalties"].filter(Boolean).join(" and ");
  return tiles({
    Centers: formatNumber(centers?.length),
    "Share served": [formatShare(summary?.servedShare), terms ? `of ${wholeOf(terms)}` : ""],
    "Mean distance": formatDistance(summary?.meanDistance, unit),
    "Greatest distance": formatDistance(summary?.maxDistance, unit),
    Outliers: [formatNumber(solution && leftOutCount(solution)), "points not served"],
    Cost: (model.goal ?? "cost") === "cost" && [
      formatNumber(latest?.objective),
      terms?.costKinds
        ? "in money"
        : terms
          ? `${terms.costUnit ?? terms.distance}, ${extras ? `with ${extras}` : "in all"}`
          : "",
    ],
    Gap: [formatGap(latest?.gap), "the most left to gain"],
  });
}

/** Long trips are in whole units, all down the table, so that its columns stay narrow and read alike. */
function shortDistance(distance: number | null | undefined, result: Result): string {
  const areLong = (result.summary?.maxDistance ?? 0) >= LONG_TRIP;
  return formatDistance(areLong && distance ? Math.round(distance) : distance, unitOf(result));
}

export class Breakdown {
  private readonly shares: HTMLElement = h("dl", { class: "shares" });
  private readonly byDistance: HTMLElement = card("Share served by distance", this.shares);
  private readonly centers: SortableTable<Center> = new SortableTable("Centers", [], "None yet.", CENTER_ROWS);
  readonly element: HTMLElement = h("div", { class: "side" }, this.byDistance, card("Centers", this.centers.element));

  constructor(private readonly map: ClusterMap) {
    this.byDistance.hidden = true;
    this.centers.show([]);
  }

  show(result: Result, instance: Instance | undefined, idle: Center[]): void {
    const { summary, centers } = result;
    const rows = (summary?.within ?? []).map(({ distance, share }) =>
      h(
        "div",
        {},
        h("dt", {}, `Within ${formatDistance(distance, unitOf(result))}`),
        h("dd", {}, bar(share), h("span", {}, formatShare(share))),
      ),
    );
    this.byDistance.hidden = rows.length === 0;
    refresh(this.shares, ...rows);
    this.centers.columns = this.columnsOf(result, instance, new Set(idle));
    this.centers.show(centers?.toSorted((a, b) => (b.weight ?? b.size) - (a.weight ?? a.size)) ?? []);
  }

  /** A column that would say nothing new is left out, so that the rest fit. */
  private columnsOf(result: Result, instance: Instance | undefined, idle: Set<Center>): Column<Center>[] {
    const { summary, centers } = result;
    const some = (holds: (center: Center) => boolean): boolean => centers?.some(holds) ?? false;
    const capacity = ({ site }: Center): number => instance?.capacity(site) ?? Infinity;
    const figure = (name: string, value: Column<Center>["value"], show?: Column<Center>["show"]): Column<Center> => ({
      name,
      value,
      show,
      numeric: true,
    });
    const distance = (name: string, field: "meanDistance" | "maxDistance"): Column<Center> =>
      figure(
        name,
        (center) => center[field],
        (center) => shortDistance(center[field], result),
      );
    const use = (center: Center): number | null =>
      capacity(center) > 0 && capacity(center) < Infinity ? center.load / capacity(center) : null;
    const share = ({ weight = 0 }: Center): number | null =>
      summary?.totalWeight ? weight / summary.totalWeight : null;
    const useText = (center: Center): Child =>
      h(
        "span",
        { title: `${formatNumber(center.load)} of ${formatNumber(capacity(center))}` },
        formatShare(use(center)),
      );
    const columns = [
      { name: "Center", value: centerName, show: (center: Center): Child => this.centerButton(center) },
      figure(
        "Points",
        ({ size }) => size,
        (center) => (idle.has(center) ? "idle" : formatNumber(center.size)),
      ),
      some(({ pieces }) => pieces !== undefined) && figure("Pieces", ({ pieces }) => pieces),
      some(({ load, size }) => load !== size) && figure("Load", ({ load }) => load),
      some((center) => use(center) !== null) && figure("Use", use, useText),
      ...loadColumns(centers, instance).map(({ name, load, text }) => figure(name, load, text)),
      summary && figure("Share", share, (center) => formatShare(share(center))),
      summary && distance("Mean", "meanDistance"),
      summary && distance("Greatest", "maxDistance"),
    ];
    return columns.flatMap((column) => column || []);
  }

  private centerButton(center: Center): HTMLElement {
    const name = centerName(center);
    const element = button(name, () => this.map.toggleFocus(center.site), {
      class: center.required ? "center existing" : "center",
      "data-focus": center.site,
      title: `${name}${center.required ? ", an existing site" : ""}. Click to see only its cluster.`,
    });
    element.style.setProperty("--colour", PALETTE[this.map.colourOf(center.site)]);
    return element;
  }
}
