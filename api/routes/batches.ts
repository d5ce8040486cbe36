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
import { nextLink, streamParts } from "../streams/parts.js";
import { send, sendJson, sendRead } from "../streams/send.js";
import { loadBatchReport } from "./batch-report.js";
import { commonRoutes, listQuery, pageQuery, searchQuery, withDefaultLimit } from "./common.js";
import { solutionsRoute } from "./solutions.js";
import { readRows, SORT_FIELDS, sortedRows } from "./sorted-rows.js";

const CSV_PAGE_ROWS = 500;

const batches: Resource<Batch> = {
  kind: "batch",
  title: "Batch",
  path: "/v1/batches",
  requestSchema: batchRequestSchema,
  ifTooLarge: "Store the jobs' data with POST /v1/datasets and give its ids, or submit several batches.",
  schema: batchSchema,
  store: async ({ store, owner }, submission, context, idempotency) =>
    store.submitBatch(owner, await planBatch(submission, context), submission, idempotency),
  get: ({ store, owner, id }) => store.getBatch(owner, id),
  watch: ({ store, owner }, id, signal) => store.watchBatch(owner, id, { signal }),
  progressOf: (batch) => batch,
  cancel: ({ store, owner, id }) => store.cancelBatch(owner, id),
  delete: ({ store, owner, id }) => store.deleteBatch(owner, id),
};

/** A row's metadata is one cell of JSON, after the swept keys. Every row has the field, or none. */
function csvOf({ items }: Page<ResultRow>, hasHeader: boolean): Buffer[] {
  const rows = items.map((row) =>
    row.metadata === undefined ? row : { ...row, params: { ...row.params, metadata: row.metadata } },
  );
  const keys = Object.keys(rows[0]?.params ?? {});
  return [
    Buffer.from((hasHeader ? resultsCsvHeader(keys) : "") + rows.map((row) => resultsCsvLine(row, keys)).join("")),
  ];
}

async function* csvParts(call: Call): AsyncGenerator<Buffer[]> {
  let cursor: string | undefined;
  do {
    const page = await readRows(call, { limit: CSV_PAGE_ROWS, cursor });
    yield csvOf(page, !cursor);
    cursor = page.next ?? undefined;
  } while (cursor);
}

/** For a gateway that limits an answer's size. Only the first page has the header line, so the pages join into the file. */
async function sendCsvPage(call: Call, batch: Batch, paging: PageQuery): Promise<void> {
  const page = await readRows(call, paging);
  send(call, csvOf(page, !paging.cursor), { headers: { ...fileHeaders(batch, "csv"), ...nextLink(call, page.next) } });
}

export const batchRoutes: Route[] = [
  ...commonRoutes(batches),
  route({
    method: "get",
    path: "/v1/batches",
    name: "listBatches",
    summary: "List batches",
    query: listQuery.extend({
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
      else await streamParts(call, fileHeaders(batch, "csv"), csvParts(call));
    },
  }),
  solutionsRoute,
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
