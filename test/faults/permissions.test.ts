import { readdirSync, readFileSync } from "node:fs";
import { expect, test } from "vitest";
import { command } from "../../bench/service/replicas.js";
import { SiteqClient } from "../../client/client.js";
import { COMMANDS } from "../../shared/store/permissions.js";
import { runWorker, serveApi } from "../support/http.js";
import { ENDLESS, runRedis } from "../support/processes.js";
import { startReceiver } from "../support/receiver.js";
import { TEST_ENV } from "../support/redis.js";
import { DATA, OWNER, openStore, sweepOf, until } from "../support/store.js";

const LEAST_RULE = /^ACL SETUSER siteq on >\S+ ([^`]+)/m.exec(readFileSync("docs/storage.md", "utf8"))[1];

async function redisWithUser(rule: string) {
  const { url, port } = await runRedis();
  const change = (more: string) => command(url, "ACL", "SETUSER", "siteq", ...more.trim().split(/\s+/));
  await change(`on >100% ${rule}`);
  const env = { ...TEST_ENV, REDIS_URL: `redis://siteq:100%@127.0.0.1:${port}/1`, SITEQ_WEBHOOK_RETRY_SECONDS: "0.05" };
  return { url, env, change };
}

async function useEverything(env: Record<string, string>) {
  const receiver = await startReceiver((response, index) => response.writeHead(index === 0 ? 500 : 200).end());
  const api = await serveApi(env);
  const client = new SiteqClient({ url: api.url });
  const worker = await runWorker(env);
  const { id } = await client.submit(ENDLESS as never);
  for await (const { data } of client.events(id)) if (data.status === "running" || data.objective) break;
  await client.cancel(id);
  const data = (await client.createDataset(DATA)).id;
  const batch = await client.submitBatch({ ...sweepOf(10), data, webhook: { url: receiver.url } });
  await receiver.until(2);
  expect((await client.listJobs({ status: "completed" })).items).toHaveLength(10);
  await client.deleteBatch(batch.id);
  await client.deleteDataset(data);
  expect((await api.get("/metrics")).text).toMatch(/siteq_queued 0\n[\s\S]*siteq_running 0\n/);
  return [...api.log, ...worker.log].filter((line) => /"level":"(warn|error)"/.test(line) && !/Webhook/.test(line));
}

test("the documented ACL rule is enough, and holds every command that the scripts use", async () => {
  const { url, env } = await redisWithUser(LEAST_RULE);
  expect(await useEverything(env)).toEqual([]);
  const refused = (await command(url, "ACL", "LOG", 100)).map((entry) => entry[entry.indexOf("object") + 1]);
  expect(refused.filter((name) => !/^(info|config\|get|client\|setname)$/.test(name))).toEqual([]);

  const scripts = readdirSync("shared/store/lua", { recursive: true }).filter((name) => name.endsWith(".lua"));
  const source = scripts.map((name) => readFileSync(`shared/store/lua/${name}`, "utf8")).join();
  expect(COMMANDS).toEqual(expect.arrayContaining(source.match(/(?<=\bcall\(')\w+/g)));
  expect(LEAST_RULE.split(/\s+/)).toEqual(expect.arrayContaining(COMMANDS.map((name) => `+${name.toLowerCase()}`)));
});

test("a user with no channels works, with a warning", async () => {
  const warnings = await useEverything((await redisWithUser("~* resetchannels +@all")).env);
  expect(warnings).toEqual(Array(2).fill(expect.stringContaining("&{siteq}:* +publish +subscribe")));
});

test("a missing permission is named, changes nothing, and can be mended while siteq runs", async () => {
  const { url, env, change } = await redisWithUser("~other:* &* +@all");
  const api = await serveApi(env);
  await until(() => api.log.join().includes("lacks the ACL permissions ~{siteq}:*"));
  await change("~* -rpush -xadd");
  await until(() => api.log.join().includes("lacks the ACL permissions +rpush +xadd"));
  expect((await api.get("/readyz")).status).toBe(503);
  await change("+@all");
  await until(async () => (await api.get("/readyz")).status === 200);

  // A claim uses ZADD only after other writes.
  const { store, work, submit, nextTicket } = openStore({ env: { REDIS_URL: env.REDIS_URL.replace("%", "%25") } });
  const { id } = await submit();
  const ticket = await nextTicket("solves");
  const changes = async () => /rdb_changes_since_last_save:(\d+)/.exec(await command(url, "INFO", "persistence"))[1];
  await change("-zadd");
  const before = await changes();
  await expect(work.claim(ticket, "token")).rejects.toThrow("NOPERM");
  expect(await changes()).toBe(before);
  await change("+zadd");
  expect(await until(() => work.claim(ticket, "token").catch(() => null))).toMatchObject({ jobId: id, attempt: 1 });
  expect(await store.getJob(OWNER, id)).toMatchObject({ status: "running" });
});

test("a database that the server lacks is refused, and database 0 is left alone", async () => {
  const { url } = await runRedis();
  const api = await serveApi({ REDIS_URL: `${url}/99` });
  expect((await api.post("/v1/jobs", { data: DATA })).status).toBe(503);
  await until(() => api.log.join().includes("database 99 cannot be selected"));
  expect(await command(url, "DBSIZE")).toBe(0);
});
