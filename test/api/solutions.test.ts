import { once } from "node:events";
import { mkdtemp, rm } from "node:fs/promises";
import { type IncomingMessage, request } from "node:http";
import { tmpdir } from "node:os";
import { join } from "node:path";
import { text } from "node:stream/consumers";
import { parse } from "csv-parse/sync";
import { expect, onTestFinished, test, vi } from "vitest";
import { Store } from "../../shared/store/index.js";
import { isBlob, LARGE, useFolder } from "../support/blobs.js";
import { serveApi } from "../support/http.js";
import { useRedis } from "../support/redis.js";
import { DATA, openStore, sweepOf, until } from "../support/store.js";

const redis = useRedis();

async function start(env = {}) {
  const namespace = redis.namespace();
  const served = await serveApi({ ...namespace.env, SITEQ_API_KEYS: "ann:ann", ...env });
  const opened = openStore(namespace, env);
  const api = served.as("ann");
  return {
    ...opened,
    api,
    served,
    /** Submits a batch, completes its first `solved` jobs, and gives the path of its solutions. */
    async solve(batch: object, solved: number) {
      const { id } = await opened.submitBatch(batch);
      for (let left = solved; left > 0; left--) await (await opened.claim()).complete();
      return `/v1/batches/${id}/solutions`;
    },
    async pages(path: string, first: string) {
      const texts: string[] = [];
      for (let query = first; query; ) {
        const page = await api.get(path + query);
        texts.push(page.text);
        query = /^<(.*)>; rel="next"$/.exec(page.headers.link ?? "")?.[1];
      }
      return texts;
    },
  };
}

const withColumns = (names: string[], ...rows: string[][]) => ({
  points: rows.map((_, at) => ({ id: `p${at}`, coords: [at] })),
  source: { columns: { names, rows } },
});

test("every ended job comes whole and as its own routes give it, from Redis and from blobs, streamed or in pages", async () => {
  const folder = await useFolder();
  const { api, solve, pages } = await start(folder.env);
  const jobs = [
    { label: "invalid", model: { maxCenters: -1 } },
    { label: "=small", metadata: { row: 1 } },
    { data: LARGE },
    { data: LARGE, model: { circuity: 2 } },
    { data: { points: [[4], [2]] }, model: { splitDemand: true } },
    { label: "queued" },
    { label: "cancelled" },
  ];
  const path = await solve({ data: DATA, label: "Night 3", skipInvalid: true, jobs }, 4);
  await api.post(path.replace(/batches\/batch(\w+).*/, "jobs/job$1_6/cancel"));
  expect((await folder.keys()).filter(isBlob).length).toBeGreaterThan(2);

  const lines = await api.get(path);
  expect(lines.headers["content-disposition"]).toBe('attachment; filename="Night-3-solutions.ndjson"');
  expect(lines.body.map(({ index }) => index)).toEqual([0, 1, 2, 3, 4, 6]);
  const rows = [];
  for (const { index, jobId, params: _, ...line } of lines.body) {
    const { label, metadata, status, error, result } = (await api.get(`/v1/jobs/${jobId}`)).body;
    expect(line).toEqual({ label, metadata, status, error, result });
    if (!result) continue;
    const own = parse((await api.get(`/v1/jobs/${jobId}/solution?format=csv`)).text, { columns: true });
    rows.push(...own.map((row) => ({ index: `${index}`, label: label.replace("=", "'="), share: "1", ...row })));
  }
  const table = await api.get(`${path}?format=csv`);
  expect(rows).toHaveLength(6005);
  expect(JSON.stringify(parse(table.text, { columns: true }).map((row) => Object.entries(row).sort()))).toBe(
    JSON.stringify(rows.map((row) => Object.entries(row).sort())),
  );
  expect(await pages(path, "?limit=4")).toEqual([lines.text.match(/^(.*\n){4}/)[0], lines.text.match(/(.*\n){2}$/)[0]]);
  expect((await pages(path, "?format=csv&limit=3")).join("")).toBe(table.text);
  expect((await api.get(`${path}?cursor=7`)).text).toBe("");
  expect((await api.get(`${path}?keepColumns=true`)).status).toBe(422);

  for (const blob of (await folder.keys()).filter(isBlob)) await rm(blob);
  const errors = (await api.get(path)).body.map(({ error }) => error?.code ?? null);
  expect(errors).toEqual(["invalid_request", null, "result_lost", "result_lost", null, null]);
  expect((await api.get(`${path}?format=csv&limit=9`)).status).toBe(500);
});

