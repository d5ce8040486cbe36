import { expect, test } from "vitest";
import { createLogger } from "../../shared/logger.js";
import { Maintenance } from "../../worker/maintenance.js";
import type { SolveProcessor } from "../../worker/solve.js";
import { useRedis } from "../support/redis.js";
import { OWNER, openStore, until } from "../support/store.js";

const redis = useRedis();

test("a worker that has just reached Redis leaves a lapsed lease time to be renewed, and then takes its job", async () => {
  const { store, work, settings, submit, claim } = openStore(redis.namespace(), { SITEQ_LEASE_SECONDS: "1" });
  const { id } = await submit();
  await claim();
  await until(async () => ((await work.getLoad()).shortestLease as number) < 0);

  const idle = { tokens: [] } as unknown as SolveProcessor;
  const maintenance = new Maintenance(work, idle, {
    id: "new",
    slots: 1,
    leaseSeconds: 1,
    isHealthy: () => true,
    logger: createLogger(settings),
  });
  await maintenance.beat();
  expect(await store.getJob(OWNER, id)).toMatchObject({ status: "running" });
  expect(await maintenance.isQuiet(500)).toBe(false);
  await until(() => maintenance.beat().then(async () => (await store.getJob(OWNER, id))?.status === "queued"));
});
