/** A comparison in words and tables, for the terminal and the report. */
import type { Center } from "../../shared/schema/result.js";
import { withinAskedGap } from "../../shared/words/proof.js";
import type { CenterChanges, Comparison, PointChanges } from "./compare.js";
import { movedCount } from "./compare-moves.js";
import { counted, formatDistance, formatNumber, formatPart, MISSING, roundedCount } from "./numbers.js";
import { centerName } from "./solution.js";
import { cut, type TextTable } from "./text-table.js";

const OUTLIER = "(outlier)";

/** Such as "From A to B, 2 centers open and 0 close, and 310 of 1,000 points move. The cost falls by 48.0%." */
export function describeChange({ centers, points, figures }: Comparison): string {
  if (!centers) return "The two cannot be compared in full, because one has no solution.";
  const [opened, closed] = [centers.opened.length, centers.closed.length];
  const sites =
    opened + closed === 0
      ? "the centers stay the same"
      : `${counted(opened, "center")} ${opened === 1 ? "opens" : "open"} and ${formatNumber(closed)} ${closed === 1 ? "closes" : "close"}`;
  const count = points && movedCount(points);
  const moves = points
    ? `, and ${formatNumber(count)} of ${counted(points.matched, "point")} ${count === 1 ? "moves" : "move"}`
    : "";
  const { relative } = figures.find(({ key }) => key === "cost") ?? {};
  const part = Math.abs(relative ?? 0) < 0.001 ? "less than 0.1" : (100 * Math.abs(relative ?? 0)).toFixed(1);
  const cost = relative ? ` The cost ${relative < 0 ? "falls" : "rises"} by ${part}%.` : "";
  return `From A to B, ${sites}${moves}.${cost}`;
}

/** The table of figures comes first. A list of centers or points has at most `most` rows, and an empty one is left out. */
export function comparisonTables(comparison: Comparison, most: number): TextTable[] {
  const { outcomes, figures, settings, centers, points } = comparison;
  const gaps = figures.find(({ key }) => key === "gap")?.values;
  const verdicts = outcomes.map((outcome, side) => withinAskedGap({ outcome, gap: gaps?.[side] ?? null }) ?? outcome);
  const outcomeRow = ["Outcome", ...verdicts.map((verdict) => verdict ?? MISSING), ""];
  const figureRows = figures.map(({ key, name, texts, changeText }) => [
    name,
    ...texts,
    key === "gap" ? "" : changeText,
  ]);
  const settingRows = settings.map(({ name, texts }) => [name, ...texts]);
  const tables = [
    {
      title: "Figures",
      header: ["", "A", "B", "Change"],
      rows: [...figureRows, outcomeRow],
      textColumns: 1,
      more: null,
    },
    { title: "Settings that differ", header: ["Setting", "A", "B"], rows: settingRows, textColumns: 3, more: null },
    ...(centers ? [centersTable(centers, most)] : []),
    ...(points ? moveTables(points, most) : []),
  ];
  return tables.filter(({ rows }) => rows.length > 0);
}

function centersTable({ opened, closed, kept }: CenterChanges, most: number): TextTable {
  const lines: [change: string, center: Center, sides: (Center | null)[]][] = [];
  for (const center of opened) lines.push(["opened", center, [null, center]]);
  for (const center of closed) lines.push(["closed", center, [center, null]]);
  for (const sides of kept) lines.push(["kept", sides[1], sides]);
  const weighted = lines.some(([, , sides]) => sides.some((side) => side && (side.weight ?? side.size) !== side.size));
  return {
    title: "Centers",
    header: ["Center", "Change", "Points in A", "Points in B", ...(weighted ? ["Weight in A", "Weight in B"] : [])],
    textColumns: 2,
    ...cut(lines, most, ([change, center, sides]) => [
      centerName(center),
      change,
      ...sides.map((side) => formatNumber(side?.size)),
      ...(weighted ? sides.map((side) => formatNumber(side?.weight)) : []),
    ]),
  };
}

function moveTables({ moved, flows, units }: PointChanges, most: number): TextTable[] {
  const weighted = moved.some(({ weight, share = 1 }) => weight !== null && weight !== share);
  const divided = moved.some(({ share }) => share !== undefined);
  const measured = moved.some(({ distances }) => distances.some((distance) => distance !== null));
  const weightHeader = weighted ? ["Weight"] : [];
  const weightCell = (weight: number | null): string[] => (weighted ? [formatNumber(weight)] : []);
  const ends = (centers: (string | null)[]): string[] => centers.map((center) => center ?? OUTLIER);
  return [
    {
      title: "Moves between centers",
      header: ["From", "To", "Points", ...weightHeader],
      textColumns: 2,
      ...cut(flows, most, ({ centers, count, weight }) => [
        ...ends(centers),
        formatNumber(roundedCount(count)),
        ...weightCell(weight),
      ]),
    },
    {
      title: "Points that moved",
      header: [
        "Point",
        "From",
        "To",
        ...(divided ? ["Share"] : []),
        ...weightHeader,
        ...(measured ? ["Distance in A", "Distance in B"] : []),
      ],
      textColumns: 3,
      ...cut(moved, most, ({ name, centers, weight, distances, share = 1 }) => [
        name,
        ...ends(centers),
        ...(divided ? [formatPart(share)] : []),
        ...weightCell(weight),
        ...(measured ? distances.map((distance, side) => formatDistance(distance, units[side])) : []),
      ]),
    },
  ];
}

/** How the data was read: once if both plans agree, and otherwise for each. */
export function readingNotes({ readings }: Comparison): string[] {
  const [first, second] = readings;
  if (JSON.stringify(first) === JSON.stringify(second)) return first;
  return [...first.map((note) => `A: ${note}`), ...second.map((note) => `B: ${note}`)];
}
