import { spawn, spawnSync } from "node:child_process";
import { randomBytes } from "node:crypto";
import { once } from "node:events";
import { readFileSync, rmSync, statSync, writeFileSync } from "node:fs";
import { join } from "node:path";
import { createInterface } from "node:readline";
import { setTimeout as sleep } from "node:timers/promises";
import { Redis } from "ioredis";
import { expect, onTestFinished, type TestContext, test } from "vitest";
import { SiteqClient } from "../../client/client.js";
import { builtPath } from "../../shared/package.js";
import { scratchFolder } from "../cli/siteq.js";
import { DATA, until } from "../support/store.js";

const DISK_BYTES = 16 * 2 ** 20;

/** A small disk in a mount namespace of its own, so that it needs no root and goes with its last process. */
async function smallDisk({ skip }: TestContext) {
  const mount = scratchFolder();
  const unshare = (then: string) => [
    "-Urm",
    "sh",
    "-c",
    `mount -t tmpfs -o size=${DISK_BYTES} none "$0" ${then}`,
    mount,
  ];
  if (spawnSync("unshare", unshare("")).status !== 0) skip("this user may not mount a tmpfs with unshare");
  const holder = spawn("unshare", unshare("&& echo && read _"));
  onTestFinished(() => void holder.stdin.end());
  await once(holder.stdout, "data");
  const dataDir = join(mount, "data");
  const outside = (path: string) => join(`/proc/${holder.pid}/root`, mount, path);

  function up(workers: number) {
    const enter = [
      "-t",
      holder.pid,
      "--user",
      "--mount",
      "--preserve-credentials",
      process.execPath,
      builtPath("cli", "main.js"),
    ];
    const args = [...enter, "up", "--port", 0, "--workers", workers, "--data-dir", dataDir].map(String);
    const child = spawn("nsenter", args, { env: { ...process.env, REDIS_URL: "" } });
    const lines: string[] = [];
    for (const input of [child.stdout, child.stderr]) createInterface({ input }).on("line", (line) => lines.push(line));
    const exited = once(child, "close");
    const stop = () => (child.kill("SIGINT") ? exited.then(() => {}) : undefined);
    onTestFinished(stop);
    const says = (pattern: RegExp) => until(() => pattern.exec(lines.join("\n"))?.[0]);
    return { lines, says, stop, exited, url: () => says(/(?<=up at )http\S+/) };
  }
  function connect() {
    const { port, password } = JSON.parse(readFileSync(outside("data/redis.json"), "utf8"));
    const redis = new Redis({ host: "127.0.0.1", port, password, retryStrategy: null }).on("error", () => {});
    onTestFinished(() => redis.disconnect());
    return redis;
  }
  return {
    connect,
    /** A write that a full Redis lets through, as that of a job's end, and that is too large for the disk. */
    write: (bytes: number) =>
      expect(
        connect().eval("redis.call('DEL', 'a') redis.call('SET', 'a', ARGV[1])", 0, randomBytes(bytes)),
      ).rejects.toThrow(/closed/),
    mount,
    dataDir,
    outside,
    up,
    redisPid: () => readFileSync(outside("data/redis.pid"), "utf8"),
    fill: () =>
      expect(() => writeFileSync(outside("filler"), Buffer.alloc(2 * DISK_BYTES), { flag: "a" })).toThrow(/ENOSPC/),
    free: () => rmSync(outside("filler")),
  };
}

async function post(url: string, body: object) {
  const headers = { "content-type": "application/json" };
  const response = await fetch(`${url}/v1/jobs`, { method: "POST", headers, body: JSON.stringify(body) });
  return { code: response.status, ...((await response.json()) as { id: string; detail: string }) };
}

test("another program fills the disk: one message, deletes work, also after a restart, and all goes on", async (context) => {
  const disk = await smallDisk(context);
  const first = disk.up(0);
  const url = await first.url();
  const [doomed, later, waiting] = await Promise.all([1, 2, 3].map(() => post(url, { data: DATA })));
  const remove = (client: SiteqClient, id: string) => client.cancel(id).then(() => client.deleteJob(id));

  disk.fill();
  await until(async () => /disk/.test((await post(url, { data: DATA })).detail));
  const pid = disk.redisPid();
  await disk.write(DISK_BYTES / 64);
  await remove(new SiteqClient({ url }), doomed.id);
  expect(disk.redisPid()).not.toBe(pid);
  await first.stop();
  expect(first.lines.filter((line) => line.includes(disk.mount) && !line.includes("Jobs are in"))).toEqual([
    expect.stringContaining(`The disk at ${disk.mount}, which holds the data folder ${disk.dataDir}, is full`),
  ]);

  disk.fill();
  const second = disk.up(1);
  const client = new SiteqClient({ url: await second.url() });
  const refusal = await post(await second.url(), { data: DATA });
  expect(refusal).toMatchObject({ code: 503, detail: expect.stringContaining("disk") });
  await remove(client, later.id);

  rmSync(disk.outside("data/reserve"));
  disk.fill();
  await disk.write(DISK_BYTES / 64);
  await second.says(/reserve on that disk is used up/);
  disk.free();
  await second.says(/has room again/);
  expect((await client.wait(waiting.id)).status).toBe("completed");
  expect(statSync(disk.outside("data/reserve")).size).toBe(DISK_BYTES / 8);
  expect([...first.lines, ...second.lines].join()).not.toMatch(/ARE LOST|Starting it again/);
});

test("Redis's own log fills the disk: Redis lives, and deleting data makes room", async (context) => {
  const disk = await smallDisk(context);
  const up = disk.up(0);
  const client = new SiteqClient({ url: await up.url() });
  const [pid, redis] = [disk.redisPid(), disk.connect()];
  // The disk is looked at five times a second, so each write waits for the next look.
  for (let key = 0; !up.lines.join().includes("is full"); key++) {
    await redis.set(`${key}`, randomBytes(DISK_BYTES / 16)).catch(() => {});
    const looks = async () => /cmdstat_info:calls=(\d+)/.exec(await redis.info("commandstats"))?.[1];
    for (let last = Number(await looks()); Number(await looks()) === ++last; ) await sleep(20);
  }
  await until(async () => /disk/.test((await post(await up.url(), { data: DATA })).detail));

  await redis.del(await redis.keys("[0-9]*"));
  await up.says(/has room again/);
  await client.submit({ data: DATA });
  expect(disk.redisPid()).toBe(pid);
});

test("on a full disk with no reserve, `up` names the disk", async (context) => {
  const disk = await smallDisk(context);
  disk.fill();
  const up = disk.up(0);
  expect((await up.exited)[0]).not.toBe(0);
  expect(up.lines.at(-1)).toContain(
    `The disk at ${disk.mount}, which holds the data folder ${disk.dataDir}, has no room`,
  );
});
