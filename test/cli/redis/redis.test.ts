import { existsSync } from "node:fs";
import { chmod, cp, mkdtemp, readdir, readFile, rm, stat, truncate, writeFile } from "node:fs/promises";
import { tmpdir } from "node:os";
import { join } from "node:path";
import { Redis } from "ioredis";
import { expect, onTestFinished, test } from "vitest";
import { findRedis } from "../../../cli/redis/binary.js";
import { readNote } from "../../../cli/redis/data-folder.js";
import { DURABLE_CONFIG, startRedis } from "../../../cli/redis/index.js";
import { spawnRedis } from "../../../cli/redis/server.js";
import { defaultRedisMb } from "../../../shared/machine.js";
import { until } from "../../support/store.js";

async function folder() {
  const path = await mkdtemp(join(tmpdir(), "siteq é "));
  onTestFinished(() => rm(path, { recursive: true, force: true }));
  return path;
}

async function start(dataDir: string, onNotice?: (message: string) => void) {
  const server = await startRedis({ dataDir, onNotice });
  const client = new Redis(server.url).on("error", () => {});
  onTestFinished(() => server.stop().then(() => client.disconnect()));
  return { server, client };
}

test("it is durable, on loopback and behind a password, and keeps its data and address", async () => {
  const dataDir = await folder();
  const { server, client } = await start(dataDir);
  for (const [name, value] of Object.entries(DURABLE_CONFIG))
    expect(await client.config("GET", name)).toEqual([name, value]);
  expect(await client.config("GET", "maxmemory")).toEqual(["maxmemory", `${defaultRedisMb() * 2 ** 20}`]);
  await expect(client.auth("guess")).rejects.toThrow(/WRONGPASS/);
  expect((await stat(join(dataDir, "redis.json"))).mode & 0o077).toBe(0);
  await client.set("kept", "yes");
  await server.stop();
  expect((await start(dataDir)).server.url).toBe(server.url);
  expect(await client.get("kept")).toBe("yes");
});

test("a Redis left on the folder is shut down, but not the original of a copied folder", async () => {
  const dataDir = await folder();
  await (await start(dataDir)).server.stop();
  const note = await readNote(dataDir);
  const address = { port: note?.port as number, requirepass: note?.password as string };
  const config = { ...DURABLE_CONFIG, ...address, dir: dataDir, pidfile: join(dataDir, "redis.pid") };
  const leftover = await spawnRedis(await findRedis(() => {}), config);
  onTestFinished(() => leftover.stop());

  const notices: string[] = [];
  const copy = await folder();
  await cp(dataDir, copy, { recursive: true });
  await start(copy, (notice) => notices.push(notice));
  expect(notices).toEqual([]);
  await start(dataDir, (notice) => notices.push(notice));
  await leftover.exited;
  expect(notices).toEqual([expect.stringContaining("left behind")]);
});

test.each([
  ["inside a command", "second", 3],
  ["between two commands", "*1\r\n$4\r\nEXEC", 0],
])("a transaction that is cut %s stays undone, however often Redis starts", async (_, mark, beyond) => {
  const dataDir = await folder();
  const before = await start(dataDir);
  await before.client.set("earlier", 1);
  await before.client.eval("redis.call('INCR', 'first') redis.call('INCR', 'second')", 0);
  await before.server.stop();
  const log = join(dataDir, "appendonlydir", "appendonly.aof.1.incr.aof");
  await truncate(log, (await readFile(log)).lastIndexOf(mark) + beyond);

  const notices: string[] = [];
  const torn = await start(dataDir, (notice) => notices.push(notice));
  await torn.client.multi().incr("later").incr("later").exec();
  await torn.server.stop();
  const { client } = await start(dataDir, (notice) => notices.push(notice));
  expect(await client.mget("earlier", "first", "second", "later")).toEqual(["1", null, null, "2"]);
  expect(notices).toEqual([expect.stringContaining("never finished")]);
});

test("a Redis that cannot be replaced for a while says why once, and then comes back", async () => {
  const [dataDir, notices] = [await folder(), [] as string[]];
  const { server, client } = await start(dataDir, (notice) => notices.push(notice));
  await client.set("kept", "yes");
  const manifest = join(dataDir, "appendonlydir", "appendonly.aof.manifest");
  const text = await readFile(manifest);
  await writeFile(manifest, "nonsense\n");
  process.kill(server.pid, "SIGKILL");
  await until(() => notices.length > 1);
  await writeFile(manifest, text);
  expect(await until(() => client.get("kept").catch(() => null))).toBe("yes");
  expect(notices).toEqual([expect.stringContaining("Starting it again"), expect.stringContaining("manifest")]);
});

test("a Redis that cannot start says why, and frees the folder", async () => {
  const dataDir = await folder();
  await writeFile(join(dataDir, "appendonly.aof"), "not a log");
  await expect(startRedis({ dataDir })).rejects.toThrow(/Redis did not start.*append only file/s);
  expect(existsSync(join(dataDir, "lock"))).toBe(false);
});

test("with no Redis and no apt, or an apt that fails, the error says what to do and nothing is left", async () => {
  const [PATH, XDG_CACHE_HOME] = [await folder(), await folder()];
  const find = () => findRedis(() => {}, { PATH, XDG_CACHE_HOME });
  await expect(find()).rejects.toThrow(/No Redis was found.*REDIS_URL/);
  await writeFile(join(PATH, "apt-get"), "#!/bin/sh\necho 'E: no network' >&2\nexit 100\n");
  await chmod(join(PATH, "apt-get"), 0o755);
  await expect(find()).rejects.toThrow(/no network.*REDIS_URL/s);
  expect(await readdir(join(XDG_CACHE_HOME, "siteq"))).toEqual([]);
});
