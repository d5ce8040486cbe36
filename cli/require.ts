/** `--require` names sites by id, and a request names them by index. */
import { PlaceNames } from "../formats/read/rules/names.js";
import { quote } from "../formats/read/words.js";
import { InputError } from "../shared/errors.js";
import { type BatchRequest, batchRequestSchema } from "../shared/schema/batch.js";
import type { Data } from "../shared/schema/data.js";
import type { Model } from "../shared/schema/model.js";
import { parseShape } from "../shared/validate/shape.js";

const SWEEP_KEY = "model.requiredSites";

function sitesNamed(ids: string[], data: Data): number[] {
  const sites = new PlaceNames(data, "site");
  return ids.map((id) => {
    const parts = id.split(",").map((part) => part.trim());
    if (!sites.has(id) && parts.every((part) => sites.has(part))) {
      throw new InputError(`--require: no site has the id ${quote(id)}. Repeat --require for each site.`);
    }
    return sites.find(id, "--require");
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
