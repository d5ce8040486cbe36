/** The figures of a batch's rows that its chart can plot. */
import { moneyFigures, sharedTerms, todayFigures } from "../../formats/write/batch-words.js";
import { formatDistance, formatGap, formatNumber, formatSeconds, formatShare } from "../../formats/write/numbers.js";
import { objectiveName } from "../../formats/write/wording.js";
import type { ResultRow } from "../../shared/schema/batch.js";
import type { Goal } from "../../shared/schema/model.js";
import { unitOf } from "../../shared/words/terms.js";

type Maybe = number | null | undefined;

export interface Measure {
  name: string;
  /** The unit of a cost, which is too long to follow each number. */
  unit?: string | null;
  of(row: ResultRow): Maybe;
  text(row: ResultRow): string;
  /** Follows each number on the axis. */
  suffix?: string;
  isHigherBetter?: boolean;
  /** The proven limit of a row's figure, if the figure is the row's objective. */
  boundOf?(row: ResultRow): Maybe;
}

const percent = (share: Maybe): Maybe => (typeof share === "number" ? 100 * share : null);
const goalOf = (row: ResultRow): Goal => row.goal ?? "cost";
const boundFor =
  (goal: Goal) =>
  (row: ResultRow): Maybe =>
    goalOf(row) === goal ? row.bound : null;

function counting(name: string, of: (row: ResultRow) => Maybe): Measure {
  return { name, of, text: (row) => formatNumber(of(row)) };
}

function distance(name: string, field: "meanDistance" | "maxDistance", unit: string | null): Measure {
  const of = ({ summary }: ResultRow): Maybe => summary?.[field];
  return { name, of, text: (row) => formatDistance(of(row), unitOf(row)), suffix: unit ? ` ${unit}` : "" };
}

/** The figure that the batch's goal is about comes first. */
export function measuresOf(rows: ResultRow[]): Measure[] {
  const units = new Set(rows.filter(({ summary }) => summary).map(unitOf));
  const [unit] = units.size === 1 ? units : [null];
  const byGoal: Record<Goal, Measure> = {
    cost: {
      ...counting(objectiveName("cost"), (row) => (goalOf(row) === "cost" ? row.objective : null)),
      unit: sharedTerms(rows).costUnit,
    },
    centers: counting("Centers", ({ centerCount }) => centerCount),
    coverage: {
      name: "Share served",
      of: ({ summary }: ResultRow): Maybe => percent(summary?.servedShare),
      text: ({ summary }: ResultRow): string => formatShare(summary?.servedShare),
      suffix: "%",
      isHigherBetter: true,
      boundOf: (row: ResultRow): Maybe => {
        const [leftOut, total] = [boundFor("coverage")(row), row.summary?.totalWeight];
        return typeof leftOut === "number" && total ? percent(1 - leftOut / total) : null;
      },
    },
    radius: distance("Greatest distance", "maxDistance", unit),
  };
  for (const goal of ["cost", "centers", "radius"] as const) byGoal[goal].boundOf = boundFor(goal);
  const goals = [...new Set(rows.map(goalOf))];
  const [money, mean] = [moneyFigures(rows), distance("Mean distance", "meanDistance", unit)];
  const measures: Measure[] = [
    ...goals.map((goal) => byGoal[goal]),
    ...(money.length > 0 ? [...money, mean] : []),
    byGoal.centers,
    ...todayFigures(rows),
    byGoal.coverage,
    mean,
    byGoal.radius,
    counting("Outliers", ({ outlierCount }) => outlierCount),
    { name: "Gap", of: ({ gap }) => percent(gap), text: ({ gap }) => formatGap(gap), suffix: "%" },
    {
      name: "Time",
      of: ({ stats }) => stats?.seconds,
      text: ({ stats }) => formatSeconds(stats?.seconds),
      suffix: " s",
    },
  ];
  return [...new Set(measures)];
}
