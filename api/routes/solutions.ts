/** `GET /v1/batches/{id}/solutions`. */
import * as z from "zod";
import type { SolvedJob } from "../../formats/write/solutions-csv.js";
import { byteLength } from "../../shared/frames.js";
import { jobSolutionSchema } from "../../shared/schema/batch.js";
import { BlobLostError, type EndedJob, RESULT_LOST } from "../../shared/store/index.js";
import { fileHeaders, NDJSON_TYPE } from "../download.js";
import type { LoadedExport } from "../offload/offloader.js";
import { found, HttpError } from "../problem.js";
import { type Call, type Route, route } from "../route.js";
import { nextLink, streamParts } from "../streams/parts.js";
import { send } from "../streams/send.js";
import { pageQuery, withDefaultLimit } from "./common.js";
import { findValidJob } from "./valid-job.js";

/** A page ends with the part that takes it past this size, so that it usually fits the 6 MB of a function's answer. */
const PAGE_BYTES = 2 ** 21;
/** The jobs of one task of CSV have this many points, unless one job has more. */
const POINTS_A_TASK = 5_000;

/** Writes the first of these jobs and any number of the next, and says how many it wrote. */
type Writer = (jobs: EndedJob[]) => Promise<{ pieces: Buffer[]; count: number }>;

interface Format {
  header: Buffer[];
  write: Writer;
}

interface Part {
  pieces: Buffer[];
  /** The index to go on from. It is absent at the batch's end. */
  next?: number;
}

const NDJSON: Format = {
  header: [],
  write: async (jobs: EndedJob[]): ReturnType<Writer> => ({
    pieces: [Buffer.from(jobs.map(({ solution }) => `${JSON.stringify(solution)}\n`).join(""))],
    count: jobs.length,
  }),
};

function hasRows({ solution: { result, error } }: EndedJob): boolean {
  // A table has no place for an error, and must not look complete without these rows.
  if (error?.code === RESULT_LOST) throw new BlobLostError(error.message);
  return Boolean(result?.assignment);
}

/** The leading jobs that make one task, with their data. `count` includes the jobs among them that have no rows. */
async function loadSolved(
  { store, owner }: Call,
  jobs: EndedJob[],
): Promise<{ solved: SolvedJob[]; data: Buffer[]; count: number }> {
  let points = 0;
  const wanted = jobs.filter(hasRows).filter(({ solution }) => {
    const isWithin = points < POINTS_A_TASK;
    points += solution.result?.assignment?.length ?? 0;
    return isWithin;
  });
  const ids = [...new Set(wanted.map(({ spec }) => spec.datasetId))];
  const data = ids.length > 0 ? found(await store.getLeadingDataJson(owner, ids), "batch") : [];
  const solved: SolvedJob[] = [];
  for (const [count, job] of jobs.entries()) {
    if (!hasRows(job)) continue;
    const dataset = ids.indexOf(job.spec.datasetId);
    if (solved.length === wanted.length || dataset >= data.length) return { solved, data, count };
    solved.push({ ...job.solution, model: job.spec.model, dataset });
  }
  return { solved, data, count: jobs.length };
}

function asJsonList(items: Buffer[]): Buffer[] {
  const entries = items.flatMap((item, at) => (at > 0 ? [Buffer.from(","), item] : [item]));
  return [Buffer.from("["), ...entries, Buffer.from("]")];
}

