/** Joins a cost matrix to the points and sites: by label where both sides have labels, else by position. */
import { InputError } from "../../../shared/errors.js";
import type { Data } from "../../../shared/schema/data.js";
import type { PlaceKind } from "../places/types.js";
import { count, quote } from "../words.js";
import { borderOf, describesRows, fillFromBorder, hasSitesInRows, refuseAbsentLines } from "./border.js";
import { acceptMatch, type CostContext, fit, hasAll, matchLabels, type Side, sideOf, sitesNamed } from "./labels.js";
import { type Matrix, turned } from "./matrix-shape.js";
import { type Sides, startsWithSites } from "./sides.js";

export function withMatrix(given: Matrix, context: CostContext): Data {
  refuseRepeats(given.rowLabels, "row");
  refuseRepeats(given.columnLabels, "column");
  refuseAbsentLines(given, context);
  const isTurned = needsTurning(given, context);
  const [pointLine, siteLine] = isTurned ? ["column", "row"] : ["row", "column"];
  const { matrix, border } = borderOf(isTurned ? turned(given) : given, context);
  const { rowLabels, columnLabels } = matrix;
  const [height, width] = [matrix.costs.length, matrix.costs[0]?.length ?? 0];
  if (width === 0) throw new InputError("The file holds no costs. Give a row for each point, a column for each site.");
  const points = context.points ?? sideOf(rowLabels?.map((id) => ({ id })));
  const hasSiteValues = border.some(({ kind }) => kind === "site");
  const sites =
    context.sites ??
    (columnLabels &&
      (sitesNamed(columnLabels, points) ?? (hasSiteValues ? sitesNamed(columnLabels, undefined) : undefined)));
  const rows = points ? order(points, rowLabels, height, "point", pointLine, context) : [...Array(height).keys()];
  const targets = sites ?? (columnLabels && points);
  const columns = targets ? order(targets, columnLabels, width, "site", siteLine, context) : [...Array(width).keys()];
  const costs = rows.map((row) => columns.map((column) => matrix.costs[row][column]));

  const forbidden = costs.reduce((sum, line) => sum + line.filter((cost) => cost === null).length, 0);
  const labels = [given.rowLabels && "rows", given.columnLabels && "columns"].filter(Boolean).join(" and ");
  context.notes.unshift(
    `Read the costs of ${count(rows.length, "point")} by ${count(columns.length, "site")}, ` +
      `${labels ? `with labels on the ${labels}` : "with no labels"}${isTurned ? " and the sites in the rows" : ""}.` +
      (forbidden > 0 ? ` Forbidden, as the cell is empty or says so: ${count(forbidden, "pair")}.` : ""),
  );
  const pointList = fillFromBorder(points?.places, rows, "point", border, context);
  const siteList = fillFromBorder(sites?.places, columns, "site", border, context);
  return { ...(pointList && { points: pointList }), ...(siteList && { sites: siteList }), costs };
}

/** Whether the rows are the sites: by the user's choice, else by the ids, else by the border, else by the words. */
function needsTurning(matrix: Matrix, context: CostContext): boolean {
  const { choices, points, sites } = context;
  if (choices.costRows) return choices.costRows === "sites";
  const { costs, rowLabels, columnLabels, corner = "" } = matrix;
  const straight = fit(points, rowLabels) + fit(sites, columnLabels);
  const crossed = fit(points, columnLabels) + fit(sites, rowLabels);
  // A matrix in which every point has its row and every site its column is never turned.
  if (straight + crossed > 0) return crossed > straight && !(hasAll(points, rowLabels) && hasAll(sites, columnLabels));
  const byBorder = hasSitesInRows(matrix, context);
  if (byBorder !== undefined) return byBorder;
  // The length of a file of places shows its side.
  if (points || sites) return false;
  const [ofRows, ofColumns = ""] = corner.split(/[/\\]/);
  const sizes: Sides["sizes"] = [
    costs.length,
    columnLabels?.filter((label) => !describesRows(label)).length ?? costs[0].length,
  ];
  return startsWithSites(
    { labels: [rowLabels, columnLabels], sizes, names: [ofRows, ofColumns], noun: "rows" },
    context,
  );
}

/** For each place, its row or column of the matrix. */
function order(
  side: Side,
  labels: string[] | undefined,
  size: number,
  kind: PlaceKind,
  line: string,
  context: CostContext,
): number[] {
  const match = matchLabels(side, labels);
  if (match.count > 0) {
    const missing = match.labelOf.indexOf(-1);
    if (missing >= 0) {
      throw new InputError(
        `No ${line} is labelled ${quote(side.ids[missing])}, which is a ${kind}'s id. Add it, or mend the spelling.`,
      );
    }
    acceptMatch(match, kind, context);
    if (size > match.count)
      context.notes.push(`Left out, as no ${kind} has the label: ${count(size - match.count, line)}.`);
    return match.labelOf;
  }
  if (size !== side.ids.length) {
    throw new InputError(
      `The matrix has ${count(size, line)} of costs for ${count(side.ids.length, kind)}. ` +
        "It needs a row for each point and a column for each site. If it has the sites in the rows, set --cost-rows to sites.",
    );
  }
  if (labels) {
    const said = `No ${line} label, such as ${quote(labels[0])}, is a ${kind}'s id, so they were matched in order.`;
    const fix = `Choose the ids with ${kind === "point" ? "--id" : "--site-id"}, or confirm the order with --cost-rows.`;
    if (context.choices.costRows) context.notes.push(said);
    else context.warnings.push(`${said} ${fix}`);
  }
  return [...side.ids.keys()];
}

function refuseRepeats(labels: string[] | undefined, line: string): void {
  const seen = new Set<string>();
  for (const label of labels ?? []) {
    if (seen.has(label)) {
      throw new InputError(
        `Two ${line}s are labelled ${quote(label)}. Give one row for each point and one column for each site. ` +
          "If each row is one pair, name its columns with --cost-point and --cost-site.",
      );
    }
    seen.add(label);
  }
}
