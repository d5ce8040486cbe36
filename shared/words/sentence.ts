/** The words that open every answer: what was asked, what was found, and what is proven. It runs in a browser too. */

import { Instance } from "../instance.js";
import { type ModelSettings, resolveModel } from "../schema/model.js";
import type { Center, Result, Terms } from "../schema/result.js";
import { GAP_TOLERANCE } from "../task.js";
import { COST_NAMES } from "./money.js";
import { inWords } from "./names.js";
import { counted, formatCeiling, formatGap, formatNumber, formatPercent, formatShare, roundedDown } from "./numbers.js";
import { STOPS, withinAskedGap } from "./proof.js";
import { rulesOf } from "./rules.js";
import { type Answer, distanceInWords, idleCenters, readingOf, servedCount, termsOf, wholeOf } from "./terms.js";

interface Question {
  model: ModelSettings;
  terms: Terms;
  /** Whether any site has a capacity of its own. */
  ownCapacities: boolean;
  /** How many sites must be open. */
  existing: number;
  /** How many centers serve nobody. */
  idle: number;
}

/** Such as "16 centers put 90% of Population within 300 km. It is proven that 15 cannot." Empty with no result. */
export function answerSentence(answer: Answer): string {
  const { result, data, model = resolveModel() } = answer;
  if (!result) return "";
  if (result.sentence) return result.sentence;
  const ownCapacities =
    readingOf(answer).used?.capacity !== undefined ||
    Boolean(data?.sites?.some((site) => !Array.isArray(site) && site.capacity !== undefined));
  const question = {
    model,
    terms: termsOf(answer),
    ownCapacities,
    existing: existingCount(answer),
    idle: idleCenters(answer).length,
  };
  const rules = rulesOf(answer);
  if (result.centers) {
    const asked = withinAskedGap(result);
    const found = finding(result, result.centers, question);
    return [found, rules && `The rules ${rules}.`, asked && `${asked}.`, proof(result, question)]
      .filter(Boolean)
      .join(" ");
  }
  const plan = noPlan(question);
  const wish = `${wishOf(question)}${loadLimits(question)}${rules && `, under rules that ${rules}`}`;
  return result.outcome === "infeasible"
    ? `It is proven that ${plan} ${wish}.`
    : `When ${STOPS[result.stoppedBy]}, ${plan} had been found that ${wish}. One may exist.`;
}

/** How many sites must be open, as far as the answer tells. */
function existingCount({ result, data, model }: Answer): number {
  if (result?.summary && result.centers) return result.centers.filter(({ required }) => required).length;
  if (!data) return new Set(model?.requiredSites).size;
  const instance = new Instance(data, model);
  let count = 0;
  for (let site = 0; site < instance.siteCount; site++) count += Number(instance.isRequired(site));
  return count;
}

function share(part: number): string {
  return formatShare(part).replace(".0%", "%");
}

function centerLimits({ maxCenters, minCenters }: ModelSettings): string {
  if (maxCenters === null) return minCenters ? ` with at least ${counted(minCenters, "center")}` : "";
  if (!minCenters) return ` with at most ${counted(maxCenters, "center")}`;
  return ` with ${minCenters === maxCenters ? "" : `${formatNumber(minCenters)} to `}${counted(maxCenters, "center")}`;
}

function withExisting(text: string, existing: number): string {
  return existing > 0 ? `${text} (${formatNumber(existing)} existing)` : text;
}

/** A proof holds only among the plans that keep the existing sites. */
function noPlan({ model, existing }: Question): string {
  const limits = centerLimits(model);
  if (limits) return withExisting(`no plan${limits}`, existing);
  return existing > 0 ? `no plan with the ${counted(existing, "existing site")}` : "no plan";
}

/** It says what a capacity counts, because that is easily mistaken. */
function loadLimits({ model: { capacity, minLoad }, terms: { demand }, ownCapacities }: Question): string {
  if (ownCapacities) return `, with each site's capacity counting ${demand ?? "points"}`;
  if (capacity === null && !minLoad) return "";
  const most = capacity ?? minLoad ?? 0;
  const from = minLoad === capacity ? "exactly " : `${formatNumber(minLoad)} to `;
  const range = capacity === null ? "at least " : minLoad ? from : "at most ";
  return `, with ${demand ? `${demand} of ${range}${formatNumber(most)}` : range + counted(most, "point")} at each center`;
}

/** What any plan must do, for an answer that has none. */
function wishOf({ model: { maxOutliers, minCoverage, maxDistance }, terms }: Question): string {
  const wishes = [
    minCoverage && maxOutliers !== 0 && `${formatPercent(minCoverage)} of ${wholeOf(terms)}`,
    maxOutliers !== null && (maxOutliers === 0 ? "every point" : `all but ${counted(maxOutliers, "point")}`),
  ];
  const whom = wishes.filter(Boolean).join(" and ");
  if (!whom) return "meets the settings";
  return maxDistance === null ? `serves ${whom}` : `puts ${whom} within ${distanceInWords(maxDistance, terms)}`;
}

function whoIsServed({ assignment, summary }: Result, served: number, { model, terms }: Question): string {
  const part = summary?.servedShare ?? null;
  const total = assignment?.length ?? (model.maxOutliers === 0 ? served : null);
  const points = total === null ? counted(served, "point") : `${formatNumber(served)} of ${counted(total, "point")}`;
  if (served === total) return served === 1 ? "the one point" : `all ${counted(served, "point")}`;
  if (part === null) return points;
  if (!terms.weight) return `${points} (${share(part)})`;
  return `${share(part)} of ${wholeOf(terms)}${model.maxOutliers ? ` (${points})` : ""}`;
}

