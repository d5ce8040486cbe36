/** Pages of work, newest first, merged from the service's lists of jobs and of batches. */
import type { Batch } from "../shared/schema/batch.js";
import type { Job } from "../shared/schema/job.js";
import type { Page } from "../shared/schema/page.js";

export type Work = Job | Batch;
export type Source = (page: { limit: number; cursor?: string }) => Promise<Page<Work>>;

/** Where a page starts. It stays in place while newer work comes and goes. */
export interface Position {
  /** For each source, the cursor of its page that holds the next item. */
  cursors: (string | undefined)[];
  /** When the last item of the page before was made, and the items of that moment that have been shown. */
  createdAt: string;
  shown: string[];
}

export interface WorkPage {
  items: Work[];
  next?: Position;
}

const MOST_AT_ONCE = 1000;

export function isBatch(work: Work): work is Batch {
  return "counts" in work;
}

/** With a `size` of `Infinity`, it reads everything. */
export async function readPage(sources: Source[], size: number, from?: Position): Promise<WorkPage> {
  const isLater = ({ id, createdAt }: Work): boolean =>
    !from || createdAt < from.createdAt || (createdAt === from.createdAt && !from.shown.includes(id));
  const lists = await Promise.all(
    sources.map(async (source, at) => {
      const found: { item: Work; cursor?: string }[] = [];
      for (let cursor = from?.cursors[at]; ; ) {
        const { items, next } = await source({ limit: Math.min(size + 1, MOST_AT_ONCE), cursor });
        found.push(...items.filter(isLater).map((item) => ({ item, cursor })));
        if (next === null || found.length > size) return { found, cursor };
        cursor = next;
      }
    }),
  );
  const all = lists.flatMap(({ found }) => found.map(({ item }) => item));
  const items = all.sort((a, b) => Date.parse(b.createdAt) - Date.parse(a.createdAt)).slice(0, size);
  if (items.length === all.length) return { items };
  const { createdAt } = items[size - 1];
  const cursors = lists.map((list) => (list.found.find(({ item }) => !items.includes(item)) ?? list).cursor);
  const shown = items.filter((item) => item.createdAt === createdAt).map(({ id }) => id);
  return {
    items,
    next: { cursors, createdAt, shown: from?.createdAt === createdAt ? [...from.shown, ...shown] : shown },
  };
}
