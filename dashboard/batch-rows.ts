import type { Transport } from "../client/transport.js";
import type { Batch, ResultRow } from "../shared/schema/batch.js";
import type { JobStatus } from "../shared/schema/job.js";
import type { Page } from "../shared/schema/page.js";

const PAGE_ROWS = 1000;

function count(page: Page<ResultRow> | undefined, status: JobStatus): number {
  return page?.items.filter((row) => row.status === status).length ?? 0;
}

/** A batch's rows. After the first reading, only the pages that can have changed are read again. */
export class BatchRows {
  private readonly pages: Page<ResultRow>[] = [];

  constructor(
    private readonly transport: Transport,
    private readonly signal: AbortSignal,
  ) {}

  /** The rows, at least as new as `batch`. `onRead` is told how many there are so far. */
  async read({ id, counts }: Batch, onRead: (rows: number) => void): Promise<ResultRow[]> {
    const { pages, transport, signal } = this;
    let queued = pages.reduce((sum, page) => sum + count(page, "queued"), 0);
    for (let index = 0; pages[index - 1]?.next !== null; index++) {
      const old = pages.at(index);
      // Jobs mostly start in order, so the search for those that have left the queue ends after a few pages.
      const mayHaveStarted = queued > counts.queued && count(old, "queued") > 0;
      if (old && !mayHaveStarted && count(old, "running") + count(old, "failed") === 0) continue;
      const query = { limit: PAGE_ROWS, cursor: pages[index - 1]?.next };
      pages[index] = await transport.json({ path: `/v1/batches/${id}/results`, query, signal });
      queued += count(pages[index], "queued") - count(old, "queued");
      onRead(index * PAGE_ROWS + pages[index].items.length);
    }
    return pages.flatMap(({ items }) => items);
  }
}