/** The columns follow from the request alone, so they are the same on every page and while the batch runs. */
async function csvFormat(call: Call, keepColumns: boolean | undefined): Promise<Format> {
  const { store, offloader, quota, gone, owner, id } = call;
  const paramKeys = Object.keys(found(await store.getRow(owner, id, 0), "batch").params);
  const first = keepColumns === false ? undefined : await quota.read(gone, () => findValidJob(call));
  const loadFirst = async (): Promise<LoadedExport> => ({
    task: { kind: "solutionColumns", paramKeys, keepColumns },
    pieces: asJsonList(first ? [found(await store.getJobDataJson(owner, first), "batch")] : []),
  });
  const [header, json] = await offloader.export(loadFirst);
  const columns = JSON.parse(json.toString());
  return {
    header: [header],
    async write(jobs: EndedJob[]): ReturnType<Writer> {
      let count = 0;
      const pieces = await offloader.export(async () => {
        const loaded = await loadSolved(call, jobs);
        count = loaded.count;
        return { task: { kind: "solutionRows", columns, jobs: loaded.solved }, pieces: asJsonList(loaded.data) };
      });
      return { pieces, count };
    },
  };
}

/** Each read and each task takes a turn of its own, so a long download keeps nobody else waiting. */
async function* partsOf(call: Call, format: Format, start: number, limit?: number): AsyncGenerator<Part> {
  const { store, quota, gone, owner, id } = call;
  let header = start === 0 ? format.header : [];
  let from: number | undefined = start;
  let left = limit;
  while (from !== undefined && left !== 0) {
    const query: { from: number; limit?: number } = { from, limit: left };
    const { items, next } = found(await quota.read(gone, () => store.readEnded(owner, id, query)), "batch");
    if (left !== undefined) left -= items.length;
    do {
      const { pieces, count } = await format.write(items);
      items.splice(0, count);
      yield { pieces: [...header, ...pieces], next: items[0]?.solution.index ?? next };
      header = [];
    } while (items.length > 0);
    from = next;
  }
}

async function* piecesOf(parts: AsyncIterable<Part>): AsyncGenerator<Buffer[]> {
  for await (const { pieces } of parts) yield pieces;
}

async function pageOf(parts: AsyncIterable<Part>): Promise<Part> {
  const page: Part = { pieces: [] };
  for await (const { pieces, next } of parts) {
    page.pieces.push(...pieces);
    page.next = next;
    if (byteLength(page.pieces) >= PAGE_BYTES) break;
  }
  return page;
}

export const solutionsRoute: Route = route({
  method: "get",
  path: "/v1/batches/{id}/solutions",
  name: "listSolutions",
  summary: "Get the whole result of every ended job of a batch",
  query: z.strictObject({
    format: z.enum(["ndjson", "csv"]).optional().describe("Default ndjson"),
    keepColumns: z
      .stringbool()
      .optional()
      .describe("Whether csv carries the input's columns. Default: if the data of the first valid job holds them"),
    limit: pageQuery.shape.limit.describe("Gives a page of at most this many jobs, and a Link header to the next"),
    cursor: z
      .string()
      .regex(/^\d{1,9}$/, "must be the index of a job")
      .optional()
      .describe("Gives a page that starts at this index"),
  }),
  responses: {
    200: [
      "In index order, and streamed unless it is a page. ndjson has a line for each job, and csv a row for each point",
      { [NDJSON_TYPE]: jobSolutionSchema, "text/csv": z.string() },
    ],
  },
  async handle(call): Promise<void> {
    const { store, owner, id } = call;
    const { format = "ndjson", keepColumns, ...paging } = call.query;
    if (format !== "csv" && keepColumns !== undefined) throw new HttpError(422, "keepColumns is only for format=csv.");
    const { label } = found(await store.getBatch(owner, id), "batch");
    const headers = fileHeaders({ id, label: `${label ?? id} solutions` }, format);
    const writer = format === "csv" ? await csvFormat(call, keepColumns) : NDJSON;
    if (Object.keys(paging).length === 0) return streamParts(call, headers, piecesOf(partsOf(call, writer, 0)));
    const { cursor = 0, limit } = withDefaultLimit(paging);
    const { pieces, next } = await pageOf(partsOf(call, writer, Number(cursor), limit));
    send(call, pieces, { headers: { ...headers, ...nextLink(call, next?.toString() ?? null) } });
  },
});
