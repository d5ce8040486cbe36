import { mkdtemp, readFile, rm } from "node:fs/promises";
import { tmpdir } from "node:os";
import { join } from "node:path";
import { expect, onTestFinished, test } from "vitest";
import { listeningAt } from "../../bench/service/processes.js";
import { SiteqClient } from "../../client/client.js";
import { areGone, childrenOf, runSiteq } from "../support/processes.js";
import { DATA, until } from "../support/store.js";

test("`up` replaces a dead Redis, keeps its folder to itself, and loses nothing when it is killed", async () => {
  const dataDir = await mkdtemp(join(tmpdir(), "siteq-up-"));
  onTestFinished(() => rm(dataDir, { recursive: true, force: true }));
  const up = (workers: number) => runSiteq(["up", "--port", 0, "--workers", workers, "--data-dir", dataDir], {});

  const first = up(0);
  const client = new SiteqClient({ url: await listeningAt(first) });
  const before = await client.submit({ data: DATA });
  process.kill(Number(await readFile(join(dataDir, "redis.pid"), "utf8")), "SIGKILL");
  const after = await client.submit({ data: DATA });

  const rival = up(0);
  expect(await rival.exited).not.toBe(0);
  expect(rival.lines.join()).toContain(`in use by another siteq (process ${first.pid})`);

  const children = childrenOf(first.pid);
  await first.end("SIGKILL");
  await until(() => areGone(children));
  const next = up(1);
  const nextClient = new SiteqClient({ url: await listeningAt(next) });
  for (const { id } of [before, after]) expect((await nextClient.wait(id)).status).toBe("completed");
  const nextChildren = childrenOf(next.pid);
  await next.end("SIGINT");
  await until(() => areGone(nextChildren));
});
