/** `--require` names sites by id, and a request names them by index. */
import { distance } from "fastest-levenshtein";
import { keyOf, quote, quoteAll } from "../formats/read/words.js";
import { InputError } from "../shared/errors.js";
import { Instance } from "../shared/instance.js";
import { type BatchRequest, batchRequestSchema } from "../shared/schema/batch.js";
import type { Data } from "../shared/schema/data.js";
import type { Model } from "../shared/schema/model.js";
import { parseShape } from "../shared/validate/shape.js";

const HINTS_SHOWN = 5;
const SWEEP_KEY = "model.requiredSites";

/** The names that hold the one typed or are a slip away from it, nearest first. */
function nearMisses(typed: string, names: string[]): string[] {
  const key = keyOf(typed);
  const mostEdits = Math.max(1, Math.floor(key.length / 3));
  const scored = [...new Set(names)].map((name) => {
    const other = keyOf(name);
    const edits = distance(key, other);
    return { name, edits: key.length > 2 && other.includes(key) ? Math.min(edits, 0.5) : edits };
  });
  const near = scored.filter(({ edits }) => edits <= mostEdits).sort((a, b) => a.edits - b.edits);
  return near.filter(({ edits }) => edits < near[0].edits + 1).map(({ name }) => name);
}

function adviceFor(typed: string, names: string[], hasIds: boolean): string {
  if (!hasIds) return `The sites have no ids, so give an index from 0 to ${names.length - 1}.`;
  const parts = typed.split(",").map((part) => part.trim());
  if (parts.length > 1 && parts.every((part) => names.includes(part))) return "Repeat --require for each site.";
  const near = nearMisses(typed, names);
  if (near.length > 0) {
    const more = near.length > HINTS_SHOWN ? ", or another like them" : "";
    return `Did you mean ${near.slice(0, HINTS_SHOWN).map(quote).join(" or ")}${more}?`;
  }
  return `The ids are ${quoteAll(names)}. --id, or --site-id with --sites, chooses their column.`;
}

/** As in a result, a site with no id goes by its index. */
function sitesNamed(ids: string[], data: Data): number[] {
  const instance = new Instance(data);
  const own = Array.from({ length: instance.siteCount }, (_, site) => instance.siteId(site));
  const names = own.map((id, site) => String(id ?? site).normalize());
  const hasIds = own.some((id) => id !== null);
  return ids.map((id) => {
    const sites = [...names.keys()].filter((site) => names[site] === id.normalize());
    if (sites.length === 1) return sites[0];
    if (sites.length === 0) {
      throw new InputError(`--require: no site has the id ${quote(id)}. ${adviceFor(id, names, hasIds)}`);
    }
    const shown = `${sites.slice(0, HINTS_SHOWN).join(", ")}${sites.length > HINTS_SHOWN ? ", …" : ""}`;
    throw new InputError(
      `--require: ${sites.length} sites have the id ${quote(id)}, at the indexes ${shown}. Choose one with ` +
        "--required-sites INDEX, or tell them apart with more columns in --id or --site-id.",
    );
  });
}

function sitesIn(data: BatchRequest["data"], ids: string[]): number[] {
  if (typeof data === "object") return sitesNamed(ids, data);
  throw new InputError("--require cannot look up an id in a stored dataset. Give indexes with --required-sites.");
}

function joined(listed: Model["requiredSites"], named: number[]): number[] {
  return [...new Set([...(listed ?? []), ...named])];
}

/** Adds the sites with these ids to the required sites of every job of the request. */
export function requireSites(request: BatchRequest, ids: string[]): void {
  parseShape(batchRequestSchema, request);
  const { data, model, sweep, jobs } = request;
  if (jobs) {
    for (const job of jobs) {
      const { requiredSites } = { ...model, ...job.model };
      job.model = { ...job.model, requiredSites: joined(requiredSites, sitesIn(job.data ?? data, ids)) };
    }
    return;
  }
  const named = sitesIn(sweep?.data ? undefined : data, ids);
  const swept = sweep?.[SWEEP_KEY];
  if (sweep && Array.isArray(swept)) {
    // A value that is not a list is left for the check of the sweep to refuse.
    sweep[SWEEP_KEY] = swept.map((value) => (value === null || Array.isArray(value) ? joined(value, named) : value));
  } else request.model = { ...model, requiredSites: joined(model?.requiredSites, named) };
}