function finding(result: Result, centers: Center[], question: Question): string {
  const { model, terms } = question;
  if (centers.length === 0) return "No center opens, and no point is served.";
  const { meanDistance = null, maxDistance: greatest = null } = result.summary ?? {};
  const marks = (["existing", "idle"] as const).filter((mark) => question[mark] > 0);
  const among = marks.map((mark) => `${formatNumber(question[mark])} ${mark}`).join(", ");
  const who = `${counted(centers.length, "center")}${among && ` (${among})`}`;
  const ending = centers.length === 1 ? "s" : "";
  const served = servedCount(result);
  if (served === 0) return `${who} serve${ending} no point.`;
  const whom = whoIsServed(result, served, question);
  const reach = model.goal === "radius" ? greatest : model.maxDistance;
  const deed =
    reach === null ? `serve${ending} ${whom}` : `put${ending} ${whom} within ${distanceInWords(reach, terms)}`;
  const mean =
    (model.goal ?? "cost") === "cost" && meanDistance !== null
      ? `, at ${distanceInWords(meanDistance, terms)} on average${terms.weight ? ` by ${terms.weight}` : ""}`
      : "";
  const price =
    (model.goal ?? "cost") === "cost" && terms.costKinds ? ` for a cost of ${formatNumber(result.objective)}` : "";
  return `${who} ${deed}${price}${mean}${loadLimits(question)}.`;
}

/** What the cost counts, besides the distances that go without saying. */
function pricesOf({ cost }: Result, { model, terms }: Question): string[] {
  const kinds = terms.costKinds?.map((kind) => COST_NAMES[kind].toLowerCase());
  if (!kinds) {
    const prices = [
      (model.openingCost > 0 || cost?.opening) && "opening costs",
      model.outlierPenalty && model.maxOutliers !== 0 && "penalties",
    ];
    return prices.filter((price) => typeof price === "string");
  }
  const tariff = [
    model.rate !== undefined && `a rate of ${formatNumber(model.rate)}`,
    model.minCharge && `a minimum charge of ${formatNumber(model.minCharge)}`,
  ].filter(Boolean);
  return tariff.length > 0 ? [...kinds.slice(1), `transport at ${tariff.join(" with ")}`] : kinds;
}

function proof(result: Result, question: Question): string {
  const { bound, gap, summary } = result;
  if (bound === null || gap === null) return "No bound is proven, so a much better plan may exist.";
  const { model, terms } = question;
  if (model.goal === "centers") return proofOfCenters(result, bound, question);
  const isClosed = gap <= GAP_TOLERANCE;
  const none = `It is proven that ${noPlan(question)}`;
  if (model.goal === "coverage") {
    if (result.objective === 0) return "No plan can serve more.";
    const most = summary?.totalWeight ? formatCeiling(1 - bound / summary.totalWeight) : null;
    if (isClosed) return `${none} serves more.`;
    return most && most !== "100%" ? `${none} serves more than ${most}.` : "A plan that serves more may exist.";
  }
  const asked = demandsMet(result, question);
  const rival = `${none}${asked && ` that serves ${asked}`}`;
  if (model.goal === "radius") {
    if (isClosed) return `${rival} has a shorter worst trip.`;
    if (bound === 0) return "A plan with a shorter worst trip may exist.";
    return `${rival} has a worst trip below ${distanceInWords(roundedDown(bound), terms)}.`;
  }
  const prices = pricesOf(result, question);
  const counting = prices.length > 0 ? `, counting ${inWords(prices)}` : "";
  if (isClosed) return `${rival} costs less${counting}.`;
  if (bound === 0) return "No useful bound is proven, so a much better plan may exist.";
  const margin = formatGap(gap).replace("<", "");
  return `${rival} saves more than ${margin} of the cost${counting}.`;
}

/** What a rival plan must serve, where that is not what this one is said to serve. */
function demandsMet(result: Result, { model: { minCoverage, maxOutliers } }: Question): string {
  if (maxOutliers === 0) return "";
  const { summary, assignment } = result;
  const served = servedCount(result);
  const demands = [
    minCoverage && formatPercent(minCoverage) !== share(summary?.servedShare ?? 0) && formatPercent(minCoverage),
    maxOutliers && (assignment?.length ?? 0) - served !== maxOutliers && `all but ${counted(maxOutliers, "point")}`,
  ];
  return demands.filter(Boolean).join(" and ");
}

function proofOfCenters(result: Result, bound: number, question: Question): string {
  const centers = result.centers ?? [];
  const allowed = Math.max(question.model.minCenters ?? 0, question.existing);
  if (centers.length <= allowed) return "The settings allow no fewer.";
  const needed = Math.ceil(bound * (1 - GAP_TOLERANCE));
  if (needed <= Math.max(allowed, 1)) return centers.length === 1 ? "No plan has fewer." : "Fewer may be enough.";
  const asked = demandsMet(result, question);
  const cannot = `It is proven that ${withExisting(formatNumber(needed - 1), question.existing)} cannot${asked && ` serve ${asked}`}`;
  return needed >= centers.length ? `${cannot}.` : `${cannot}, but ${formatNumber(needed)} may be enough.`;
}
