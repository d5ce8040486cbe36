/** `siteq/client`, bundled as a user would, on a page whose origin is not the service's. */
import { once } from "node:events";
import { createServer } from "node:http";
import { buildSync } from "esbuild";
import type { Browser } from "playwright-core";
import { afterAll, beforeAll, describe, expect, onTestFinished, test } from "vitest";
import { createApp } from "../../api/app.js";
import { chromiumPath, launchBrowser } from "../../bench/dashboard/browser.js";
import { builtPath } from "../../shared/package.js";
import { loadSettings } from "../../shared/settings.js";
import { ENDLESS_JOB, SMALL_JOB } from "../support/http.js";
import { useRedis } from "../support/redis.js";
import { startStack } from "../support/stack.js";

const SITEQ_API_KEYS = "team:a-long-secret";
const [{ text: bundle }] = buildSync({
  stdin: { contents: 'export * from "siteq/client";', resolveDir: builtPath("..") },
  bundle: true,
  minify: true,
  platform: "browser",
  globalName: "siteq",
  write: false,
}).outputFiles;

test("the bundle holds the client alone", () => {
  expect(bundle.length).toBeLessThan(25_000);
});

test("origins are written as browsers send them, and need keys", () => {
  const settings = loadSettings({ SITEQ_CORS_ORIGINS: "HTTPS://Maps.example.com:443/, http://localhost:5173" });
  expect(settings.corsOrigins).toEqual(["https://maps.example.com", "http://localhost:5173"]);
  expect(() => createApp({ settings })).toThrow("SITEQ_CORS_ORIGINS needs SITEQ_API_KEYS");
  for (const wrong of ["example.com", "https://example.com/app", "https://*.example.com", "null"]) {
    expect(() => loadSettings({ SITEQ_CORS_ORIGINS: wrong })).toThrow("must list origins");
  }
});

describe.skipIf(!chromiumPath)("in Chromium", () => {
  const redis = useRedis();
  let browser: Browser;
  beforeAll(async () => {
    browser = await launchBrowser();
  });
  afterAll(() => browser?.close());

  async function openPage() {
    const server = createServer((req, res) =>
      req.url === "/"
        ? res.setHeader("content-type", "text/html").end('<script src="/bundle.js"></script>')
        : res.end(bundle),
    ).listen(0, "127.0.0.1");
    await once(server, "listening");
    const origin = `http://127.0.0.1:${server.address().port}`;
    const page = await browser.newPage();
    onTestFinished(() => page.close().then(() => server.close().closeAllConnections()));
    await page.goto(origin);
    return { page, origin };
  }

  test("a listed origin uploads, follows, cancels, deletes, and reads headers and refusals", async () => {
    const { page, origin } = await openPage();
    const { url } = await startStack(redis.namespace(), { env: { SITEQ_API_KEYS, SITEQ_CORS_ORIGINS: origin } });
    const streams: number[] = [];
    page.on("response", (response) => response.url().endsWith("/events") && streams.push(response.status()));
    const seen = await page.evaluate(
      async ([url, endless]) => {
        const client = new siteq.SiteqClient({ url, apiKey: "a-long-secret" });
        const { id: data } = await client.uploadDataset(new Blob(["x,y\n0,0\n1,0\n9,0\n"]));
        const solved = await client.run({ data, model: { maxCenters: 1 } });
        const job = await client.submit(endless);
        const events = [];
        for await (const { type } of client.events(job.id)) {
          if (type === "progress" && !events.includes(type)) await client.cancel(job.id);
          events.push(type);
        }
        await client.deleteJob(job.id);
        const batch = await client.submitBatch({ data, sweep: { "model.maxCenters": [1, 2] } });
        const { headers } = await fetch(`${url}/v1/batches/${batch.id}/results?format=csv&limit=1`, {
          headers: { authorization: "Bearer a-long-secret" },
        });
        const refusal = await new siteq.SiteqClient({ url, apiKey: "wrong" }).getQueue().catch((error) => error);
        return { objective: solved.result.objective, events, headers: [...headers.keys()], status: refusal.status };
      },
      [url, ENDLESS_JOB],
    );
    expect(seen).toEqual({
      objective: 9,
      events: expect.arrayContaining(["status", "progress", "done"]),
      headers: expect.arrayContaining(["content-disposition", "link", "x-request-id"]),
      status: 401,
    });
    expect(streams).toEqual([200]);
  });

  test.each([
    ["by default", {}],
    ["if another origin is listed", { SITEQ_CORS_ORIGINS: "http://127.0.0.1:1" }],
  ])("a page is refused %s, and is told what to set", async (_, env) => {
    const { page, origin } = await openPage();
    const { url, client } = await startStack(redis.namespace(), { env: { SITEQ_API_KEYS, ...env }, workers: 0 });
    const message = await page.evaluate(
      ([url, job]) => new siteq.SiteqClient({ url, apiKey: "a-long-secret" }).submit(job).catch(String),
      [url, SMALL_JOB],
    );
    expect(message).toContain(`add ${origin} to its SITEQ_CORS_ORIGINS`);
    expect((await client.listJobs()).items).toEqual([]);
  });
});
