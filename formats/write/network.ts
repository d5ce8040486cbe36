/** What a plan of network design adds to an answer: money by kind, further loads, changes from today and divided points. */
import { allocationOf } from "../../shared/allocation.js";
import type { Instance } from "../../shared/instance.js";
import type { Center, CostKind, Result, Terms } from "../../shared/schema/result.js";
import { type Changes, changesFromToday, type Move } from "../../shared/today.js";
import { COST_NAMES, kindsAmong } from "../../shared/words/money.js";
import { nameList, namesFrom } from "../../shared/words/names.js";
import { leftOutCount, wholeOf } from "../../shared/words/terms.js";
import { counted, formatDistance, formatMoney, formatNumber, formatPart, roundedCount } from "./numbers.js";
import { andMore, cut, type TextTable } from "./text-table.js";

type Maybe<Value> = Value | null | undefined;

/** Whether `networkTables`, `todayFacts` and `loadColumns` can say more with the data than without. */
export function needsData({ summary, splits, centers }: Result): boolean {
  return Boolean(summary?.today || splits?.length || centers?.[0]?.loads || centers?.[0]?.pieces);
}

export function changesOf(result: Result, instance: Maybe<Instance>): Changes | null {
  const allocation = instance && result.summary?.today && allocationOf(result);
  return allocation ? changesFromToday(instance, allocation, result.centers ?? []) : null;
}

export function totalCost({ cost }: Pick<Result, "cost">): number | null {
  return cost && cost.assignment + cost.opening + cost.outliers;
}

function amountText(weight: number, terms: Maybe<Terms>): string {
  if (!terms?.weight)
    return terms?.volumeScale ? `a weight of ${formatNumber(weight)}` : counted(roundedCount(weight), "point");
  return terms.weight === "weight" ? `a weight of ${formatNumber(weight)}` : `${formatNumber(weight)} ${terms.weight}`;
}

/** Each kind of money beside what it pays for. `null` unless the cost is money. */
export function costTable(result: Result): TextTable | null {
  const { costDetail, summary, centers, terms } = result;
  const [kinds, total] = [kindsAmong([result]), totalCost(result) ?? 0];
  if (!costDetail || !summary || kinds.length === 0) return null;
  const served = amountText(summary.servedWeight, terms);
  const paysFor: Record<CostKind, string> = {
    transport: `${served}${summary.meanDistance === null ? "" : `, ${formatDistance(summary.meanDistance, terms?.unit)} on average`}`,
    handling: served,
    moves: amountText(summary.today?.movedWeight ?? 0, terms),
    opening: counted(centers?.length ?? 0, "center"),
    closing: counted(summary.today?.closed ?? 0, "site"),
    outliers: amountText(leftOutCount(result) ? summary.totalWeight - summary.servedWeight : 0, terms),
  };
  const figures = (cost: number): string[] => [formatMoney(cost), formatPart(total > 0 ? cost / total : null)];
  const rows = kinds.map((kind) => [COST_NAMES[kind], paysFor[kind], ...figures(costDetail[kind])]);
  if (rows.length > 1) rows.push(["Total", "", ...figures(total)]);
  return { title: "Cost by kind", header: ["Kind", "For", "Cost", "Share"], rows, textColumns: 2, more: null };
}

/** What opens, closes and moves, as names with their texts. Each names at most `most` sites. */
export function todayFacts(result: Result, instance: Maybe<Instance>, most: number): [string, string][] {
  const { summary, terms } = result;
  if (!summary?.today) return [];
  const { movedPoints, movedWeight } = summary.today;
  const changes = changesOf(result, instance);
  const sites = (change: "opened" | "closed"): string =>
    summary.today?.[change] && !changes
      ? counted(summary.today[change], "site")
      : nameList(changes?.[change].map(namesFrom(instance).site) ?? [], most) || "none";
  const part =
    terms?.weight && movedWeight ? `, ${formatPart(movedWeight / summary.totalWeight)} of ${wholeOf(terms)}` : "";
  const facts: [string, string][] = [
    ["Opens", sites("opened")],
    ["Closes", sites("closed")],
  ];
  return movedPoints === null
    ? facts
    : [...facts, ["Moves", movedPoints ? counted(roundedCount(movedPoints), "point") + part : "none"]];
}

function movesTable(result: Result, instance: Maybe<Instance>, most: number): TextTable {
  const flows = new Map<string, Move>();
  for (const move of changesOf(result, instance)?.moves ?? []) {
    const key = `${move.from} ${move.to}`;
    const { share = 0, weight = 0 } = flows.get(key) ?? {};
    flows.set(key, { ...move, share: share + move.share, weight: weight + move.weight });
  }
  const { site } = namesFrom(instance);
  const weighted = Boolean(result.terms?.weight);
  return {
    title: "Moves from today",
    header: ["From", "To", "Points", ...(weighted ? ["Weight"] : [])],
    textColumns: 2,
    ...cut(
      [...flows.values()].sort((a, b) => b.weight - a.weight),
      most,
      ({ from, to, share, weight }) => [
        site(from),
        site(to),
        formatNumber(roundedCount(share)),
        ...(weighted ? [formatNumber(weight)] : []),
      ],
    ),
  };
}

/** The heaviest come first. */
function dividedTable({ splits = [], terms, centers }: Result, instance: Maybe<Instance>, most: number): TextTable {
  const names = namesFrom(instance, terms, centers);
  const sorted = instance ? splits.toSorted((a, b) => instance.weight(b.point) - instance.weight(a.point)) : splits;
  const rows = sorted
    .slice(0, most)
    .flatMap(({ point, shares }) =>
      shares.map(({ site, share }) => [
        names.point(point),
        site === null ? "(left out)" : names.site(site),
        formatPart(share),
        ...(instance ? [formatDistance(site === null ? null : instance.distance(point, site), terms?.unit)] : []),
      ]),
    );
  const header = ["Point", "Center", "Share", ...(instance ? ["Distance"] : [])];
  return { title: "Divided points", header, rows, textColumns: 2, more: andMore(splits.length - most) };
}

/** The moves from today and the divided points, at most `most` of each. An empty table is left out. */
export function networkTables(result: Result, instance: Maybe<Instance>, most: number): TextTable[] {
  return [movesTable(result, instance, most), dividedTable(result, instance, most)].filter(
    ({ rows }) => rows.length > 0,
  );
}

export interface LoadColumn {
  name: string;
  load(center: Center): number;
  /** Such as "280 of 300 (min 100)". */
  text(center: Center): string;
}

/** A center's load against its limits, which only the data knows. `kind` names a further demand. */
export function loadColumn(name: string, instance: Maybe<Instance>, kind?: string): LoadColumn {
  const load = (center: Center): number => (kind === undefined ? center.load : (center.loads?.[kind] ?? 0));
  const text = (center: Center): string => {
    const [least, most] = [instance?.minLoad(center.site, kind), instance?.capacity(center.site, kind) ?? Infinity];
    return `${formatNumber(load(center))}${most < Infinity ? ` of ${formatNumber(most)}` : ""}${least ? ` (min ${formatNumber(least)})` : ""}`;
  };
  return { name, load, text };
}

/** One for each further demand. */
export function loadColumns(centers: Maybe<Center[]>, instance: Maybe<Instance>): LoadColumn[] {
  return Object.keys(centers?.[0]?.loads ?? {}).map((kind) => loadColumn(kind, instance, kind));
}
