/** The recipe of docs/deploy.md for the API as a function, run as it is written there. */
import { spawn } from "node:child_process";
import { once } from "node:events";
import { readFileSync } from "node:fs";
import { createInterface } from "node:readline";
import { strFromU8, unzipSync } from "fflate";
import { expect, onTestFinished, test } from "vitest";
import { SiteqClient } from "../../client/client.js";
import { TEST_ENV, useRedis } from "../support/redis.js";
import { openStore } from "../support/store.js";

const redis = useRedis();
const [, recipe] = /## The API as a function.*?```ts\n(.*?)```/s.exec(readFileSync("docs/deploy.md", "utf8"));

/** Stands in for a function URL: it calls the handler with a whole request, and prints each call that has ended. */
const PLATFORM = `
const { buffer } = await import("node:stream/consumers");
const server = (await import("node:http")).createServer(async (request, response) => {
  const { method, headers, url } = request;
  const [rawPath, rawQueryString] = url.split("?");
  const body = (await buffer(request)).toString("base64");
  const requestContext = { http: { method, sourceIp: "192.0.2.1" } };
  const event = { version: "2.0", rawPath, rawQueryString, headers, requestContext, body, isBase64Encoded: true };
  const answer = await handler(event, {});
  console.log(rawPath);
  response.writeHead(answer.statusCode, answer.headers);
  response.end(Buffer.from(answer.body, answer.isBase64Encoded ? "base64" : "utf8"));
});
server.listen(0, "127.0.0.1", () => console.log("http://127.0.0.1:" + server.address().port));
`;

test("files come back whole, and a watch ends its stream and goes on", async () => {
  const namespace = redis.namespace();
  const platform = spawn(process.execPath, ["--input-type=module", "--eval", recipe + PLATFORM], {
    env: { ...TEST_ENV, ...namespace.env, SITEQ_API_KEYS: "ann:a" },
    stdio: ["ignore", "pipe", "inherit"],
  });
  onTestFinished(() => void platform.kill());
  const lines = createInterface(platform.stdout);
  const [url] = await once(lines, "line");
  const calls: string[] = [];
  lines.on("line", (path) => calls.push(path));
  const retries: unknown[] = [];
  const client = new SiteqClient({ url, apiKey: "a", onRetry: (error) => retries.push(error) });
  const points = Array.from({ length: 5000 }, (_, at) => ({ id: `Zoë ${at}`, coords: [at] }));
  const { id } = await client.submit({ data: { points, sites: [[0]] } });

  const events = client.events(id);
  expect((await events.next()).value).toMatchObject({ type: "status", data: { status: "queued" } });
  await (await openStore(namespace).claim()).complete();
  expect((await events.next()).value).toMatchObject({ type: "done", data: { status: "completed" } });

  const workbook = await client.exportWorkbook(id);
  expect(strFromU8(unzipSync(workbook)["xl/sharedStrings.xml"])).toContain("Zoë 4999");
  expect(await client.exportSolution(id, "csv")).toContain("Zoë 4999");
  expect((await client.uploadDataset(workbook, { sheet: "Points", coords: "x" })).pointCount).toBe(5000);
  expect([calls.filter((path) => path.endsWith("/events")).length, retries]).toEqual([1, []]);
});
