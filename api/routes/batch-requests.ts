import * as z from "zod";
import { readBatchSchema } from "../../shared/schema/read-batch.js";
import { withBody } from "../body/read.js";
import { type Route, route } from "../route.js";
import { JSON_HEADERS, send } from "../streams/send.js";
import { binary, otherParts, uploadQuery } from "./datasets.js";

const batchUploadQuery = uploadQuery.extend({
  groupBy: z.string().max(10_000).optional().describe("The columns whose values divide each file into problems"),
});

export const batchRequestRoute: Route = route({
  method: "post",
  path: "/v1/batch-requests",
  name: "readBatch",
  summary: "Read files, or the groups of a table, as the request of a batch",
  query: batchUploadQuery,
  body: {
    "application/octet-stream": binary,
    "multipart/form-data": z.object({ file: z.array(binary), ...otherParts.shape }),
  },
  responses: { 200: ["Nothing is stored. Add a model to request, and submit it to /v1/batches", readBatchSchema] },
  handle: (call): Promise<void> =>
    withBody(call, async (chunks) => {
      const contentType = call.req.get("content-type") ?? "";
      const { pieces } = await call.offloader.run({ kind: "problems", contentType, query: call.query }, chunks);
      send(call, pieces, { headers: JSON_HEADERS });
    }),
});
