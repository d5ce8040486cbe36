/** Finds the two columns of a long table that name each pair's point and site. A matrix has no such columns. */
import { findColumn, holdsNumbers } from "../columns.js";
import { isMissing, type Row } from "../grid.js";
import { isNumeric } from "../numbers.js";
import { cellsOf, isCounting } from "../table.js";
import { hasName, NAMES } from "../vocabulary.js";
import { quote } from "../words.js";
import { type CostContext, labelOf, matchLabels } from "./labels.js";
import { namesCost, pairEnd, roleOf } from "./vocabulary.js";

/** The first rows of a table. */
export interface Sample {
  names: string[];
  rows: Row[];
}

/** What a column holds in the sample. */
interface Profile {
  column: number;
  name: string;
  distinct: number;
  repeats: boolean;
  isText: boolean;
  /** Whether it could hold ids, and not amounts or a row count. */
  mayBeKey: boolean;
  /** The share of its values that are ids of points, and the larger of that and the share that are ids of sites. */
  pointShare: number;
  idShare: number;
}

/** The columns of origins and destinations, or `undefined` for a matrix. With `isChosen`, the user says that it is long. */
export function endsOf(sample: Sample, isChosen: boolean, context: CostContext): [number, number] | undefined {
  const { choices, warnings } = context;
  const hasIdsInHeader = [context.points, context.sites].some(
    (side) => side && side.ids.length > 1 && side.ids.every((id) => sample.names.includes(id)),
  );
  if (hasIdsInHeader && !isChosen) return undefined;
  const profiles = sample.names.map((_, column) => profileOf(sample, column, context));
  const byEvidence = (a: Profile, b: Profile): number =>
    Number(b.idShare > 0.5) - Number(a.idShare > 0.5) || Number(b.isText) - Number(a.isText);
  const named = (end: "point" | "site", choice: string | undefined): Profile | undefined =>
    choice === undefined
      ? profiles.filter(({ name, distinct }) => pairEnd(name) === end && distinct > 0).sort(byEvidence)[0]
      : profiles[findColumn(sample, choice, `--cost-${end}`)];
  const [from, to] = [named("point", choices.costPoint), named("site", choices.costSite)];
  if (from && to) {
    // A matrix may be headed "customer, Depot, Target" or "from, A, B, C, D", so the values must agree with the names.
    const isDirection = roleOf(to.name) === undefined && to.name.length > 1 && roleOf(from.name) === undefined;
    const namesIds = to.mayBeKey && (to.idShare === 1 || isDirection || /id$/i.test(to.name));
    const isLong = isChosen || from.repeats || to.isText || (namesIds && sample.names.some(namesCost));
    return isLong ? [from.column, to.column] : undefined;
  }
  const keys = profiles.filter((own) => own.mayBeKey && own !== from && own !== to).sort(byEvidence);
  const picked = keys.slice(0, (from ?? to) ? 1 : 2).sort((a, b) => a.column - b.column);
  const origin = from ?? picked.shift();
  const destination = to ?? picked.shift();
  if (!origin || !destination || !(isChosen || holdsPairs(sample, origin, destination, context))) return undefined;
  const ends = [origin, destination];
  const isSettled = (choices.costPoint ?? choices.costSite ?? choices.costRows) !== undefined;
  const isShownByIds =
    ends.some(({ idShare }) => idShare > 0.5) && ends.some((own) => own.isText || own.pointShare < 0.5);
  if (!isSettled && !isShownByIds) {
    warnings.push(
      `Each row was read as one pair, with the point in ${quote(origin.name)} and the site in ${quote(destination.name)}. ` +
        "Name those columns with --cost-point and --cost-site.",
    );
  }
  return [origin.column, destination.column];
}

function profileOf(sample: Sample, column: number, { points, sites }: CostContext): Profile {
  const { names, rows } = sample;
  const name = names[column];
  const cells = cellsOf(rows, column);
  const labels = [...new Set(cells.map(labelOf))].filter(Boolean);
  const [pointShare, siteShare] = [points, sites].map((side) => matchLabels(side, labels).count / (labels.length || 1));
  const idShare = Math.max(pointShare, siteShare);
  const isWord = (label: string): boolean =>
    !isNumeric(label) && !isMissing(label) && !/^(?:inf|infinity|∞)$/i.test(label);
  const isText = !holdsNumbers(sample, column) && 2 * labels.filter(isWord).length > labels.length;
  const isWhole = cells.every((cell) => /^\d+(?:\.0+)?$/.test(`${cell}`));
  const isRowCount = rows.length > 3 && names.length > 3 && isCounting(cells);
  const isAmount = namesCost(name) || hasName(name, NAMES.demand);
  const mayBeKey = isText || (!isAmount && !isRowCount && (isWhole || idShare === 1));
  return {
    column,
    name,
    distinct: labels.length,
    repeats: labels.length < rows.length,
    isText,
    mayBeKey,
    pointShare,
    idShare,
  };
}

/** Whether two columns that are not both named as the ends of a pair show by their values that they are. */
function holdsPairs({ names, rows }: Sample, first: Profile, second: Profile, context: CostContext): boolean {
  const { points, choices, warnings } = context;
  const ends = [first, second];
  const isNarrow = names.length === 3;
  const hasCostName = names.some(namesCost);
  // A matrix has at most one column of text, and no label in it repeats.
  if (first.isText && second.isText) {
    return isNarrow || hasCostName || ends.every(({ repeats, idShare }) => repeats || idShare > 0.5);
  }
  const pairs = new Set(rows.map(({ cells }) => `${cells[first.column]}\t${cells[second.column]}`)).size;
  if (pairs < rows.length || !ends.some(({ repeats }) => repeats)) return false;
  if (ends.some(({ column, repeats }) => column === 0 && !repeats) && second.idShare < 1) return false;
  if (ends.some(({ isText, repeats }) => isText && repeats)) return isNarrow || hasCostName;
  if (hasCostName && (isNarrow || ends.every(({ repeats, idShare }) => repeats || idShare === 1))) return true;
  if (!isNarrow || choices.costRows || !ends.every(({ repeats }) => repeats)) return false;
  // Three columns of numbers can be either. A matrix has one row for each point, and its first two columns make no grid.
  if (points) return points.ids.length !== rows.length;
  const density = pairs / (first.distinct * second.distinct);
  if (density === 1 && ends.every(({ distinct }) => distinct > 1)) return true;
  const hasFractions = rows.some(({ cells }) => cells.some((cell) => /[.,]\d*[1-9]/.test(`${cell}`)));
  if (density >= 0.5 || hasFractions || rows.length > 100) {
    warnings.push(
      "The three columns were read as three sites. Confirm that with --cost-rows, or if each row is one pair, " +
        "name its columns with --cost-point and --cost-site.",
    );
  }
  return false;
}