test("the table has a sweep's keys, and the input's columns by name", async () => {
  const { api, solve } = await start();
  const swept = await solve({ data: { points: [[0]] }, sweep: { "model.requiredSites": [[0], null] } }, 2);
  expect((await api.get(`${swept}?format=csv`)).text).toBe(
    "index,label,model.requiredSites,id,center,distance,outlier,point,site,share\n0,,[0],0,0,0,false,0,0,1\n1,,,0,0,0,false,0,0,1\n",
  );
  const jobs = [
    {},
    { data: withColumns(["town", "Label"], ["Lyon", "a"]) },
    { data: withColumns(["zone", "town"], ["z", "=Nice"]) },
  ];
  const path = await solve({ skipInvalid: true, jobs }, 2);
  expect(parse((await api.get(`${path}?format=csv`)).text, { columns: true })).toMatchObject([
    { index: "1", town: "Lyon", input_Label: "a", otherColumns: "" },
    { index: "2", town: "'=Nice", input_Label: "", otherColumns: '{"zone":"z"}' },
  ]);
  expect((await api.get(`${path}?format=csv&keepColumns=false`)).text).not.toContain("town");
  const none = await solve({ skipInvalid: true, jobs: [{}] }, 0);
  expect((await api.get(`${none}?format=csv`)).text).toBe("index,label,id,center,distance,outlier,point,site,share\n");
  expect((await api.get(none.replace("solutions", "results?format=html"))).status).toBe(409);
});

test("a stream reads no further than its client, stops with it, and is cut if its batch goes", async () => {
  const { api, served, submitBatch, store, pages } = await start();
  // A Unix socket has small buffers, which these 5 MB fill.
  const folder = await mkdtemp(join(tmpdir(), "siteq-"));
  const socketPath = join(folder, "api");
  const server = served.app.listen(socketPath);
  const reads = vi.spyOn(Store.prototype, "readEnded");
  onTestFinished(async () => {
    reads.mockRestore();
    server.close().closeAllConnections();
    await rm(folder, { recursive: true });
  });
  const { id } = await submitBatch({ ...sweepOf(1200), metadata: { text: "x".repeat(4000) } });
  await store.cancelBatch("ann", id);
  const path = `/v1/batches/${id}/solutions`;
  async function stalled(): Promise<IncomingMessage> {
    const requested = once(server, "request");
    const call = request({ socketPath, path, headers: { authorization: "Bearer ann" } }).on("error", () => {});
    const [[response], [, res]] = await Promise.all([once(call.end(), "response"), requested]);
    await until(() => res.writableNeedDrain);
    return response;
  }

  const unread = await stalled();
  const texts = await pages(path, "?limit=1000");
  expect(texts.map((page) => page.length < 2 ** 22)).toEqual([true, true, true]);
  expect(texts.join("").match(/\n/g)).toHaveLength(1200);
  unread.destroy();
  await until(() => served.log.some((line) => line.includes("request cut off")));
  expect((await api.get(`${path}?cursor=1199`)).body).toHaveLength(1);
  const streamed = reads.mock.calls.filter(([, , { limit }]) => limit === undefined);
  expect(streamed.length).toBeGreaterThan(0);
  expect(streamed.at(-1)[2].from).toBeLessThan(600);

  const doomed = await stalled();
  await store.deleteBatch("ann", id);
  await expect(text(doomed)).rejects.toThrow("aborted");
});
