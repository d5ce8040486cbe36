/** What routing engines say about a reply and about each pair. A status that is not known is never read as a cost. */
import { InputError } from "../../../shared/errors.js";
import { toCell } from "../grid.js";
import { isObject, type JsonObject } from "../json-object.js";
import { count } from "../words.js";
import type { CostContext } from "./labels.js";

const LONGEST_MESSAGE = 300;
const SUCCESS = /^(?:ok|success|finished|completed|done|0|200)$/i;
const PENDING = /^(?:waiting|processing|accepted|in_?progress|pending)$/i;

/** Why a pair has no cost. `null` is the plain answer that there is no route, which needs no warning. */
type Gap = string | null;

const OFF_ROAD = "a place was not found on the road network";
const VIOLATION = "the route breaks a restriction";
const HERE_CODES = new Map<unknown, Gap>([
  [1, null],
  [2, OFF_ROAD],
  [3, VIOLATION],
  [4, "a place is outside the region of the request"],
  [5, VIOLATION],
]);
const GOOGLE_STATUSES = new Map<unknown, Gap>([
  ["ZERO_RESULTS", null],
  ["ROUTE_NOT_FOUND", null],
  ["NOT_FOUND", "an address was not found"],
  ["MAX_ROUTE_LENGTH_EXCEEDED", "the route is too long for the engine"],
]);

/** An engine's own words, which are longer than a cell's. */
function quoteMessage(...parts: unknown[]): string {
  const texts = parts.filter((part) => (typeof part === "string" && part !== "") || typeof part === "number");
  const text = [...new Set(texts)].join(": ").replace(/[\p{Cc}\u202a-\u202e\u2066-\u2069]/gu, " ");
  return `"${text.slice(0, LONGEST_MESSAGE).replaceAll('"', "'")}${text.length > LONGEST_MESSAGE ? "…" : ""}"`;
}

function stateOf({ code, status }: JsonObject): string | undefined {
  const state = [code, status].find((own) => typeof own === "string" || typeof own === "number");
  return state === undefined || SUCCESS.test(`${state}`) ? undefined : `${state}`;
}

function failureOf(reply: JsonObject): string | undefined {
  const { error, error_message, error_description, message, title, cause, action } = reply;
  if (isObject(error) && (error.message ?? error.code) !== undefined)
    return quoteMessage(error.status ?? error.code, error.message);
  if (typeof error === "string" && error !== "") return quoteMessage(error, error_description ?? message);
  // Beside a list, a message or a status may only describe it.
  if (Object.entries(reply).some(([key, own]) => Array.isArray(own) && own.length > 0 && key !== "hints"))
    return undefined;
  const state = stateOf(reply);
  const isBareMessage =
    typeof message === "string" && Object.keys(reply).every((key) => /^(?:message|hints)$/.test(key));
  return state || isBareMessage ? quoteMessage(state, error_message, message, title, cause, action) : undefined;
}

/** Google streams its elements, and closes the list with an error if the request fails, even half way. */
export function refuseFailedReply(reply: unknown): void {
  const isClosing = (entry: unknown): boolean => isObject(entry) && isObject(entry.error);
  const holder = Array.isArray(reply) ? reply.find(isClosing) : reply;
  const failure = isObject(holder) && failureOf(holder);
  if (!failure) return;
  const what = PENDING.test(`${holder.status}`)
    ? "It says that a routing engine has not finished"
    : "It is an error from a routing engine";
  throw new InputError(`${what}: ${failure}. Give the reply to a request that succeeded.`);
}

function doubt(said: string, { choices, notes, warnings }: CostContext): void {
  if (choices.costValues) notes.push(said);
  else warnings.push(`${said} Mend the request, or confirm the costs by setting --cost-values to distances.`);
}

/** What an engine says beside its costs. */
export function doubtReply(reply: JsonObject, context: CostContext): void {
  const { fallback_speed_cells: estimates, message, error_message } = reply;
  const state = stateOf(reply);
  if (state)
    doubt(`The reply's status is ${quoteMessage(state, error_message, message)}, which is not known.`, context);
  const hints = [reply.hints, Object(reply.solution).hints].find(Array.isArray) ?? [];
  if (hints.length > 0) doubt(`The engine says ${quoteMessage(...hints.map((hint) => hint?.message))}.`, context);
  if (Array.isArray(estimates) && estimates.length > 0) {
    doubt(
      `The engine found no route for ${count(estimates.length, "pair")}, and gave a straight line's cost.`,
      context,
    );
  }
}

/** Whether a cell is one of Google's words for an element, as scripts copy them into a table. */
export function isStatusWord(cell: unknown): boolean {
  return cell === "OK" || cell === "ROUTE_EXISTS" || GOOGLE_STATUSES.has(cell);
}

export function pairName(row: number, column: number): string {
  return `source ${row + 1} and target ${column + 1}`;
}

/** Tells for each pair whether the engine gave it a usable route, and keeps count of the doubtful ones. */
export class PairStatuses {
  private readonly gaps = new Map<string, { total: number; first: string }>();

  constructor(private readonly nameOf: (row: number, column: number) => string = pairName) {}

  /** HERE lists a code for each pair. */
  hasRouteByCode(code: unknown, row: number, column: number): boolean {
    return code === 0 || this.lacks(HERE_CODES.get(code), quoteMessage(`code ${toCell(code)}`), row, column);
  }

  /** Google gives each element a status, which is a word or a code with a message, and perhaps a condition. */
  hasRoute(element: unknown, row: number, column: number): element is JsonObject {
    if (element === undefined) return this.lacks("the reply leaves the pair out", "no element", row, column);
    if (!isObject(element)) return false;
    const { status, condition = "ROUTE_EXISTS" } = element;
    if (isObject(status) && status.code) {
      return this.lacks(undefined, quoteMessage(`code ${toCell(status.code)}`, status.message), row, column);
    }
    const word = typeof status === "string" && status !== "OK" ? status : condition;
    return word === "ROUTE_EXISTS" || this.lacks(GOOGLE_STATUSES.get(word), quoteMessage(word), row, column);
  }

  private lacks(gap: Gap | undefined, status: string, row: number, column: number): false {
    if (gap === null) return false;
    if (gap === undefined) {
      throw new InputError(
        `The routing engine gave no cost for ${this.nameOf(row, column)}, but ${status}. Request that pair again.`,
      );
    }
    const own = this.gaps.get(gap) ?? { total: 0, first: `${this.nameOf(row, column)} (${status})` };
    own.total++;
    this.gaps.set(gap, own);
    return false;
  }

  report(context: CostContext): void {
    for (const [gap, { total, first }] of this.gaps) {
      doubt(`Forbidden, as ${gap}: ${count(total, "pair")}, such as ${first}.`, context);
    }
  }
}
