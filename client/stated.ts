/** Uploads whose files state settings. */
import type { Dataset } from "../shared/schema/dataset.js";
import type { FileReport } from "../shared/schema/file.js";
import type { JobRequest } from "../shared/schema/job.js";

export interface UploadedDataset extends Dataset {
  /** Which columns were used. */
  file: FileReport;
  /** The settings that the files state, such as groups of sites. Pass the whole upload as `data` to use them. */
  request?: Omit<JobRequest, "data">;
}

/** A request whose `data` may be an upload. The settings that its files state then hold, unless the request sets them. */
export type WithUpload<Request extends Partial<JobRequest>> =
  Request | (Omit<Request, "data"> & { data: UploadedDataset });

export function withStated(request: WithUpload<Partial<JobRequest>>): Partial<JobRequest> {
  const { data } = request;
  if (typeof data !== "object" || !data || !("id" in data && "pointCount" in data)) return request as JobRequest;
  const over = <Fields extends object>(stated?: Fields, own?: Fields): Fields =>
    ({
      ...stated,
      ...Object.fromEntries(Object.entries(own ?? {}).filter(([, value]) => value !== undefined)),
    }) as Fields;
  const stated = data.request ?? {};
  return {
    ...over(stated, request),
    data: data.id,
    model: over(stated.model, request.model),
    solver: over(stated.solver, request.solver),
  };
}
