/** Lists. A cursor is a position and not an offset, so paging neither skips nor repeats while work comes and goes. */
import pLimit from "p-limit";
import { InputError } from "../errors.js";
import type { Batch, ResultRow } from "../schema/batch.js";
import type { Dataset } from "../schema/dataset.js";
import type { Job } from "../schema/job.js";
import type { Page } from "../schema/page.js";
import type { Backend } from "./backend.js";
import { type Info, toDataset } from "./datasets.js";
import { unlessLost } from "./errors.js";
import { parseId } from "./ids.js";
import type { StoredSpec } from "./sweeps.js";
import type { JobQuery, ListQuery, PageQuery, Period } from "./types.js";
import { type BatchView, isoTime, type JobView, loadBlobs, loadSpec, toBatch, toJob, toRow } from "./views.js";

export const BLOBS_AT_ONCE = 16;

interface Position {
  sequence: number;
  index: number;
}

function parseCursor(cursor: string): Position {
  const [, sequence, index] = /^(\d{1,14})-(\d{1,9})$/.exec(cursor) ?? [];
  if (!sequence) throw new InputError('The cursor is not valid. Use the "next" of an earlier page.');
  return { sequence: Number(sequence), index: Number(index) };
}

/** A search as lua/lib/labels.lua takes it. */
function searchOf(text: string): { words: string[]; lower: Record<string, string> } | undefined {
  // By way of the capital, so that the two small forms of a Greek sigma become one.
  const small = (letter: string): string => {
    const capital = letter.toUpperCase();
    return capital.length === letter.length ? capital.toLowerCase() : letter;
  };
  const letters = [...text];
  const words = letters.map(small).join("").match(/\S+/g);
  const forms = letters.flatMap((letter) =>
    [letter, letter.toLowerCase(), letter.toUpperCase()].map((form) => [form, small(letter)]),
  );
  return words ? { words, lower: Object.fromEntries(forms) } : undefined;
}

/**
 * Calls the script until the page is full, as each call does bounded work. One extra item shows that a next page
 * exists.
 */
async function collect<View extends Position>(
  backend: Backend,
  script: string,
  scope: object,
  { limit, cursor, status, label, search = "", createdAfter, createdBefore }: ListQuery,
): Promise<Page<View> | null> {
  const filter = {
    ...scope,
    status,
    label: JSON.stringify(label),
    search: searchOf(search),
    createdAfter,
    createdBefore,
  };
  const found: View[] = [];
  let from = cursor ? parseCursor(cursor) : undefined;
  do {
    const args = { ...filter, from, limit: limit + 1 - found.length };
    const { items = [], next, refused } = await backend.run<{ items?: View[]; next?: Position }>(script, args);
    if (refused) return null;
    found.push(...items);
    from = next;
  } while (from && found.length <= limit);
  const extra = found.at(limit);
  return { items: found.slice(0, limit), next: extra ? `${extra.sequence}-${extra.index ?? 0}` : null };
}

/** `null` if `batchId` names no batch of this owner. */
async function listViews<Item>(
  backend: Backend,
  scope: { owner: string; withoutCenters?: boolean },
  query: JobQuery,
  shape: (view: JobView, spec: StoredSpec) => Item,
): Promise<Page<Item> | null> {
  const batch = query.batchId === undefined ? {} : parseId("batch", query.batchId);
  const args = batch && { ...batch, ...scope, lone: query.lone };
  const page = args && (await collect<JobView & Position>(backend, "list-jobs", args, query));
  if (!page) return null;
  // One lost blob must not keep an owner from seeing and deleting its work.
  const views = await pLimit(BLOBS_AT_ONCE).map(
    page.items,
    async (view) => (await loadBlobs(backend, view).catch(unlessLost)) ?? view,
  );
  const items: Item[] = [];
  for (const view of views) {
    const spec = await loadSpec(backend, view);
    if (spec) items.push(shape(view, spec));
  }
  return { items, next: page.next };
}

export async function listJobs(backend: Backend, owner: string, query: JobQuery): Promise<Page<Job>> {
  return (await listViews(backend, { owner }, query, toJob)) ?? { items: [], next: null };
}

/** Rows need no blob. */
export function listRows(backend: Backend, owner: string, query: JobQuery): Promise<Page<ResultRow> | null> {
  return listViews(backend, { owner, withoutCenters: true }, query, toRow);
}

export async function listBatches(backend: Backend, owner: string, query: ListQuery): Promise<Page<Batch>> {
  const page = await collect<BatchView & Position>(backend, "list-batches", { owner }, query);
  return { items: page?.items.map(toBatch) ?? [], next: page?.next ?? null };
}

export async function listDatasets(backend: Backend, owner: string, query: PageQuery & Period): Promise<Page<Dataset>> {
  const page = await collect<Position & { id: string; info: Info }>(backend, "list-datasets", { owner }, query);
  const items = page?.items.map(({ id, info, sequence }) => ({ ...toDataset(id, info), expiresAt: isoTime(sequence) }));
  return { items: items ?? [], next: page?.next ?? null };
}
