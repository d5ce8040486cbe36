import * as z from "zod";
import { resultsCsvHeader, resultsCsvLine } from "../../formats/write/index.js";
import {
  type Batch,
  batchRequestSchema,
  batchSchema,
  batchStatusSchema,
  type ResultRow,
  resultRowSchema,
} from "../../shared/schema/batch.js";
import { labelSchema } from "../../shared/schema/job.js";
import { type Page, pageSchema } from "../../shared/schema/page.js";
import type { PageQuery } from "../../shared/store/types.js";
import { planBatch } from "../../shared/validate/index.js";
import { fileHeaders } from "../download.js";
import { found, HttpError } from "../problem.js";
import type { Resource } from "../resource.js";
import { type Call, type Route, route } from "../route.js";
import { end, openStream, write } from "../streams/hold.js";
import { send, sendJson, sendRead } from "../streams/send.js";
import { loadBatchReport } from "./batch-report.js";
import { commonRoutes, pageQuery, searchQuery, withDefaultLimit } from "./common.js";
import { readRows, SORT_FIELDS, sortedRows } from "./sorted-rows.js";

const CSV_PAGE_ROWS = 500;

const batches: Resource<Batch> = {
  kind: "batch",
  title: "Batch",
  path: "/v1/batches",
  requestSchema: batchRequestSchema,
  schema: batchSchema,
  store: async ({ store, owner }, submission, context, idempotency) =>
    store.submitBatch(owner, await planBatch(submission, context), submission, idempotency),
  get: ({ store, owner, id }) => store.getBatch(owner, id),
  watch: ({ store, owner }, id, signal) => store.watchBatch(owner, id, { signal }),
  progressOf: (batch) => batch,
  cancel: ({ store, owner, id }) => store.cancelBatch(owner, id),
  delete: ({ store, owner, id }) => store.deleteBatch(owner, id),
};

/** Streams the rows a page at a time. A failure cuts the connection, so that a partial file never looks complete. */
async function streamCsv(call: Call, batch: Batch, signal: AbortSignal): Promise<void> {
  const { res, quota } = call;
  const read = (cursor?: string): Promise<Page<ResultRow>> => readRows(call, { limit: CSV_PAGE_ROWS, cursor });
  let page = await read();
  const paramKeys = Object.keys(page.items[0]?.params ?? {});
  let header = resultsCsvHeader(paramKeys);
  while (true) {
    const lines = Buffer.from(header + page.items.map((row) => resultsCsvLine(row, paramKeys)).join(""));
    quota.bytes.take(lines.length);
    if (header) res.set(fileHeaders(batch, "csv"));
    header = "";
    await write(call, lines, signal).finally(() => quota.bytes.release(lines.length));
    if (signal.aborted) return void res.destroy();
    if (page.next === null) break;
    page = await read(page.next);
  }
  end(call);
}

/** For a gateway that limits an answer's size. Only the first page has the header line, so the pages join into the file. */
async function sendCsvPage(call: Call, batch: Batch, paging: PageQuery): Promise<void> {
  const { items, next } = await readRows(call, paging);
  const paramKeys = Object.keys(items[0]?.params ?? {});
  const lines = items.map((row) => resultsCsvLine(row, paramKeys));
  const headers = fileHeaders(batch, "csv");
  if (next) headers.Link = `<?format=csv&limit=${paging.limit}&cursor=${encodeURIComponent(next)}>; rel="next"`;
  send(call, [Buffer.from((paging.cursor ? "" : resultsCsvHeader(paramKeys)) + lines.join(""))], { headers });
}

export const batchRoutes: Route[] = [
  ...commonRoutes(batches),
  route({
    method: "get",
    path: "/v1/batches",
    name: "listBatches",
    summary: "List batches",
    query: pageQuery.extend({
      status: batchStatusSchema.optional(),
      label: labelSchema.optional(),
      search: searchQuery,
    }),
    responses: { 200: ["Newest first", pageSchema(batchSchema)] },
    async handle(call): Promise<void> {
      const { store, owner, query } = call;
      await sendRead(call, () => store.listBatches(owner, withDefaultLimit(query)));
    },
  }),
  route({
    method: "get",
    path: "/v1/batches/{id}/results",
    name: "listResults",
    summary: "Get a row for each job of a batch",
    query: pageQuery.extend({
      format: z
        .enum(["json", "csv", "html"])
        .optional()
        .describe(
          "csv streams every row, or with `limit` gives a page and a Link header to the next. html is a report",
        ),
      sort: z.string().max(100).optional().describe(`For json: ${SORT_FIELDS}. A minus before it sorts downwards`),
    }),
    responses: {
      200: [
        "Rows in index order, unless sorted",
        { "application/json": pageSchema(resultRowSchema), "text/csv": z.string(), "text/html": z.string() },
      ],
    },
    async handle(call): Promise<void> {
      const { store, offloader, owner, id } = call;
      const { format, sort, ...paging } = call.query;
      if (format === undefined || format === "json") {
        const query = withDefaultLimit(paging);
        return sendJson(call, await (sort === undefined ? readRows(call, query) : sortedRows(call, sort, query)));
      }
      if (sort !== undefined) throw new HttpError(422, `Only json can be sorted. Leave out sort for ${format}.`);
      const isPaged = Object.keys(paging).length > 0;
      const batch = found(await store.getBatch(owner, id), "batch");
      if (format === "html") {
        if (isPaged) throw new HttpError(422, "A report has no pages, so leave out limit and cursor.");
        const report = await offloader.export(() => loadBatchReport(call, batch));
        send(call, report, { headers: fileHeaders(batch, format) });
      } else if (isPaged) await sendCsvPage(call, batch, withDefaultLimit(paging));
      else await streamCsv(call, batch, openStream(call).signal);
    },
  }),
  route({
    method: "post",
    path: "/v1/batches/{id}/retry",
    name: "retryBatch",
    summary: "Run a batch's failed jobs again",
    responses: { 200: ["The batch", batchSchema] },
    async handle({ store, owner, id, res }): Promise<void> {
      res.json(found(await store.retryBatch(owner, id), "batch"));
    },
  }),
];
